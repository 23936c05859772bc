package fit

import (
	"context"
	"math"
	"slices"
)

// fitter finds the least-squares parameters of a model.
type fitter struct {
	*model
	phases           []*phase
	separated, plain *form
	options          Options
	random           random
	meter            meter
	// foundAt is the number of evaluations after which the final minimum was first reached.
	foundAt int
}

func newFitter(m *model, options Options) *fitter {
	f := &fitter{model: m, phases: m.phases(), plain: m.plainForm(), options: options, random: random{options.Seed}}
	f.separated = m.separatedForm(f.phases)
	return f
}

var thorough = descent{tolerance: 1e-12, steps: 1000, rival: math.Inf(1)}

// minimise returns the best point that it finds on d, setting out from x unless that is nil.
func (f *fitter) minimise(ctx context.Context, d *dataset, x []float64) point {
	e := newEvaluator(f.separated, d, &f.meter)
	best := nowhere
	if x == nil && f.separated.searched&^f.started() == 0 {
		x = make([]float64, len(f.parameters))
		for j := range f.separated.searched.all() {
			x[j] = f.parameters[j].Start
		}
	}
	if x != nil {
		best = e.descend(ctx, e.project(slices.Clone(x)), thorough)
		f.foundAt = f.meter.evals
	}
	if f.options.Local || e.searched == 0 {
		return best
	}
	waves := newSpectra(f.separated, d)
	if size := max(500, 30*len(f.parameters)); d.rows() > 2*size {
		return f.searchSamples(ctx, e, waves, best, size)
	}
	s := newSearch(e, waves, &f.random)
	if found := s.run(ctx, best, f.options.Effort); found.cost < best.cost && !e.isTwin(found.cost, best.cost) {
		if found.cost < best.cost*(1-1e-6) {
			f.foundAt = s.foundAt
		}
		return e.project(found.x)
	}
	return best
}

// searchSamples searches small stand-ins for a large dataset, and finishes what it finds on all rows.
// It ends when neither averages nor single rows lead to a better minimum.
func (f *fitter) searchSamples(ctx context.Context, whole *evaluator, waves *spectra, best point, size int) point {
	const mostRounds = 10
	d := whole.data
	residuals := d.deviations()
	for round, idle := 0, 0; round < mostRounds && idle < 2 && ctx.Err() == nil && !whole.isTie(best.cost, 0); round++ {
		var sample *dataset
		if round%2 == 0 && d.predictors() == 1 {
			sample = d.binned(size)
		} else {
			sample = d.sampled(size, residuals, &f.random)
		}
		s := newSearch(newEvaluator(f.separated, sample, &f.meter), waves, &f.random)
		known := nowhere
		if isFinite(best.cost) {
			known = s.descend(ctx, s.project(slices.Clone(best.x)), thorough)
		}
		idle++
		found := s.run(ctx, known, f.options.Effort)
		if !(found.cost < known.cost*(1-significant)) {
			continue
		}
		found = whole.descend(ctx, whole.project(found.x), descent{tolerance: 1e-10, steps: 40, rival: best.cost})
		switch {
		case found.cost < best.cost && !whole.isTwin(found.cost, best.cost):
			// In a large file, a gain of a few times one row's share is no accident.
			if found.cost < best.cost*(1-min(significant, 1/float64(d.rows()))) {
				idle, f.foundAt = 0, f.meter.evals
			}
			best = found
			waves.update(whole.residuals(residuals, best.x))
		case !isFinite(best.cost):
			whole.residuals(residuals, found.x)
		}
	}
	return best
}

// finish takes a minimum to its natural form and to its last digits.
func (f *fitter) finish(ctx context.Context, d *dataset, p point) point {
	e, plain := newEvaluator(f.separated, d, &f.meter), newEvaluator(f.plain, d, &f.meter)
	p = e.descend(ctx, e.project(slices.Clone(p.x)), thorough)
	for switches := f.switches(); switches != 0; {
		next := e.descend(ctx, e.slide(ctx, p, switches), thorough)
		if !(next.cost < p.cost*(1-1e-9)) {
			break
		}
		p = next
	}
	p = f.naturalise(ctx, e, p)
	p = plain.descend(ctx, plain.project(p.x), thorough)
	return plain.sharpen(ctx, p)
}
