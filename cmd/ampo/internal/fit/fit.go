// Package fit fits a formula to a table by least squares, and needs no start.
//
// The formula's graph tells which parameters enter linearly. Those are solved for
// (form.go), and the others are guessed from the scales of the data (guess.go), improved by
// Levenberg–Marquardt steps on exact derivatives (descend.go), and guessed again until that
// stops paying (search.go). The clock has no part in it, so a seed always gives the same result.
package fit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// Options say how to fit. The zero value works.
type Options struct {
	Seed uint64
	// Effort multiplies how long the search goes on without progress. The default is 1.
	Effort float64
	// Local only descends from the starts.
	Local bool
	// Loss defaults to Squares.
	Loss Loss
	// LossScale is the deviation of the weighted residuals that are no outliers. If 0, it is estimated.
	LossScale float64
	// AbsoluteErrors takes the weights for 1/σ², and does not rescale the standard errors by the residuals.
	AbsoluteErrors bool
}

// Result is a fitted model.
type Result struct {
	// Parameters are in the formula's order.
	Parameters []Parameter
	// Correlations has a row and a column for each parameter that is not fixed.
	Correlations [][]float64
	// RSS is the weighted sum of the squared residuals, whatever the loss, and Deviation is √(RSS/Freedom).
	RSS, Deviation, RSquared float64
	Freedom                  int
	// LossScale is the scale of a robust loss.
	LossScale float64
	// Evals counts the evaluations of the model or of one derivative, and FoundAt those up to the final minimum.
	Evals, FoundAt int
	Warnings       []string

	problem *Problem
	x       []float64
}

// Parameter is a fitted parameter.
type Parameter struct {
	Name string
	// StdErr is 0 if it is fixed, +Inf if the data do not determine it, and NaN if no row is left to estimate the noise.
	Value, StdErr  float64
	Fixed, AtBound bool
}

// Run fits the model. If ctx ends, it returns the best result so far, if any, with the error of ctx.
func (p *Problem) Run(ctx context.Context, options Options) (*Result, error) {
	options.Effort, options.Loss = cmp.Or(options.Effort, 1), cmp.Or(options.Loss, Squares)
	f := newFitter(p.model, options)
	if missing := f.separated.searched &^ f.started(); options.Local && missing != 0 {
		return nil, specErrorf("--local needs a start for %s", p.nameList(missing))
	}
	best := f.minimise(ctx, p.data, nil)
	if !isFinite(best.cost) {
		return nil, cmp.Or(ctx.Err(), p.whyNotFinite(f))
	}
	var robust *robustFit
	weighted := p.data
	if options.Loss != Squares {
		robust = new(f.minimiseRobustly(ctx, p.data, best))
		best.x, weighted = robust.x, p.data.reweighted(options.Loss, robust.residuals, robust.scale)
	}
	return p.result(f, f.finish(ctx, weighted, best).x, robust), ctx.Err()
}

// whyNotFinite looks for the rows in which the model fails at every guess.
func (p *Problem) whyNotFinite(f *fitter) error {
	const guesses = 20
	e := newEvaluator(f.separated, p.data, &f.meter)
	g := newGuesser(f.separated, p.data, &spectra{}, &f.random)
	x, residuals, worked := make([]float64, len(p.parameters)), make([]float64, len(p.Used)), make([]bool, len(p.Used))
	for range guesses {
		for j, s := range p.parameters {
			x[j] = s.clamp(f.random.spread())
		}
		if g.draw(x, e.searched, nil); f.options.Local {
			for j := range e.searched.all() {
				x[j] = p.parameters[j].Start
			}
		}
		for i, v := range e.residuals(residuals, x) {
			worked[i] = worked[i] || isFinite(v)
		}
	}
	const problem = "the model is NaN or infinite"
	tried := "for all the parameters tried"
	if f.options.Local {
		tried = "at the start"
	}
	switch i := slices.Index(worked, false); {
	case !slices.Contains(worked, true):
		return fmt.Errorf("%s in every row, %s; look for a logarithm or root of a negative number, a division by 0 or an overflow", problem, tried)
	case i >= 0:
		var values []string
		for j, name := range p.Predictors {
			values = append(values, fmt.Sprintf("%q is %v", name, p.Predictor(j)[i]))
		}
		return fmt.Errorf("%s in row %d, where %s, %s; change the model, or leave such rows out with a weight of 0",
			problem, p.table.Line(int(p.Used[i])), list(values), tried)
	}
	return fmt.Errorf("%s in some row, %s; give bounds or a start at which it is finite", problem, tried)
}

func (m *model) nameList(s set) string {
	var names []string
	for j := range s.all() {
		names = append(names, m.parameters[j].Name)
	}
	return list(names)
}

func (p *Problem) result(f *fitter, x []float64, robust *robustFit) *Result {
	e := newEvaluator(f.plain, p.data, &f.meter)
	e.linearise(x)
	u := newUncertainty(e.tangent.qr)
	r := &Result{
		RSS: square(norm(e.residuals(nil, x))), Freedom: len(p.Used) - u.rank, Correlations: u.correlations,
		Evals: f.meter.evals, FoundAt: f.foundAt, problem: p, x: x,
	}
	r.RSquared, r.Deviation = math.NaN(), math.NaN()
	if total := square(norm(p.data.deviations())); total > 0 {
		r.RSquared = 1 - r.RSS/total
	}
	if r.Freedom > 0 {
		r.Deviation = math.Sqrt(r.RSS / float64(r.Freedom))
	}
	noise := r.Deviation
	switch {
	case f.options.AbsoluteErrors:
		noise = 1
	case robust != nil && r.Freedom > 0:
		noise = math.Sqrt(robust.variance(f.options.Loss, u.rank))
	}
	if robust != nil {
		r.LossScale = robust.scale
	}
	j := 0
	for _, s := range p.settings {
		if s.isFixed() {
			r.Parameters = append(r.Parameters, Parameter{Name: s.Name, Value: s.Lower, Fixed: true})
			continue
		}
		stdErr := u.deviations[j]
		if isFinite(stdErr) {
			stdErr *= noise
		}
		r.Parameters = append(r.Parameters, Parameter{Name: s.Name, Value: x[j], StdErr: stdErr, AtBound: x[j] == s.Lower || x[j] == s.Upper})
		j++
	}
	r.Warnings = slices.Concat(p.warnings, p.doubts(e, r, u))
	return r
}

// Fitted returns the model's value in the rows that were fitted.
func (r *Result) Fitted() []float64 {
	return r.Predict(r.problem.data.columns[:r.problem.predictors], len(r.problem.Used))
}

// Predict returns the model's value in rows that have a column for each predictor.
func (r *Result) Predict(predictors [][]float64, rows int) []float64 {
	return evaluate(r.problem.Graph, r.problem.root, r.x, predictors, rows)
}
