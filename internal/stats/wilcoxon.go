package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// RankSum is Wilcoxon's rank-sum (Mann–Whitney) test. It is exact without ties
// if a sample has at most 8 values, and otherwise the normal approximation,
// corrected for ties and continuity.
func RankSum(a, b []float64) Test {
	ranks, tieTerm := rank(slices.Concat(a, b))
	m, n := float64(len(a)), float64(len(b))
	u := floats.Sum(ranks[:len(a)]) - m*(m+1)/2
	excess := u - m*n/2
	if excess == 0 {
		return noDifference
	}
	test := Test{Sign: cmp.Compare(excess, 0)}
	if tieTerm == 0 && min(m, n) <= 8 {
		test.P = 2 * rankSumTail(min(len(a), len(b)), max(len(a), len(b)), int(min(u, m*n-u)))
	} else {
		variance := m * n / 12 * (m + n + 1 - tieTerm/((m+n)*(m+n-1)))
		test.P = 2 * distuv.UnitNormal.CDF(-(math.Abs(excess)-0.5)/math.Sqrt(variance))
	}
	test.P = min(test.P, 1)
	return test
}

// rankSumTail is P(U ≤ u). U's generating function is Πᵢ (1 − qⁿ⁺ⁱ)/(1 − qⁱ), i from 1 to m.
func rankSumTail(m, n, u int) float64 {
	counts := make([]float64, u+1)
	counts[0] = 1
	orders := 1.0
	for i := 1; i <= m; i++ {
		for k := u; k >= n+i; k-- {
			counts[k] -= counts[k-n-i]
		}
		for k := i; k <= u; k++ {
			counts[k] += counts[k-i]
		}
		orders = orders * float64(n+i) / float64(i)
	}
	return floats.Sum(counts) / orders
}

// SignedRank is Wilcoxon's signed-rank test on the pairs (a[i], b[i]), less the
// equal ones. It is exact for up to 50 pairs without ties or equal pairs, and
// otherwise the normal approximation, corrected for ties.
func SignedRank(a, b []float64) Test {
	var sizes []float64
	var higher []bool
	for i := range a {
		if a[i] != b[i] {
			sizes, higher = append(sizes, math.Abs(a[i]-b[i])), append(higher, a[i] > b[i])
		}
	}
	ranks, tieTerm := rank(sizes)
	w := 0.0
	for i, r := range ranks {
		if higher[i] {
			w += r
		}
	}
	n := float64(len(ranks))
	total := n * (n + 1) / 2
	excess := w - total/2
	if excess == 0 {
		return noDifference
	}
	test := Test{Sign: cmp.Compare(excess, 0)}
	if tieTerm == 0 && len(ranks) == len(a) && n <= 50 {
		test.P = min(1, 2*signedRankTail(len(ranks), int(min(w, total-w))))
	} else {
		variance := total*(2*n+1)/12 - tieTerm/48
		test.P = 2 * distuv.UnitNormal.CDF(-math.Abs(excess)/math.Sqrt(variance))
	}
	return test
}

// signedRankTail is P(W ≤ w): the share of the subsets of 1…n whose sum is at most w.
func signedRankTail(n, w int) float64 {
	counts := make([]float64, w+1)
	counts[0] = 1
	for r := 1; r <= n; r++ {
		for k := w; k >= r; k-- {
			counts[k] += counts[k-r]
		}
	}
	return math.Ldexp(floats.Sum(counts), -n)
}
