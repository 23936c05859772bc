package rivals

import (
	"math"
	"slices"
	"strconv"

	"github.com/ampo-go/ampo/internal/stats"
)

// Sample is our errors on a function. It must not be empty.
type Sample struct {
	Function string
	Errors   []float64
}

func (s Sample) summary(resolution float64) stats.Summary {
	errors := slices.Clone(s.Errors)
	for i, e := range errors {
		if resolution > 0 && e < resolution {
			errors[i] = 0
		}
	}
	return stats.Summarize(errors)
}

// Comparison sets our samples against a [Set].
type Comparison struct {
	// Ranked counts the functions that every algorithm has a figure for. Without
	// any, the mean ranks are NaN.
	Ranked int
	// MeanRank is ours, among us and all the rivals.
	MeanRank float64
	Rivals   []Rival
}

// Rival is one algorithm of a [Comparison].
type Rival struct {
	Name     string
	MeanRank float64
	// Wins, Ties and Losses name the functions by our verdict. They are empty
	// if the set has no deviations.
	Wins, Ties, Losses []string
}

// Compare ranks by mean error and applies Welch's test. Errors under the resolution count as 0.
func (s *Set) Compare(samples []Sample, resolution float64) Comparison {
	c := Comparison{MeanRank: math.NaN()}
	for _, name := range s.Names {
		c.Rivals = append(c.Rivals, Rival{Name: name, MeanRank: math.NaN(), Wins: []string{}, Ties: []string{}, Losses: []string{}})
	}
	var rows [][]float64
	for _, sample := range samples {
		ours := sample.summary(resolution)
		means := []float64{s.round(ours.Mean)}
		for i := range c.Rivals {
			rival := &c.Rivals[i]
			theirs, ok := s.coarseFigure(rival.Name, sample.Function, resolution)
			if !ok {
				continue
			}
			means = append(means, theirs.Mean)
			if s.HasStd {
				list := [...]*[]string{&rival.Wins, &rival.Ties, &rival.Losses}[s.verdict(ours, theirs)+1]
				*list = append(*list, sample.Function)
			}
		}
		if len(means) == 1+len(s.Names) {
			rows = append(rows, means)
		}
	}
	if c.Ranked = len(rows); c.Ranked > 0 {
		ranks := stats.MeanRanks(rows)
		c.MeanRank = ranks[0]
		for i := range c.Rivals {
			c.Rivals[i].MeanRank = ranks[1+i]
		}
	}
	return c
}

// Verdict is negative if our errors are significantly lower than the
// algorithm's, and positive if higher. It is not ok where there is nothing to test.
func (s *Set) Verdict(sample Sample, algorithm string, resolution float64) (verdict int, ok bool) {
	theirs, ok := s.coarseFigure(algorithm, sample.Function, resolution)
	if !ok || !s.HasStd {
		return 0, false
	}
	return s.verdict(sample.summary(resolution), theirs), true
}

func (s *Set) verdict(ours, theirs stats.Summary) int {
	// With next to no spread, the digits that the source left off would pass for a difference.
	if s.round(ours.Mean) == theirs.Mean {
		return 0
	}
	return stats.Welch(ours, theirs).Verdict()
}

// coarseFigure applies the resolution as far as a summary allows.
func (s *Set) coarseFigure(algorithm, function string, resolution float64) (stats.Summary, bool) {
	f, ok := s.Figure(algorithm, function)
	if resolution > 0 && f.Mean < resolution && f.Std < resolution {
		f.Mean, f.Std = 0, 0
	}
	return f, ok
}

func (s *Set) round(mean float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(mean, 'e', s.digits-1, 64), 64)
	return rounded
}
