package fit

import (
	"context"
	"math"
	"slices"
)

// descent says when a local search gives up.
type descent struct {
	// tolerance is the share of the cost that a Gauss–Newton step must still promise.
	tolerance float64
	steps     int
	// A search that crawls at a cost above rival is abandoned.
	rival float64
}

// descend is the Levenberg–Marquardt method, with Moré's scaling, from a projected point.
func (e *evaluator) descend(ctx context.Context, p point, limits descent) point {
	const (
		firstDamping, leastDamping, mostDamping = 1e-3, 1e-26, 1e30
		// A search crawls if, at the pace of its last stride, it needs more than horizon strides to reach its rival.
		stride, horizon = 4, 10
	)
	if e.searched == 0 || !isFinite(p.cost) {
		return p
	}
	p.x = slices.Clone(p.x)
	trial, scales := make([]float64, len(p.x)), make([]float64, len(e.tangent.x))
	damping, earlier := firstDamping, p.cost
	for step := 1; step <= limits.steps && ctx.Err() == nil && e.linearise(p.x); step++ {
		// A gain below the rounding of the cost could not be seen.
		leastGain := max(limits.tolerance*p.cost, math.Sqrt(p.cost)*e.noise/100)
		if p.cost-e.predict(scales, 0) <= leastGain {
			break
		}
		for k := len(e.basis); k < len(scales); k++ {
			scales[k] = max(scales[k], e.tangent.norms[k]*norm(e.tangent.r[k][len(e.basis):]))
		}
		for growth, failed := 4.0, false; ; {
			promised := p.cost - e.predict(scales, damping)
			if !(promised > leastGain/4) || damping > mostDamping {
				if failed || damping <= leastDamping {
					return p
				}
				damping /= 100
				continue
			}
			e.stepped(trial, p.x)
			next := e.project(trial)
			if gain := (p.cost - next.cost) / promised; gain > 0 {
				damping = max(leastDamping, damping*dampingFactor(gain))
				p, trial = next, p.x
				break
			}
			damping, growth, failed = damping*growth, 2*growth, true
		}
		if step%stride == 0 {
			if p.cost-limits.rival > horizon*(earlier-p.cost) {
				break
			}
			earlier = p.cost
		}
	}
	return p
}

// dampingFactor follows the share of its promise that a step kept.
func dampingFactor(gain float64) float64 {
	switch {
	case gain > 0.75:
		return 0.1
	case gain > 0.25:
		return 0.7
	}
	return 3
}

// predict solves the tangent system, and returns the cost that it expects.
func (e *evaluator) predict(scales []float64, damping float64) float64 {
	for k, scale := range scales {
		e.tangent.damping[k] = math.Sqrt(damping) * scale
	}
	e.tangent.solve()
	cost, _ := e.tangent.misfit(e.tangent.x)
	return cost
}

// sharpen takes Gauss–Newton steps for as long as they shrink. Near a minimum, they
// find digits of the parameters that are too fine to show in the cost. The form must be plain.
func (e *evaluator) sharpen(ctx context.Context, p point) point {
	const steps, enough = 60, 1e-19
	trial, last := slices.Clone(p.x), math.Inf(1)
	clear(e.tangent.damping)
	for range steps {
		if ctx.Err() != nil || !e.linearise(trial) {
			break
		}
		e.tangent.solve()
		_, size := e.tangent.misfit(e.tangent.x)
		cost := square(e.tangent.norms[len(trial)])
		if !(size < last) || e.isBetter(p.cost, cost) {
			break
		}
		if p, last = (point{slices.Clone(trial), cost}), size; size <= enough*cost {
			break
		}
		e.stepped(trial, p.x)
	}
	return p
}

// slide moves the parameters that make the model jump, one at a time, by steps that halve until they change nothing.
func (e *evaluator) slide(ctx context.Context, p point, switches set) point {
	for j := range (switches & e.searched).all() {
		for step, matters := math.Abs(p.x[j])/4, true; matters && ctx.Err() == nil; step /= 2 {
			from := p
			matters = false
			for _, steps := range []float64{1, -1, 3, -3, 5, -5} { // the even ones were tried before the halving
				x := slices.Clone(from.x)
				x[j] = e.parameters[j].clamp(x[j] + float64(steps*step))
				next := e.project(x)
				if matters = matters || !e.isTie(next.cost, from.cost) && x[j] != from.x[j]; next.cost < p.cost {
					p = next
				}
			}
		}
	}
	return p
}
