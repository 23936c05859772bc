package funcs

import (
	"hash/fnv"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/soa"
)

// distinct leaves out F18 to F28, which repeat CEC functions.
func distinct() []entry {
	return slices.DeleteFunc(slices.Clone(catalog), func(e entry) bool { return e.CEC != 0 && e.ID[0] == 'F' })
}

// dimsFor returns those of dims that e can have, or its fixed dimension.
func dimsFor(e entry, dims ...int) []int {
	if e.FixedDim != 0 {
		return []int{e.FixedDim}
	}
	return slices.DeleteFunc(dims, func(dim int) bool { return e.checkDim(dim) != nil })
}

// pointsAround draws points within reach of centre. The padding is NaN.
func pointsAround(s *stream, rows int, centre []float64, reach float64) soa.Matrix {
	x := soa.NewMatrix(rows, len(centre))
	for i := range x.Data {
		x.Data[i] = math.NaN()
	}
	for i := range rows {
		for j, c := range centre {
			x.Row(i)[j] = c + s.between(-reach, reach)
		}
	}
	return x
}

func pointsInBox(s *stream, rows int, f *Function) soa.Matrix {
	centre := make([]float64, f.dim)
	for j := range centre {
		centre[j] = (f.Lower[j] + f.Upper[j]) / 2
	}
	return pointsAround(s, rows, centre, (f.Upper[0]-f.Lower[0])/2)
}

func evalAll(f *Function, x soa.Matrix, first int) []float64 {
	values := make([]float64, x.Rows)
	f.EvalBatch(values, x, first)
	return values
}

func withoutNoise(f *Function) *Function {
	f.noisy = false
	return f
}

// optimumOf returns a minimizer of New(e.ID, Options{Dim: dim}).
func optimumOf(e entry, dim int) []float64 {
	switch {
	case e.CEC != 0:
		return generate(e.CEC, dim, 0)[0].shift
	case e.formula == bird:
		return []float64{4.701043130249553, 3.15293850372493}
	case e.formula == easom:
		return []float64{math.Pi, math.Pi}
	case e.formula == himmelblau:
		return []float64{3, 2}
	}
	return make([]float64, dim)
}

func TestAgreesWithPlainFormulas(t *testing.T) {
	var s stream
	for _, e := range distinct() {
		for _, dim := range dimsFor(e, 1, 2, 5, 11, 30, 33, 100) {
			f, plain := withoutNoise(mustNew(t, e.ID, Options{Dim: dim})), plainFor(e, dim)
			// From next to the optimum, to so far outside the box that a composition's weights are all 0.
			for _, reach := range []float64{1e-9, 1e-3, 1, 5, 300} {
				x := pointsAround(&s, 11, optimumOf(e, dim), reach*e.Upper)
				for i, got := range evalAll(f, x, 0) {
					want := plain(x.Row(i))
					if got != want && !(math.Abs(got-want) <= 1e-10*math.Abs(want)+1e-13*float64(dim)) {
						t.Fatalf("%s, D = %d, reach %g: %v, want %v", e.ID, dim, reach, got, want)
					}
				}
			}
		}
	}
}

// Errors of 1e-8 decide a CEC run, so the value must be good to far less.
func TestAbsoluteAccuracyNearOptimum(t *testing.T) {
	var s stream
	for _, e := range distinct()[salomon:] {
		f, plain := mustNew(t, e.ID, Options{}), plainFor(e, 30)
		for _, reach := range []float64{1e-13, 1e-10, 1e-7} {
			x := pointsAround(&s, 8, optimumOf(e, 30), reach)
			for i, got := range evalAll(f, x, 0) {
				if want := plain(x.Row(i)); !(math.Abs(got-want) <= 2e-11) || got < f.Minimum-1e-12 {
					t.Errorf("%s, reach %g: %v, want %v", e.ID, reach, got, want)
				}
			}
		}
	}
}

// Tiny values must be right relative to their size, and those of Csendes need the sine of huge angles.
func TestRelativeAccuracyAtExtremes(t *testing.T) {
	var s stream
	for _, formula := range []formula{eggCrate, sphere, schwefel12, schwefel222, alpine1, csendes, quartic, griewank} {
		e := catalog[formula-1]
		f := withoutNoise(mustNew(t, e.ID, Options{}))
		for _, reach := range []float64{1e-300, 1e-60, 1e-40, 1e-12, 1e13, 1e40} {
			x := pointsAround(&s, 9, make([]float64, f.dim), reach)
			for i, got := range evalAll(f, x, 0) {
				if want := plainClassic[formula](x.Row(i)); got != want && !(math.Abs(got-want) <= 1e-13*want) {
					t.Errorf("%s, reach %g: %v, want %v", e.ID, reach, got, want)
				}
			}
		}
	}
}

