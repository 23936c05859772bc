package ampo_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

// policed fails the test when a point lies outside the box.
func policed(t *testing.T, p ampo.Problem) ampo.Problem {
	f := p.Func
	p.Func = func(x []float64) float64 {
		for j, v := range x {
			if !(p.Lower[j] <= v && v <= p.Upper[j]) {
				t.Fatalf("coordinate %d is %v, outside [%v, %v]", j, v, p.Lower[j], p.Upper[j])
			}
		}
		return f(x)
	}
	return p
}

func TestFixedCoordinatesAreExact(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		r := solve(t, policed(t, ampo.Problem{Lower: []float64{-5, 0.1, -5}, Upper: []float64{5, 0.1, 5}, Func: bowl}), o)
		if math.Abs(r.X[2]-1.25) > 1e-6 {
			t.Errorf("one fixed coordinate: got %+v", r)
		}
		if r := solve(t, policed(t, cube(3, 0.3, 0.3, bowl)), o); r.F != bowl([]float64{0.3, 0.3, 0.3}) {
			t.Errorf("all fixed: got %+v", r)
		}
	})
}

func TestOptimumOnAFaceOrInACorner(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		if r := solve(t, policed(t, cube(5, -3, 7, func(x []float64) float64 { return x[1] })), o); r.F != -3 {
			t.Errorf("on a face: f = %v", r.F)
		}
		if r := solve(t, policed(t, cube(10, 2, 7, bowl)), o); r.F > 5.625+1e-9 {
			t.Errorf("in a corner: f = %v", r.F)
		}
	})
}

func TestOneDimension(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		if r := solve(t, policed(t, cube(1, -5, 5, ridges)), o); math.Abs(r.X[0]-1.3) > 1e-8 {
			t.Errorf("got %+v", r)
		}
	})
}

func TestExtremeBoxesStayFinite(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		for _, b := range [][2]float64{{-8e307, 8e307}, {1e308, math.MaxFloat64}, {1e-300, 3e-300}, {0, 1e-320}, {1, 1 + 0x1p-52}} {
			width := b[1] - b[0]
			p := cube(3, b[0], b[1], func(x []float64) float64 { return math.Abs((x[0]-b[0])/width - 1) })
			if r := solve(t, policed(t, p), o); r.F > 1e-3 {
				t.Errorf("in %v, f = %v", b, r.F)
			}
		}
	})
}

func TestLongRunsAfterConvergenceMeetNoSubnormalNumbers(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals = 600_000
		subnormals := 0
		r := solve(t, policed(t, cube(2, -5, 5, func(x []float64) float64 {
			if v := math.Abs(x[0]); 0 < v && v < 0x1p-1022 {
				subnormals++
			}
			return math.Abs(x[0]) + math.Abs(x[1])
		})), o)
		if r.F > 1e-100 || subnormals > 0 {
			t.Errorf("f = %v, and %d subnormal coordinates", r.F, subnormals)
		}
	})
}

func TestStartPointsComeFirstAndAreNeverBeaten(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		needle := []float64{5, -5, 0.123}
		var first [][]float64
		p := cube(3, -5, 5, func(x []float64) float64 {
			if len(first) < len(o.Start) {
				first = append(first, slices.Clone(x))
			}
			if slices.Equal(x, needle) {
				return -1
			}
			return bowl(x)
		})
		for _, count := range []int{0, 1, 500} {
			first, o.Start = nil, append(slices.Repeat([][]float64{{1.25, 1.25, 1.25}}, count), needle)
			if r := solve(t, p, o); r.F != -1 || !slices.EqualFunc(first, o.Start, slices.Equal) {
				t.Errorf("%d start points: got %+v", len(o.Start), r)
			}
		}
	})
}

