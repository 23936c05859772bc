package kernels

import (
	"math"

	"github.com/ampo-go/ampo/soa"
)

// DotAndNorm returns Σ x[i]·y[i] and Σ |x[i]|. Term i goes to lane i%8, and the
// eight lanes are then added in pairs.
func DotAndNorm(x, y []float64) (dot, norm float64) {
	y = y[:len(x):len(y)]
	whole := len(x) &^ (soa.Lanes - 1)
	var sums [2][soa.Lanes]float64
	dotAndNormLanes(&sums, x[:whole], y)
	dotAndNormLanesGo(&sums, x[whole:], y[whole:])
	total := func(s *[soa.Lanes]float64) float64 {
		return ((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7]))
	}
	return total(&sums[0]), total(&sums[1])
}

func dotAndNormLanesGo(sums *[2][soa.Lanes]float64, x, y []float64) {
	for i, value := range x {
		lane := i % soa.Lanes
		sums[0][lane] = math.FMA(value, y[i], sums[0][lane])
		sums[1][lane] += math.Abs(value)
	}
}

// SoftThreshold scales the distance by which each value lies outside [low, high]:
//
//	dst[i] = (x[i] - min(max(x[i], low), high)) * scale[i]
func SoftThreshold(dst, x, scale []float64, low, high float64) {
	x, scale = x[:len(dst):len(x)], scale[:len(dst):len(scale)]
	whole := len(dst) &^ (soa.Lanes - 1)
	softThreshold(dst[:whole], x, scale, low, high)
	softThresholdGo(dst[whole:], x[whole:], scale[whole:], low, high)
}

func softThresholdGo(dst, x, scale []float64, low, high float64) {
	for i, value := range x[:len(dst)] {
		nearest := low
		if value > low {
			nearest = value
		}
		if !(nearest < high) {
			nearest = high
		}
		dst[i] = (value - nearest) * scale[i]
	}
}