func TestValueAtOptimum(t *testing.T) {
	slack := map[formula]float64{bird: 3e-14}
	rounding := map[formula]float64{ackley: 4.440892098500626e-16} // as in the paper's tables
	for _, e := range catalog {
		for _, dim := range dimsFor(e, 2, 7, 30, 49) {
			f := withoutNoise(mustNew(t, e.ID, Options{Dim: dim}))
			if got := f.Eval(optimumOf(e, dim)); !(math.Abs(got-f.Minimum-rounding[e.formula]) <= slack[e.formula]) {
				t.Errorf("%s, D = %d: %v, want %v", e.ID, dim, got, f.Minimum)
			}
		}
	}
}

func TestSchwefel222IsNeverNaN(t *testing.T) {
	f, x := mustNew(t, "F10", Options{Dim: 4000}), make([]float64, 4000)
	for j := range x {
		x[j] = []float64{64, 1.0 / 64}[j%2] // half the lanes overflow and half underflow
	}
	if got, want := f.Eval(x), 2000*(64+1.0/64)+1; got != want {
		t.Errorf("with a product of 1: %v, want %v", got, want)
	}
	x = slices.Repeat([]float64{100}, len(x))
	if got := f.Eval(x); !math.IsInf(got, 1) {
		t.Errorf("in a corner: %v, want +Inf", got)
	}
	x[len(x)-1] = 0
	if got := f.Eval(x); got != 399900 {
		t.Errorf("with one zero: %v, want 399900", got)
	}
}

func TestNaNInGivesNaNOut(t *testing.T) {
	kerneltest.EachBackend(t, func(t *testing.T) {
		for _, e := range distinct() {
			f := mustNew(t, e.ID, Options{})
			for j := range f.dim {
				x := slices.Clone(f.Upper)
				x[j] = math.NaN()
				if got := f.Eval(x); !math.IsNaN(got) {
					t.Fatalf("%s with NaN at %d: %v", e.ID, j, got)
				}
			}
		}
	})
}

func TestSameBitsInAnyBatchOnAnyBackend(t *testing.T) {
	var s stream
	for _, e := range distinct() {
		for _, dim := range dimsFor(e, 2, 7, 16, 33) {
			o := Options{Dim: dim, Translate: dim%2 == 1, NoiseSeed: 5}
			x := pointsInBox(&s, 41, mustNew(t, e.ID, o))
			x.Row(3)[0], x.Row(12)[1], x.Row(20)[0] = math.NaN(), math.Inf(-1), 1e100
			want := evalAll(mustNew(t, e.ID, o), x, 0)
			kerneltest.EachBackend(t, func(t *testing.T) {
				f := mustNew(t, e.ID, o)
				var alone, pieces []float64
				for i := range x.Rows {
					alone = append(alone, f.Eval(x.Row(i)))
				}
				for _, size := range []int{0, 1, 2, 3, 7, 8, 20} {
					pieces = append(pieces, evalAll(f, x.Slice(len(pieces), len(pieces)+size), len(pieces))...)
				}
				if !slices.EqualFunc(alone, want, kerneltest.Same) || !slices.EqualFunc(pieces, want, kerneltest.Same) {
					t.Errorf("%s, D = %d:\nalone     %v\nin pieces %v\nwant      %v", e.ID, dim, alone, pieces, want)
				}
			})
		}
	}
}

// The digest covers the offsets, the noise and the generated data. A build that
// fuses or reorders an operation changes it, and so would users' results.
func TestSameBitsInEveryBuild(t *testing.T) {
	var s stream
	digest := fnv.New64a()
	for _, e := range distinct() {
		for _, dim := range dimsFor(e, 10, 30) {
			f := mustNew(t, e.ID, Options{Dim: dim, Translate: true, Instance: 3, NoiseSeed: 4})
			for _, value := range evalAll(f, pointsInBox(&s, 40, f), 9) {
				digest.Write(strconv.AppendUint(nil, math.Float64bits(value), 16))
			}
		}
	}
	if got := digest.Sum64(); got != 0x4ab24d723a1ccabf {
		t.Errorf("digest is %#x", got)
	}
}

