package fit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/portable"
)

// Loss is how a residual counts.
type Loss string

// The losses. The robust ones count a large residual for less than its square.
const (
	Squares Loss = "squares"
	Huber   Loss = "huber"
	Cauchy  Loss = "cauchy"
)

// ParseLoss reads the name of a loss.
func ParseLoss(name string) (Loss, error) {
	if l := Loss(name); l == Squares || l == Huber || l == Cauchy {
		return l, nil
	}
	return "", fmt.Errorf("there is no loss %q: use squares, huber or cauchy", name)
}

// of returns the loss ρ of a residual u, in units of the scale, with its weight ρ′/u and its curvature ρ″.
// The constants keep 95% of the efficiency of least squares under normal noise.
func (l Loss) of(u float64) (loss, weight, curvature float64) {
	const huber, cauchy = 1.345, 2.385
	switch u = math.Abs(u); {
	case l == Cauchy:
		growth := 1 + square(min(u/cauchy, 1e150))
		return cauchy * cauchy / 2 * portable.Log(growth), 1 / growth, (2 - growth) / growth / growth
	case l == Huber && u > huber:
		return huber * (u - huber/2), huber / u, 0
	}
	return square(u) / 2, 1, 1
}

// robustFit is a minimum of a robust loss.
type robustFit struct {
	x, residuals []float64
	scale        float64
}

// minimiseRobustly sets out from least squares, and again from weights that distrust the rows unlike
// their neighbours, since outliers can draw least squares to the wrong minimum altogether.
func (f *fitter) minimiseRobustly(ctx context.Context, d *dataset, leastSquares point) robustFit {
	best := f.reweight(ctx, d, leastSquares.x)
	if f.options.Local || f.separated.searched == 0 && f.options.Loss == Huber {
		return best
	}
	for attempt := range 2 {
		residuals := best.residuals
		if attempt == 0 {
			residuals = d.roughness()
		}
		p := f.minimise(ctx, d.reweighted(Cauchy, residuals, f.scaleOf(d, residuals)), best.x)
		if !isFinite(p.cost) {
			continue
		}
		other := f.reweight(ctx, d, p.x)
		if scale := min(best.scale, other.scale); f.totalLoss(other, scale) < f.totalLoss(best, scale)*(1-1e-6) {
			best = other
		}
	}
	return best
}

// reweight is iteratively reweighted least squares, with the scale estimated again in each step.
func (f *fitter) reweight(ctx context.Context, d *dataset, x []float64) robustFit {
	const steps, settled = 200, 1e-8
	whole := newEvaluator(f.separated, d, &f.meter)
	r := robustFit{x: x, residuals: whole.residuals(nil, x)}
	r.scale = f.scaleOf(d, r.residuals)
	for step, moved := 0, true; step < steps && moved && ctx.Err() == nil; step++ {
		e := newEvaluator(f.separated, d.reweighted(f.options.Loss, r.residuals, r.scale), &f.meter)
		p := e.descend(ctx, e.project(slices.Clone(r.x)), descent{tolerance: 1e-14, steps: 10, rival: math.Inf(1)})
		if !isFinite(p.cost) {
			break
		}
		residuals := whole.residuals(nil, p.x)
		moved = false
		for i, v := range residuals {
			moved = moved || math.Abs(v-r.residuals[i]) > settled*r.scale
		}
		r = robustFit{p.x, residuals, f.scaleOf(d, residuals)}
	}
	return r
}

func (f *fitter) totalLoss(r robustFit, scale float64) (total float64) {
	for _, v := range r.residuals {
		loss, _, _ := f.options.Loss.of(v / scale)
		total += float64(loss)
	}
	return total
}

// scaleOf is the user's scale, or else the deviation of normal noise with the median size of the residuals.
// It leaves out as many as there are parameters, which the fit could make 0.
func (f *fitter) scaleOf(d *dataset, residuals []float64) float64 {
	const normalQuartile = 0.6744897501960817
	if f.options.LossScale > 0 {
		return f.options.LossScale
	}
	sizes := make([]float64, len(residuals))
	for i, v := range residuals {
		sizes[i] = math.Abs(v)
	}
	slices.Sort(sizes)
	median := sizes[min((len(sizes)+len(f.parameters))/2, len(sizes)-1)]
	return max(median/normalQuartile, roundingNoise(d), 1e-150)
}

func (d *dataset) reweighted(l Loss, residuals []float64, scale float64) *dataset {
	factors := slices.Clone(d.factors())
	for i, v := range residuals {
		_, weight, _ := l.of(v / scale)
		factors[i] *= math.Sqrt(weight)
	}
	return d.withFactors(factors)
}

// roughness returns the weighted differences of the response from its median among the neighbours in the first predictor.
func (d *dataset) roughness() []float64 {
	const reach = 3
	order, y := d.order(0), d.response()
	residuals := make([]float64, len(y))
	var window []float64
	for place, i := range order {
		window = window[:0]
		for _, neighbour := range order[max(place-reach, 0):min(place+reach+1, len(order))] {
			if neighbour != i || len(order) == 1 {
				window = append(window, y[neighbour])
			}
		}
		slices.Sort(window)
		residuals[i] = d.factors()[i] * (y[i] - float64((window[len(window)/2]+window[(len(window)-1)/2])/2))
	}
	return residuals
}

// variance takes the place of the residual variance in the covariance of a robust fit.
// It is Huber's estimate, with his correction for small samples.
func (r robustFit) variance(l Loss, rank int) float64 {
	var influences, curvatures, squaredCurvatures float64
	for _, v := range r.residuals {
		_, weight, curvature := l.of(v / r.scale)
		influences, curvatures, squaredCurvatures = influences+square(weight*v), curvatures+curvature, squaredCurvatures+square(curvature)
	}
	n := float64(len(r.residuals))
	mean := curvatures / n
	correction := 1 + float64(float64(rank)/n*(squaredCurvatures/n/square(mean)-1))
	return square(correction/mean) * influences / (n - float64(rank))
}
