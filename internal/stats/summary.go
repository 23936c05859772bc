// Package stats describes and compares samples. Every test is two-sided and
// follows SciPy, except that samples which cannot be told apart give p = 1, not
// NaN. Samples must not hold NaN.
package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Summary describes a sample. Std divides by N − 1, and is 0 for one value.
type Summary struct {
	N                           int
	Mean, Std, Median, Min, Max float64
}

// Summarize gives NaN for each figure of an empty sample.
func Summarize(sample []float64) Summary {
	n := len(sample)
	if n == 0 {
		nan := math.NaN()
		return Summary{Mean: nan, Std: nan, Median: nan, Min: nan, Max: nan}
	}
	sorted := slices.Sorted(slices.Values(sample))
	s := Summary{N: n, Min: sorted[0], Max: sorted[n-1], Median: sorted[n/2]}
	if below := sorted[(n-1)/2]; below != s.Median {
		s.Median = below/2 + s.Median/2
	}
	switch spread := s.Max - s.Min; {
	case s.Min == s.Max:
		s.Mean = s.Min
	case math.IsInf(spread, 0):
		s.Mean, s.Std = stat.Mean(sorted, nil), spread
	default:
		// Unscaled, the square of an error of 1e-200 would be 0.
		for i, v := range sorted {
			sorted[i] = (v - s.Min) / spread
		}
		mean, std := stat.MeanStdDev(sorted, nil)
		s.Mean, s.Std = s.Min+float64(mean*spread), std*spread
	}
	return s
}