func TestTranslateMovesFunctionAndBoxTogether(t *testing.T) {
	var s stream
	for _, e := range distinct() {
		f := mustNew(t, e.ID, Options{})
		moved := mustNew(t, e.ID, Options{Translate: true})
		x := pointsInBox(&s, 8, f)
		want, width := evalAll(f, x, 0), e.Upper-e.Lower
		var offsets []float64
		for j := range f.dim {
			offset := moved.Lower[j] - f.Lower[j]
			if size := math.Abs(offset) / width; size < 0.75 || size > 1.5 || math.Abs(moved.Upper[j]-f.Upper[j]-offset) > 1e-12 {
				t.Fatalf("%s: variable %d moves to [%v, %v]", e.ID, j, moved.Lower[j], moved.Upper[j])
			}
			for i := range x.Rows {
				x.Row(i)[j] += offset
			}
			offsets = append(offsets, offset)
		}
		if slices.Min(offsets) > 0 || slices.Max(offsets) < 0 {
			t.Errorf("%s: the offsets have one sign: %v", e.ID, offsets)
		}
		for i, got := range evalAll(moved, x, 0) {
			if !(math.Abs(got-want[i]) <= 1e-9*math.Abs(want[i])) {
				t.Errorf("%s: %v, want %v", e.ID, got, want[i])
			}
		}
	}
}

func TestNoise(t *testing.T) {
	origin := soa.NewMatrix(10_000, 2)
	noise := evalAll(mustNew(t, "F15", Options{Dim: 2, NoiseSeed: 1}), origin, 0)
	other := evalAll(mustNew(t, "F15", Options{Dim: 2, NoiseSeed: 2}), origin, 0)
	slices.Sort(noise)
	for i, value := range noise {
		// Kolmogorov–Smirnov, at the level of 0.001.
		if value < 0 || value >= 1 || math.Abs(value-float64(i)/float64(len(noise))) > 0.0195 {
			t.Fatalf("value %d in order is %v", i, value)
		}
		if _, shared := slices.BinarySearch(noise, other[i]); shared {
			t.Fatalf("two seeds both give %v", other[i])
		}
	}
}

func TestConcurrentUse(t *testing.T) {
	var s stream
	for _, name := range []string{"F11", "F15", "cec22", "cec30"} {
		f := mustNew(t, name, Options{})
		x := pointsInBox(&s, 20, f)
		want := evalAll(f, x, 0)
		var group sync.WaitGroup
		for range 2*runtime.GOMAXPROCS(0) + 2 {
			group.Go(func() {
				for range 50 {
					if !slices.Equal(evalAll(f, x, 0), want) {
						t.Errorf("%s changes under concurrent use", name)
						return
					}
				}
			})
		}
		group.Wait()
	}
}

func TestEvaluationAllocatesNothing(t *testing.T) {
	var s stream
	var evaluations []func()
	for _, e := range distinct() {
		f := mustNew(t, e.ID, Options{})
		x, values := pointsInBox(&s, 50, f), make([]float64, 50)
		evaluations = append(evaluations, func() {
			f.EvalBatch(values, x, 0)
			f.Eval(x.Row(0))
		})
	}
	// Two collections would empty a sync.Pool.
	allocations := testing.AllocsPerRun(5, func() {
		runtime.GC()
		runtime.GC()
		for _, evaluate := range evaluations {
			evaluate()
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestHighDimension(t *testing.T) {
	var s stream
	for _, name := range []string{"F07", "F14", "F16", "cec12", "cec18"} {
		e, _ := lookUp(name)
		f := mustNew(t, name, Options{Dim: maxCECDim})
		x := pointsInBox(&s, 2, f)
		got := evalAll(f, x, 0)[1]
		if !(got > f.Minimum && got < math.Inf(1)) {
			t.Errorf("%s: %v", name, got)
		}
		if e.CEC == 0 && math.Abs(got/plainClassic[e.formula](x.Row(1))-1) > 1e-10 {
			t.Errorf("%s: %v, want %v", name, got, plainClassic[e.formula](x.Row(1)))
		}
	}
}

func TestWrongLengthPanicsWithTheCause(t *testing.T) {
	defer func() {
		if message, _ := recover().(string); !strings.Contains(message, "F06 takes 30 variables, not 3") {
			t.Errorf("panic with %q", message)
		}
	}()
	mustNew(t, "F06", Options{}).Eval(make([]float64, 3))
}
