// Package funcs has the benchmark functions: F01 to F28 of the AMPO paper, and
// the 30 of the CEC 2014 competition.
//
// A function gives the same bits for a point on every back end, alone or
// anywhere in a batch. Evaluating it allocates nothing.
package funcs

import (
	"cmp"
	"fmt"
	"sync/atomic"

	"github.com/ampo-go/ampo/soa"
)

// Function is a benchmark function in a given dimension. Make one with [New].
// It is safe for concurrent use.
type Function struct {
	// ID is "F01" to "F28" or "cec1" to "cec30", and Name is its usual name.
	ID, Name string

	// Lower and Upper bound each variable. Points outside can be evaluated too.
	Lower, Upper []float64

	// Minimum is the least value in the box, noise aside.
	Minimum float64

	// Data says where a CEC function's shifts and rotations come from:
	// "official" or "generated". It is empty for the others.
	Data string

	dim     int
	classic *classic // either this
	cec     *cec     // or this

	noisy    bool
	noiseKey stream
	evals    atomic.Int64
}

// Options select a function's variant. The zero value is the paper's.
type Options struct {
	// Dim is the number of variables. It defaults to 30, or to [Info.FixedDim].
	Dim int

	// Translate moves the function and its box together, so that the origin is
	// outside. Each variable moves up or down by a set distance, between 0.75
	// and 1.5 times its range.
	Translate bool

	// CEC is the official data of the CEC functions. Without it they use
	// generated data of the same structure.
	CEC *CECData

	// Instance selects the generated data.
	Instance uint64

	// NoiseSeed seeds the noise of F15.
	NoiseSeed uint64
}

const defaultDim = 30

// New returns the function with this ID or name, in any letter case.
func New(name string, o Options) (*Function, error) {
	e, err := lookUp(name)
	if err != nil {
		return nil, err
	}
	dim := cmp.Or(o.Dim, e.FixedDim, defaultDim)
	if err := e.checkDim(dim); err != nil {
		return nil, err
	}
	f := &Function{
		ID: e.ID, Name: e.Name, Minimum: e.Minimum,
		Lower: make([]float64, dim), Upper: make([]float64, dim),
		dim: dim, noisy: e.formula == quartic, noiseKey: newStream(o.NoiseSeed),
	}
	offsets := make([]float64, dim)
	if o.Translate {
		drawOffsets(offsets, e.Upper-e.Lower)
	}
	for j, offset := range offsets {
		f.Lower[j], f.Upper[j] = e.Lower+offset, e.Upper+offset
	}
	if e.CEC == 0 {
		f.classic = newClassic(e.formula, offsets)
		return f, nil
	}

	var placements []placement
	if o.CEC == nil {
		f.Data, placements = "generated", generate(e.CEC, dim, o.Instance)
	} else {
		f.Data = "official"
		if placements, err = o.CEC.placements(e.CEC, dim); err != nil {
			return nil, fmt.Errorf("%s in %d dimensions: %w", e.ID, dim, err)
		}
	}
	f.cec = newCEC(e.CEC, placements, offsets)
	return f, nil
}

// drawOffsets gives a variable the same offset whatever the dimension.
func drawOffsets(offsets []float64, width float64) {
	var s stream
	for j := range offsets {
		offsets[j] = s.between(0.75, 1.5) * width
		if s.next()>>63 == 0 {
			offsets[j] = -offsets[j]
		}
	}
}

// Eval returns the value at x. It panics if x has the wrong length.
// For F15's noise, the calls of Eval are numbered from 0.
func (f *Function) Eval(x []float64) float64 {
	f.mustTake(len(x))
	var number int64
	if f.noisy {
		number = f.evals.Add(1) - 1
	}
	var value [1]float64
	f.evalRows(value[:], x, number)
	return value[0]
}

// EvalBatch sets dst[i] to the value at row i of x, whose padding is ignored.
// Row i is evaluation first+i, which together with the seed fixes F15's noise.
// It panics if the rows have the wrong length or dst is too short.
func (f *Function) EvalBatch(dst []float64, x soa.Matrix, first int) {
	if x.Rows == 0 {
		return
	}
	f.mustTake(x.Cols)
	f.evalRows(dst[:x.Rows:len(dst)], x.Data[:x.Rows*soa.Pad(x.Cols):len(x.Data)], int64(first))
}

func (f *Function) mustTake(variables int) {
	if variables != f.dim {
		panic(fmt.Sprintf("funcs: %s takes %d variables, not %d", f.ID, f.dim, variables))
	}
}

// evalRows takes padded rows, of which the last may lack its padding. From here
// down, a call through an interface or a func value would move dst to the heap.
func (f *Function) evalRows(dst, x []float64, first int64) {
	if f.cec != nil {
		f.cec.eval(dst, x)
		return
	}
	f.classic.eval(dst, x)
	if f.noisy {
		noise := f.noiseKey.skip(uint64(first))
		for i := range dst {
			dst[i] += noise.uniform()
		}
	}
}
