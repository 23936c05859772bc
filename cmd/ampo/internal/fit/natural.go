package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/portable"
)

// naturalise picks, among the parameters that give the same curve, those that the user would
// expect: near the starts, positive, with small phases, and with like terms in ascending order.
func (f *fitter) naturalise(ctx context.Context, whole *evaluator, p point) point {
	const mostChanges = 300
	e, d := whole, whole.data
	if d.rows() > blockRows {
		d = d.sampled(blockRows/2, whole.residuals(nil, p.x), &f.random)
		e = newEvaluator(whole.form, d, &f.meter)
	}
	current := e.project(slices.Clone(p.x))
	for changes, changed := 0, true; changed && changes < mostChanges; changes++ {
		changed = false
		for _, x := range f.twins(current.x, d) {
			if ctx.Err() != nil {
				break
			}
			if !f.allows(x) {
				continue
			}
			if twin := e.project(x); e.isTwin(twin.cost, current.cost) && f.compareNatural(twin.x, current.x, d) < 0 {
				current, changed = twin, true
				break
			}
		}
	}
	if natural := whole.project(current.x); natural.cost <= p.cost || whole.isTwin(natural.cost, p.cost) {
		return natural
	}
	return p
}

// isTwin is a looser isTie, since a twin's large angles round in their own way.
func (e *evaluator) isTwin(a, b float64) bool {
	a, b = math.Sqrt(a), math.Sqrt(b)
	return math.Abs(a-b) <= float64(1e-8*min(a, b))+float64(100*e.noise)
}

func (f *fitter) allows(x []float64) bool {
	for j := range f.separated.searched.all() {
		if f.parameters[j].clamp(x[j]) != x[j] {
			return false
		}
	}
	return true
}

// twins returns points that may give the same curve as x.
func (f *fitter) twins(x []float64, d *dataset) [][]float64 {
	searched, components := f.separated.searched, f.separated.components()
	var twins [][]float64
	add := func() []float64 {
		twins = append(twins, slices.Clone(x))
		return twins[len(twins)-1]
	}
	flip := func(s set) {
		twin := add()
		for j := range s.all() {
			twin[j] = -twin[j]
		}
	}
	for j := range searched.all() {
		if s := f.parameters[j]; x[j] < 0 && !s.hasStart() || x[j]*s.Start < 0 {
			flip(only(j))
			for other := range (searched &^ only(j)).all() {
				flip(only(j) | only(other))
			}
			for _, c := range components {
				if c.has(j) && c.size() > 2 {
					flip(c)
				}
			}
		}
	}
	for _, p := range f.phases {
		if j := p.parameter; searched.has(j) {
			halfTurn, home := math.Pi/math.Abs(p.rate.at(x, d, 0)), p.home(f.parameters[j], x, d)
			add()[j] = nearest(home, x[j], halfTurn)
			add()[j] = nearest(home, x[j], 2*halfTurn)
			for other := range (searched &^ only(j)).all() { // half a turn undoes a change of sign
				for _, shifted := range []float64{x[j] + halfTurn, halfTurn - x[j]} {
					twin := add()
					twin[other], twin[j] = -x[other], nearest(home, shifted, 2*halfTurn)
				}
			}
		}
	}
	for _, like := range likeTerms(components) {
		twin := add()
		for a, b := like[0], like[1]; a != 0; a, b = a&(a-1), b&(b-1) {
			twin[a.first()], twin[b.first()] = x[b.first()], x[a.first()]
		}
	}
	return twins
}

// likeTerms pairs the components that have equally many parameters of their own, the earlier in the formula first.
func likeTerms(components []set) (pairs [][2]set) {
	for _, a := range components {
		for _, b := range components {
			if a, b := a&^b, b&^a; a != 0 && a.size() == b.size() && a.first() < b.first() {
				pairs = append(pairs, [2]set{a, b})
			}
		}
	}
	return pairs
}

// compareNatural is negative if x is more natural than y.
func (f *fitter) compareNatural(x, y []float64, d *dataset) int {
	a, b := f.oddness(x, d), f.oddness(y, d)
	for i := range a {
		if math.Abs(a[i]-b[i]) > 1e-6 {
			return cmp.Compare(a[i], b[i])
		}
	}
	return 0
}

// oddness measures what is unexpected about x, the most important first.
func (f *fitter) oddness(x []float64, d *dataset) [5]float64 {
	var fromStart, negativeShapes, negativeSizes, turns, disorder float64
	var phases set
	for _, p := range f.phases {
		phases |= only(p.parameter)
		turns += math.Abs(float64((x[p.parameter] - p.home(f.parameters[p.parameter], x, d)) * p.rate.at(x, d, 0)))
	}
	for j, s := range f.parameters {
		switch {
		case phases.has(j):
		case isScale(s.Start) && x[j] != 0:
			fromStart += square(portable.Log(math.Abs(x[j] / s.Start)))
			if x[j]/s.Start < 0 {
				fromStart += 10
			}
		case x[j] < 0 && f.separated.searched.has(j):
			negativeShapes++
		case x[j] < 0:
			negativeSizes++
		}
	}
	for _, like := range likeTerms(f.separated.components()) {
		if x[like[0].first()] > x[like[1].first()] {
			disorder++
		}
	}
	return [...]float64{fromStart, negativeShapes, negativeSizes, turns, disorder}
}
