package sqp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/drive"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/testproblems"
	"github.com/ampo-go/ampo/soa"
)

type (
	problem  = testproblems.Problem
	function = func([]float64) float64
)

// run is the search alone, from a problem's start point.
type run struct {
	*drive.Run
	search  *Search
	room, x soa.Matrix
	state   State
}

func newRun(p problem, minBatch int) *run {
	r := &run{Run: drive.New(p)}
	random := search.NewSource(p.Dim(), 1)
	random.Seed(1)
	r.search = New(r.Space, random, minBatch)
	r.room = soa.NewMatrix(r.search.MaxBatch(), p.Dim())
	start := r.Points(p.Start)
	outcome := r.Evaluate(start)
	r.search.Start(start.PaddedRow(0), outcome.F[0], outcome.ConstraintsAt(0))
	r.x = r.search.Ask(r.room)
	return r
}

func (r *run) step(t *testing.T, toBeat float64) {
	t.Helper()
	for i := range r.x.Rows {
		for j, v := range r.x.Row(i) {
			if !(r.Lower[j] <= v && v <= r.Upper[j]) {
				t.Fatalf("%v is outside the box", r.x.Row(i))
			}
		}
	}
	if r.state = r.search.Tell(r.x, r.Evaluate(r.x), toBeat); r.state == Running {
		r.x = r.search.Ask(r.room)
	}
}

func finish(t *testing.T, p problem) *run {
	t.Helper()
	r := newRun(p, 0)
	for r.state == Running && r.Evals < 200_000 {
		r.step(t, math.Inf(1))
	}
	return r
}

func within(reach float64, f function, start ...float64) problem {
	return problem{Lower: slices.Repeat([]float64{-reach}, len(start)), Upper: slices.Repeat([]float64{reach}, len(start)), Func: f, Start: start}
}

func square(v float64) float64 { return v * v }

func rosenbrock(x []float64) (sum float64) {
	for i, v := range x[1:] {
		sum += 100*square(v-square(x[i])) + square(1-x[i])
	}
	return sum
}

func bowl(x []float64) (sum float64) {
	for j, v := range x {
		sum += float64(1+j%9) * square(v-1)
	}
	return sum
}

// hs71 is problem 71 of Hock and Schittkowski, from its published start.
func hs71() problem {
	return problem{Lower: []float64{1, 1, 1, 1}, Upper: []float64{5, 5, 5, 5}, Start: []float64{1, 5, 5, 1}, Minimum: 17.0140011,
		Func:        func(x []float64) float64 { return x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2] },
		Constraints: []function{func(x []float64) float64 { return 25 - x[0]*x[1]*x[2]*x[3] }},
		Equalities:  []function{func(x []float64) float64 { return square(x[0]) + square(x[1]) + square(x[2]) + square(x[3]) - 40 }},
	}
}

// curvedValley has a prefactor that must fall by eight orders of magnitude while the rate makes up for it.
func curvedValley() problem {
	return within(100, func(x []float64) (sum float64) {
		for t := 10.0; t < 14; t++ {
			sum += square(x[0]*math.Exp(x[1]*t)/(1e-10*math.Exp(2*t)) - 1)
		}
		return sum
	}, 1e-2, 0.3)
}

func TestTheFirstStepSolvesASeparableQuadraticInAnyUnits(t *testing.T) {
	units := []float64{1e-9, 1, 1e7, -1e-3}
	r := newRun(within(1e9, func(x []float64) (sum float64) {
		for j, v := range x {
			sum += square(v/units[j] - 1)
		}
		return sum
	}, 3e-9, -2, 5e6, -4e-3), 0)
	r.step(t, math.Inf(1))
	if r.step(t, math.Inf(1)); r.Evals != 2*4+2 || r.Gap() > 1e-12 {
		t.Errorf("f = %v after %d evaluations", r.Gap(), r.Evals)
	}
}

