package fit

import (
	"math"

	"github.com/ampo-go/ampo/internal/lanes"
)

// meter counts what a fit has spent.
type meter struct {
	// evals counts columns of values or of derivatives.
	evals int
	// work is roughly in multiplications.
	work float64
}

// point is a value for each parameter, with the weighted sum of squares. That is +Inf where the model is not finite.
type point struct {
	x    []float64
	cost float64
}

var nowhere = point{cost: math.Inf(1)}

// evaluator applies a form to a dataset.
type evaluator struct {
	*form
	data            *dataset
	meter           *meter
	linear, tangent system
	residual        *lanes.Machine
	// noise is a generous bound on the norm of the rounding errors in the residuals.
	noise float64
}

// system is a linear least-squares problem whose columns are a machine's outputs.
type system struct {
	*boxed
	machine *lanes.Machine
	blocks  [][]float64
}

func newEvaluator(f *form, d *dataset, spent *meter) *evaluator {
	e := &evaluator{form: f, data: d, meter: spent, noise: roundingNoise(d)}
	e.linear = e.newSystem(f.values, len(f.basis)+1)
	e.tangent = e.newSystem(f.slopes, len(f.basis)+f.searched.size()+1)
	e.residual = f.Compile([]lanes.Node{f.Times(f.weight(), f.Minus(f.response(), f.root))}).NewMachine()
	return e
}

func (e *evaluator) newSystem(p *lanes.Program, width int) system {
	s := system{boxed: newBoxed(newQR(width, e.data.rows())), machine: p.NewMachine()}
	for j := range width {
		s.blocks = append(s.blocks, s.block(j))
	}
	for k, j := range e.solved {
		s.lower[k], s.upper[k] = e.parameters[j].Lower, e.parameters[j].Upper
	}
	for _, w := range e.waves {
		fill(s.lower[w.place:][:2], math.Inf(-1))
		fill(s.upper[w.place:][:2], math.Inf(1))
	}
	return s
}

// factor reports whether the model is finite at x.
func (e *evaluator) factor(s system, x []float64) bool {
	rows := e.data.rows()
	e.meter.evals += s.width
	e.meter.work += float64(float64(rows+8*s.width) * float64(s.width*(s.width+16)))
	s.reset()
	for first := 0; first < rows; first += blockRows {
		end := min(first+blockRows, rows)
		runRows(s.machine, x, e.data.columns, first, end, s.blocks...)
		if !s.absorb(end-first, len(e.basis), end == rows) {
			return false
		}
	}
	return true
}

// project completes x with the best values of the solved parameters.
func (e *evaluator) project(x []float64) point {
	failed := point{x, math.Inf(1)}
	if !e.factor(e.linear, x) {
		return failed
	}
	e.linear.solve()
	for k, j := range e.solved {
		x[j] = e.linear.x[k]
	}
	for _, w := range e.waves {
		w.recover(x, e.linear.x, e.parameters, e.data)
	}
	cost, _ := e.linear.misfit(e.linear.x)
	for _, v := range x {
		if !isFinite(v) {
			return failed
		}
	}
	if math.IsNaN(cost) {
		return failed
	}
	return point{x, cost}
}

// linearise sets up the tangent system for a step from x. Leaving out how the basis's
// coefficients respond to the step, beyond solving for them again, is Kaufman's simplification.
func (e *evaluator) linearise(x []float64) bool {
	k := len(e.basis)
	for j := range e.searched.all() {
		e.tangent.lower[k], e.tangent.upper[k] = e.parameters[j].Lower-x[j], e.parameters[j].Upper-x[j]
		k++
	}
	return e.factor(e.tangent, x)
}

// stepped sets dst to x plus the tangent system's solution.
func (e *evaluator) stepped(dst, x []float64) {
	copy(dst, x)
	k := len(e.basis)
	for j := range e.searched.all() {
		switch s, step := e.parameters[j], e.tangent.x[k]; step {
		case e.tangent.lower[k]:
			dst[j] = s.Lower
		case e.tangent.upper[k]:
			dst[j] = s.Upper
		default:
			dst[j] = s.clamp(x[j] + step)
		}
		k++
	}
}

// residuals returns the weighted differences of the data from the model, in dst unless that is nil.
func (e *evaluator) residuals(dst, x []float64) []float64 {
	if dst == nil {
		dst = make([]float64, e.data.rows())
	}
	e.meter.evals++
	runRows(e.residual, x, e.data.columns, 0, len(dst), dst)
	return dst
}

func roundingNoise(d *dataset) float64 {
	sum := 0.0
	for i, y := range d.response() {
		sum += square(y * d.factors()[i])
	}
	return 1e-14 * math.Sqrt(sum)
}

// isTie reports whether two costs differ by no more than convergence and rounding explain.
func (e *evaluator) isTie(a, b float64) bool {
	a, b = math.Sqrt(a), math.Sqrt(b)
	return math.Abs(a-b) <= float64(1e-9*min(a, b))+e.noise
}

func (e *evaluator) isBetter(cost, than float64) bool { return cost < than && !e.isTie(cost, than) }
