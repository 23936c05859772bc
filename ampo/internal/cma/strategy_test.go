package cma

import (
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

func TestOnlyTheOrderOfCostsMatters(t *testing.T) {
	const n = 6
	f := rotatedQuadratic(n, 1, ellipsoid).at
	plain := newRun(cube(n), 9, 1)
	plain.advance(f, 150)
	for name, g := range map[string]objective{
		"log":        func(x []float64) float64 { return math.Log(f(x)) },
		"cube":       func(x []float64) float64 { return math.Pow(f(x), 3) },
		"reciprocal": func(x []float64) float64 { return -1 / f(x) },
	} {
		r := newRun(cube(n), 9, 1)
		r.advance(g, 150)
		if !slices.Equal(r.x.Data, plain.x.Data) {
			t.Errorf("the %s of the function leads to other points", name)
		}
	}
}

// Powers of two change no rounding.
func TestUnitsDoNotMatter(t *testing.T) {
	units := []float64{0x1p-30, 1, 0x1p40}
	space := search.NewSpace([]float64{-5 * units[0], -5, -5 * units[2]}, []float64{5 * units[0], 5, 5 * units[2]})
	inUnits := func(x []float64) []float64 { return []float64{x[0] / units[0], x[1], x[2] / units[2]} }
	f := rotatedQuadratic(3, 1, ellipsoid).at
	plain, scaled := newRun(cube(3), 7, 1), newRun(space, 7, 1)
	plain.advance(f, 80)
	scaled.advance(func(x []float64) float64 { return f(inUnits(x)) }, 80)
	if got := inUnits(scaled.x.Row(0)); !slices.Equal(got, plain.x.Row(0)) {
		t.Errorf("in other units the run reaches %v, want %v", got, plain.x.Row(0))
	}
}

func TestARestartForgetsTheRunBefore(t *testing.T) {
	const n = 6
	f := rotatedQuadratic(n, 1, ellipsoid).at
	fresh, reused := newRun(cube(n), 9, 1), newRun(cube(n), 9, 2)
	reused.evalsTo(t, f, 1e-8)
	reused.random.Seed(1)
	reused.Start(9, nil, GlobalSigma)
	fresh.advance(f, 50)
	reused.advance(f, 50)
	if !slices.Equal(save(t, fresh).Data, save(t, reused).Data) {
		t.Error("the restarted run differs from a new one")
	}
}

func (r *run) visit(c *snapshot.Codec) {
	r.random.Visit(c)
	r.Visit(c)
	c.Matrix(r.x)
}

func save(t *testing.T, r *run) snapshot.Payload {
	t.Helper()
	state, err := snapshot.Encode(r.visit)
	if err != nil {
		t.Fatal(err)
	}
	return state
}

func TestARestoredRunGoesOnWithTheSameBits(t *testing.T) {
	for _, n := range []int{5, MaxCorrelated + 1} {
		for _, generations := range []int{0, 1, 41} {
			f := separableEllipsoid(n)
			original, restored := newRun(cube(n), 12, 1), newRun(cube(n), 12, 2)
			original.advance(f, generations)
			original.Ask(original.x)
			if err := snapshot.Decode(save(t, original), restored.visit); err != nil {
				t.Fatal(err)
			}
			for _, r := range []*run{original, restored} {
				r.tell(f)
				r.advance(f, 30)
			}
			if !slices.Equal(save(t, original).Data, save(t, restored).Data) {
				t.Errorf("%d variables: the run saved after %d generations goes on differently", n, generations)
			}
		}
	}
}
