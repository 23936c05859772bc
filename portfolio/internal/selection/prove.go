package selection

import (
	"context"
	"errors"
	"slices"

	"github.com/ampo-go/ampo/portfolio/internal/activeset"
)

// Prove runs a depth-first branch and bound for about that many multiply-adds.
// It improves Best on the way, and reports whether Best is now known to be optimal.
func (s *Selector) Prove(ctx context.Context, root Relaxation, work float64) bool {
	t := tree{Selector: s, legs: slices.Clone(root.legs), chosen: make([]bool, len(root.legs)), workLimit: s.solver.Work + work}
	return root.solved && t.explore(ctx, root.Bound, 0)
}

// tree is the current node: the relaxation with some legs chosen, which count
// as holdings and have a least size, and some ruled out by an upper bound of 0.
type tree struct {
	*Selector
	legs      []activeset.Leg
	chosen    []bool
	workLimit float64
}

// explore searches below a node whose relaxation is solved. It reports whether
// it got to the end; if not, the tree is left unusable.
func (t *tree) explore(ctx context.Context, bound float64, chosen int) bool {
	var ruledOut []int
	for better(bound, t.Sharpe) {
		i := t.violation(t.legs, t.chosen)
		if i < 0 {
			t.offer(t.legs, bound)
			break
		}
		if t.finished(ctx, t.workLimit) || !t.choose(ctx, i, bound, chosen+1) {
			return false
		}
		ruledOut, t.legs[i].Upper = append(ruledOut, i), 0
		var solved bool
		if bound, solved = t.solve(ctx, t.legs); !solved {
			return false
		}
	}
	for _, i := range ruledOut {
		t.legs[i].Upper = t.limits.MaxWeight
	}
	return true
}

// choose explores the branch in which leg i is held, and then restores the node.
func (t *tree) choose(ctx context.Context, i int, bound float64, chosen int) (solved bool) {
	t.chosen[i], t.legs[i].Lower = true, t.limits.MinWeight
	defer func() { t.chosen[i], t.legs[i].Lower = false, 0 }()
	if chosen == t.most {
		var leaf []activeset.Leg
		for j, leg := range t.legs {
			if t.chosen[j] {
				leaf = append(leaf, leg)
			}
		}
		sharpe, solved := t.solve(ctx, leaf)
		t.offer(leaf, sharpe)
		return solved
	}

	held := make([]holding, 0, 2*t.most)
	for j, leg := range t.legs {
		if leg.Size > 0 {
			held = append(held, holding{j, leg.Size})
		}
	}
	changed := t.legs[i].Size < t.limits.MinWeight
	if t.limits.Short {
		opposite := &t.legs[i^1]
		defer func(upper float64) { opposite.Upper = upper }(opposite.Upper)
		changed, opposite.Upper = changed || opposite.Size > 0, 0
	}
	if changed {
		if bound, solved = t.solve(ctx, t.legs); !solved {
			return false
		}
	}
	solved = t.explore(ctx, bound, chosen)
	for j := range t.legs {
		t.legs[j].Size = 0
	}
	for _, h := range held {
		t.legs[h.index].Size = h.size
	}
	t.solver.Work += 20 * float64(len(t.legs))
	return solved
}

// solve reports whether the ratio that it returns can be relied on as a bound.
func (t *tree) solve(ctx context.Context, legs []activeset.Leg) (float64, bool) {
	sharpe, err := t.solver.Maximize(ctx, legs)
	return sharpe, ctx.Err() == nil && !errors.Is(err, activeset.ErrStalled)
}

// violation returns the leg of a relaxation to branch on, or -1 if the portfolio
// meets the limits. It is the largest of the legs to blame, because ruling that
// out lowers the bound most.
func (s *Selector) violation(legs []activeset.Leg, chosen []bool) int {
	count, largest, largestFaulty := 0, -1, -1
	for i, leg := range legs {
		if leg.Size == 0 {
			continue
		}
		count++
		if chosen != nil && chosen[i] {
			continue
		}
		if largest < 0 || leg.Size > legs[largest].Size {
			largest = i
		}
		faulty := leg.Size < s.limits.MinWeight || s.limits.Short && legs[i^1].Size > 0
		if faulty && (largestFaulty < 0 || leg.Size > legs[largestFaulty].Size) {
			largestFaulty = i
		}
	}
	if count > s.limits.MaxAssets {
		return largest
	}
	return largestFaulty
}
