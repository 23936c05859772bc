package study

import (
	"slices"

	"github.com/ampo-go/ampo/internal/stats"
)

// Verdict is the outcome of a two-sided test at the 5% level.
type Verdict string

// The verdicts. Lower errors are better.
const (
	Better Verdict = "better"
	Same   Verdict = "same"
	Worse  Verdict = "worse"
)

// Test is the outcome of comparing errors with a baseline's.
type Test struct {
	Verdict Verdict
	P       float64
}

func testOf(t stats.Test) Test {
	return Test{Verdict: [...]Verdict{Better, Same, Worse}[t.Verdict()+1], P: t.P}
}

// Compare applies Wilcoxon's rank-sum test, with ties. An error under the
// resolution counts as 0, and the others are rounded to a multiple of it, so
// that rounding noise decides nothing. A resolution of 0 leaves them as they are.
func (s Series) Compare(baseline Series, resolution float64) Test {
	return testOf(stats.RankSum(stats.Coarsen(s.Errors(), resolution), stats.Coarsen(baseline.Errors(), resolution)))
}

// Standing is how a variant did over the problems that every variant has runs on.
type Standing struct {
	// Wins, Ties and Losses count the verdicts of [Series.Compare] against the first variant.
	Wins, Ties, Losses int
	// SignedRank is Wilcoxon's signed-rank test on the mean errors, against the first variant.
	SignedRank Test
	// MeanRank is the mean of the variant's ranks by mean error; 1 is the best.
	MeanRank float64
}

// Standings has an entry for each variant, or is nil if no problem has runs of
// them all. The resolution is as in [Series.Compare].
func (r *Results) Standings(resolution float64) []Standing {
	rows := slices.DeleteFunc(slices.Clone(r.Series), func(row []Series) bool {
		return slices.ContainsFunc(row, func(s Series) bool { return len(s.Trials) == 0 })
	})
	if len(rows) == 0 {
		return nil
	}
	standings := make([]Standing, len(rows[0]))
	byProblem, byVariant := make([][]float64, len(rows)), make([][]float64, len(standings))
	for i, row := range rows {
		for j, s := range row {
			mean := stats.Summarize(stats.Coarsen(s.Errors(), resolution)).Mean
			byProblem[i], byVariant[j] = append(byProblem[i], mean), append(byVariant[j], mean)
			switch s.Compare(row[0], resolution).Verdict {
			case Better:
				standings[j].Wins++
			case Same:
				standings[j].Ties++
			case Worse:
				standings[j].Losses++
			}
		}
	}
	for j, rank := range stats.MeanRanks(byProblem) {
		standings[j].MeanRank = rank
		standings[j].SignedRank = testOf(stats.SignedRank(byVariant[j], byVariant[0]))
	}
	return standings
}