func TestBadInputIsRefusedBeforeAnyEvaluation(t *testing.T) {
	withParams := func(o *ampo.Options) *ampo.Params {
		o.Mode, o.Params = ampo.Paper, ampo.DefaultParams()
		return o.Params
	}
	for want, spoil := range map[string]func(p *ampo.Problem, o *ampo.Options){
		"+Inf] of coordinate 1 are not finite": func(p *ampo.Problem, _ *ampo.Options) { p.Upper[1] = math.Inf(1) },
		"coordinate 2 are not finite":          func(p *ampo.Problem, _ *ampo.Options) { p.Lower[2] = math.NaN() },
		"coordinate 1 are crossed":             func(p *ampo.Problem, _ *ampo.Options) { p.Lower[1] = 6 },
		"coordinate 2 lacks one":               func(p *ampo.Problem, _ *ampo.Options) { p.Upper = p.Upper[:2] },
		"empty":                                func(p *ampo.Problem, _ *ampo.Options) { p.Lower, p.Upper = nil, nil },
		"coordinate 0 are so far apart":        func(p *ampo.Problem, _ *ampo.Options) { p.Lower[0], p.Upper[0] = -1e308, 1e308 },
		"limit of 100000":                      func(p *ampo.Problem, _ *ampo.Options) { *p = cube(100_001, 0, 1, p.Func) },
		"no objective":                         func(p *ampo.Problem, _ *ampo.Options) { p.Func = nil },
		"two objectives":                       func(p *ampo.Problem, _ *ampo.Options) { p.Batch = inBatch(*p).Batch },
		"Constraints[0] is nil":                func(p *ampo.Problem, _ *ampo.Options) { p.Constraints = append(p.Constraints, nil) },
		"need Batch":                           func(p *ampo.Problem, _ *ampo.Options) { p.BatchEqualities = 1 },
		"equality tolerance":                   func(p *ampo.Problem, _ *ampo.Options) { p.EqualityTolerance = -1 },
		"Integer has 1 entries":                func(p *ampo.Problem, _ *ampo.Options) { p.Integer = []bool{true} },
		"coordinate 1 hold no integer": func(p *ampo.Problem, _ *ampo.Options) {
			p.Lower[1], p.Upper[1], p.Integer = 0.2, 0.8, []bool{false, true, false}
		},
		"Log has 2 entries":                   func(p *ampo.Problem, _ *ampo.Options) { p.Log = []bool{true, true} },
		"coordinate 2 hold 0":                 func(p *ampo.Problem, _ *ampo.Options) { p.Log = []bool{false, false, true} },
		"start point 0 has 1 coordinates":     func(_ *ampo.Problem, o *ampo.Options) { o.Start = [][]float64{{0}} },
		"start point 0 has 9 at coordinate 1": func(_ *ampo.Problem, o *ampo.Options) { o.Start = [][]float64{{0, 9, 0}} },
		"budget of -1":                        func(_ *ampo.Problem, o *ampo.Options) { o.MaxEvals = -1 },
		"-2 workers":                          func(_ *ampo.Problem, o *ampo.Options) { o.Workers = -2 },
		"unknown mode":                        func(_ *ampo.Problem, o *ampo.Options) { o.Mode = 9 },
		"target is NaN":                       func(_ *ampo.Problem, o *ampo.Options) { o.Target = new(math.NaN()) },
		"past the limit":                      func(_ *ampo.Problem, o *ampo.Options) { o.MinBatch = math.MaxInt },
		"Params are for Paper":                func(_ *ampo.Problem, o *ampo.Options) { o.Params = ampo.DefaultParams() },
		"the minimum is 8":                    func(_ *ampo.Problem, o *ampo.Options) { withParams(o).Population = 7 },
		"leaves no room":                      func(_ *ampo.Problem, o *ampo.Options) { withParams(o).PartitionRate = 1 },
		"Decay (γ) is 1.5":                    func(_ *ampo.Problem, o *ampo.Options) { withParams(o).Decay = 1.5 },
	} {
		p, o := cube(3, -5, 5, func([]float64) float64 { t.Error("evaluated"); return 0 }), ampo.Options{}
		spoil(&p, &o)
		if _, err := ampo.Minimize(t.Context(), p, o); !errors.Is(err, ampo.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
