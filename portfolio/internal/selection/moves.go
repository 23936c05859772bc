package selection

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ampo-go/ampo/portfolio/internal/activeset"
)

const none = -1

// move sells one asset, buys one, or both. Doing both to one asset changes its side.
type move struct {
	sell, buy  int
	side, size float64 // of what is bought
	promise    float64
}

// ranker is the memory of [Selector.rankMoves].
type ranker struct {
	factor activeset.Cholesky
	moves  []move
}

// rankMoves returns at most limit promising moves from a portfolio whose sizes
// are optimal with these multipliers, the most promising first.
//
// The promise comes from the formulas of stepwise regression, in which the other
// holdings adjust freely. So it is exact where no bound interferes, and hopeful
// elsewhere, and all n·k swaps are judged in n·k² operations.
func (s *Selector) rankMoves(legs []activeset.Leg, aversion, price float64, banned []bool, limit int) []move {
	k, n := len(legs), len(s.model.Mean)
	if s.model.Crowded(k / 2) {
		// One ranking would take k² of memory, and more than the usual budget of work.
		s.solver.Work += float64(n) * float64(k*k)
		return nil
	}
	rows := make([][]float64, k)
	factor, hedge := &s.ranker.factor, make([]float64, k)
	factor.Reset()
	exposure, held := make([]float64, n), make([]bool, n)
	for i, leg := range legs {
		for j := range i + 1 {
			hedge[j] = s.model.Between(leg, legs[j])
		}
		hedge[i] += 1e-30 // cash has no variance
		factor.Append(hedge[:i+1])
		rows[i] = s.model.Row(leg.Asset)
		floats.AddScaled(exposure, leg.Side*leg.Size, rows[i])
		held[leg.Asset] = true
	}
	gain := func(leg activeset.Leg) float64 {
		return (s.model.Excess(leg)-price)/aversion - float64(leg.Side*exposure[leg.Asset])
	}

	moves, threshold := s.ranker.moves[:0], 0.0
	trim := func() {
		slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(b.promise, a.promise) })
		s.solver.Work += 400 * float64(len(moves))
		if len(moves) > limit {
			moves, threshold = moves[:limit], moves[limit].promise
		}
	}
	consider := func(sell int, sale float64, bought activeset.Leg, gain, variance float64) {
		size := min(max(gain/max(variance, 1e-30), bought.Lower), bought.Upper)
		if promise := sale + float64(size*(gain+gain-float64(variance*size))); promise > threshold && size > 0 {
			if moves = append(moves, move{sell, bought.Asset, bought.Side, size, promise}); len(moves) > 4*limit {
				trim()
			}
		}
	}

	// own is the variance of each holding that the others cannot hedge, and sale the promise of selling it.
	own, sale := make([]float64, k), make([]float64, k)
	for i, leg := range legs {
		clear(hedge)
		hedge[i] = 1
		factor.Solve(hedge)
		own[i] = 1 / hedge[i]
		sale[i] = -leg.Size * (float64(2*gain(leg)) + float64(leg.Size*own[i]))
		if k > s.fewest && sale[i] > 0 {
			moves = append(moves, move{sell: leg.Asset, buy: none, promise: sale[i]})
		}
		if s.limits.Short {
			opposite := s.limits.leg(leg.Asset, -leg.Side, 0)
			consider(leg.Asset, sale[i], opposite, gain(opposite)-float64(leg.Size*own[i]), own[i])
		}
	}

	covariances := make([]float64, k)
	for asset := range n {
		if held[asset] || banned[asset] {
			continue
		}
		for i, leg := range legs {
			covariances[i] = leg.Side * rows[i][asset]
		}
		copy(hedge, covariances)
		factor.Solve(hedge)
		unhedged := s.model.Variances[asset] - floats.Dot(hedge, covariances)
		for _, side := range s.limits.sides() {
			bought := s.limits.leg(asset, side, 0)
			alone := gain(bought)
			if k < s.most {
				consider(none, 0, bought, alone, unhedged)
			}
			for i, leg := range legs {
				freed := hedge[i] * own[i]
				consider(leg.Asset, sale[i], bought, alone+float64(side*freed*leg.Size), unhedged+float64(freed*hedge[i]))
			}
		}
		s.solver.Work += float64(k) * float64(k+150)
	}
	trim()
	s.ranker.moves = moves
	return moves
}

// apply appends to dst the legs after a move, and reports whether the move still fits them.
func (s *Selector) apply(dst, legs []activeset.Leg, m move) ([]activeset.Leg, bool) {
	sold := m.sell == none
	for _, leg := range legs {
		switch leg.Asset {
		case m.sell:
			sold = true
		case m.buy:
			return dst, false
		default:
			dst = append(dst, leg)
		}
	}
	if m.buy != none {
		dst = append(dst, s.limits.leg(m.buy, m.side, m.size))
	}
	return dst, sold && s.fewest <= len(dst) && len(dst) <= s.most
}
