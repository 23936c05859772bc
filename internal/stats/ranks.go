package stats

import (
	"cmp"
	"slices"
)

// rank numbers values from 1, lowest first, and gives tied ones their mean
// rank. tieTerm is Σ(t³ − t) over the sizes t of the ties.
func rank(values []float64) (ranks []float64, tieTerm float64) {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	ranks = make([]float64, len(values))
	for start := 0; start < len(order); {
		end := start + 1
		for end < len(order) && values[order[end]] == values[order[start]] {
			end++
		}
		for _, i := range order[start:end] {
			ranks[i] = float64(start+1+end) / 2
		}
		t := float64(end - start)
		tieTerm += t*t*t - t
		start = end
	}
	return ranks, tieTerm
}

// MeanRanks ranks each row, lowest first, and returns each column's mean rank.
// The rows must be equally long.
func MeanRanks(rows [][]float64) []float64 {
	if len(rows) == 0 {
		return nil
	}
	means := make([]float64, len(rows[0]))
	for _, row := range rows {
		ranks, _ := rank(row)
		for i, r := range ranks {
			means[i] += r
		}
	}
	for i := range means {
		means[i] /= float64(len(rows))
	}
	return means
}