func TestSmoothMinimaAreReachedAndRecognized(t *testing.T) {
	onBounds := within(5, rosenbrock, -1.2, 1)
	onBounds.Upper[0], onBounds.Minimum = 0.5, 0.25
	// Powell's example of the Maratos effect: a full step raises both the objective and the miss.
	maratos := within(5, func(x []float64) float64 { return 2*(square(x[0])+square(x[1])-1) - x[0] }, math.Cos(1), math.Sin(1))
	maratos.Equalities, maratos.Minimum = []function{func(x []float64) float64 { return square(x[0]) + square(x[1]) - 1 }}, -2e-4-math.Sqrt(1-1e-4)
	// At the start, the linearized constraints cannot be met inside the box.
	conflict := within(3, bowl, 0.05, 0.05)
	conflict.Constraints, conflict.Minimum = []function{func(x []float64) float64 { return 4 - square(x[0]) }}, 1
	conflict.Lower[0] = 0
	wall := within(5, func(x []float64) float64 { return x[0] + square(x[1]-1) + 0*math.Sqrt(x[0]) }, 2, 3)
	large := within(5, func(x []float64) (sum float64) {
		for i, v := range x[1:] {
			sum += square(v-x[i]) + square(square(v)-4)
		}
		return sum
	}, slices.Repeat([]float64{1, 4, 2.5}, 200)...)
	large.Upper[300], large.Minimum = 2, 0
	large.Start[300] = 1
	for name, c := range map[string]struct {
		p    problem
		most int
		gap  float64
	}{
		"Rosenbrock":        {within(5, rosenbrock, -1.2, 1), 250, 1e-20},
		"on a bound":        {onBounds, 150, 1e-14},
		"with constraints":  {hs71(), 100, 1e-6},
		"Maratos":           {maratos, 80, 1e-10},
		"conflict":          {conflict, 80, 1e-10},
		"curved valley":     {curvedValley(), 600, 1e-20},
		"next to no value":  {wall, 500, 1e-6},
		"in 600 dimensions": {large, 55_000, 1e-16},
	} {
		r := finish(t, c.p)
		if t.Logf("%s: %v after %d evaluations", name, r.Gap(), r.Evals); r.Gap() > c.gap || r.Evals > c.most || r.state != Converged && name != "next to no value" {
			t.Errorf("%s ends in state %d", name, r.state)
		}
	}
}

func TestItGivesWayQuicklyWhereNoModelFits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		f    function
		most int
	}{
		"plateau":  {func([]float64) float64 { return 3 }, 40},
		"no value": {func(x []float64) float64 { return math.Sqrt(-square(x[0]-2) - square(x[1]-3) - square(x[2]+1)) }, 40},
		"noise":    {func(x []float64) float64 { return bowl(x) + random.NormFloat64() }, 100},
		"stairs":   {func(x []float64) float64 { return math.Round(bowl(x) / 4) }, 150},
		"kink": {func(x []float64) float64 {
			return max(math.Abs(x[0]-x[1]), math.Abs(x[1]+x[2]), 3*math.Abs(x[2]-1)) + 1
		}, 500},
	} {
		r := finish(t, within(5, c.f, 2, 3, -1))
		if t.Logf("%s: %d evaluations", name, r.Evals); r.state != Stuck || r.Evals > c.most {
			t.Errorf("%s ends in state %d", name, r.state)
		}
	}
}

func TestARunThatCannotCatchUpEndsEarly(t *testing.T) {
	whole, r := finish(t, within(5, rosenbrock, -1.2, 1)), newRun(within(5, rosenbrock, -1.2, 1), 0)
	for r.state == Running {
		r.step(t, -1000)
	}
	if r.state != Outrun || r.Evals > whole.Evals/3 {
		t.Errorf("state %d after %d of %d evaluations", r.state, r.Evals, whole.Evals)
	}
}

func TestIntegersStayWhereTheyStart(t *testing.T) {
	p := within(5, bowl, 3, 3, 3)
	p.Integer = []bool{false, true, false}
	if r := finish(t, p); r.Best.X[1] != 3 || math.Abs(r.Gap()-8) > 1e-12 {
		t.Errorf("got %+v", r.Best)
	}
}

func TestSpareWorkersSaveRounds(t *testing.T) {
	rounds := func(minBatch int) (count int) {
		for r := newRun(within(5, rosenbrock, -1.2, 1, -1.2, 1), minBatch); r.Gap() > 1e-8; count++ {
			r.step(t, math.Inf(1))
		}
		return count
	}
	if one, many := rounds(1), rounds(16); many > one*3/4 {
		t.Errorf("%d rounds with 16 workers, and %d with one", many, one)
	}
}

func TestARunRestoredAfterEveryBatchAsksForTheSamePoints(t *testing.T) {
	rounded := within(5, func(x []float64) float64 { return float64(float32(rosenbrock(x) + 1)) }, -1.2, 1)
	for _, p := range []problem{hs71(), curvedValley(), rounded, within(5, rosenbrock, slices.Repeat([]float64{2}, 300)...), allocation(150)} {
		straight, restored := newRun(p, 0), newRun(p, 0)
		for straight.state == Running && straight.Evals < 10_000 {
			state, err := snapshot.Encode(restored.search.Visit)
			if restored.search = New(restored.Space, restored.search.random, 0); err == nil {
				err = snapshot.Decode(state, restored.search.Visit)
			}
			straight.step(t, math.Inf(1))
			if restored.step(t, math.Inf(1)); err != nil || restored.state != straight.state || !slices.Equal(restored.x.Data, straight.x.Data) {
				t.Fatalf("%d variables: the runs part after %d evaluations: %v", p.Dim(), straight.Evals, err)
			}
		}
	}
}
