package ampo_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/refdata"
	"github.com/ampo-go/ampo/internal/testproblems"
	"github.com/ampo-go/ampo/internal/testproblems/cec2006"
	"github.com/ampo-go/ampo/internal/testproblems/nist"
	"github.com/ampo-go/ampo/internal/testproblems/samples"
	"github.com/ampo-go/ampo/internal/testproblems/yardstick"
)

func posed(p testproblems.Problem, o ampo.Options) (ampo.Problem, ampo.Options) {
	if p.Start != nil {
		o.Start = [][]float64{p.Start}
	}
	return ampo.Problem{Lower: p.Lower, Upper: p.Upper, Integer: p.Integer, Func: p.Func, Constraints: p.Constraints, Equalities: p.Equalities}, o
}

// evalsToSolve returns the evaluations after which the best point solved the problem, or math.MaxInt.
func evalsToSolve(t *testing.T, p testproblems.Problem, seed uint64, budget int) int {
	t.Helper()
	problem, o := posed(p, ampo.Options{Seed: seed, MaxEvals: budget})
	o.Observer = func(progress *ampo.Progress) bool { return progress.Improved && p.Solved(progress.X) }
	if r := solve(t, problem, o); r.Reason == ampo.Stopped {
		return r.Evals
	}
	return math.MaxInt
}

// solvedRuns counts the runs, with seeds from 1, that solve the problem.
func solvedRuns(t *testing.T, p testproblems.Problem, runs, budget int) (solved int) {
	t.Helper()
	for seed := range uint64(runs) {
		if evalsToSolve(t, p, seed+1, budget) < math.MaxInt {
			solved++
		}
	}
	return solved
}

// countingRepeats counts the calls of the objective at a point that it has had before.
func countingRepeats(p ampo.Problem, repeats *int) ampo.Problem {
	f, seen := p.Func, map[[4]float64]bool{}
	p.Func = func(x []float64) float64 {
		var key [4]float64
		if copy(key[:], x); seen[key] {
			*repeats++
		}
		seen[key] = true
		return f(x)
	}
	return p
}

func TestUsersProblemsAreSolvedWithoutRepeats(t *testing.T) {
	for _, s := range samples.All() {
		solved, repeats, evals := 0, 0, 0
		for seed := range uint64(10) {
			p, o := posed(s.Problem, ampo.Options{Seed: seed + 1, MaxEvals: s.Budget})
			r := solve(t, countingRepeats(p, &repeats), o)
			if evals += r.Evals; s.Solved(r.X) {
				solved++
			}
		}
		if t.Logf("%s: %d of 10 solved, %.2f%% repeats", s.Name, solved, 100*float64(repeats)/float64(evals)); solved < 9 || 50*repeats >= evals {
			t.Fail()
		}
	}
}

func TestNISTAsPlainSumsOfSquares(t *testing.T) {
	sets, err := nist.Load(refdata.Path(t, "nist"))
	if err != nil {
		t.Fatal(err)
	}
	const runs = 3
	for start, least := range map[int]float64{1: 0.95, 2: 0.96} {
		solved := 0
		for _, set := range sets {
			solved += solvedRuns(t, set.Problem(start), runs, 2000*set.Dim())
		}
		if t.Logf("start %d: %d of %d runs", start, solved, runs*len(sets)); float64(solved) < least*float64(runs*len(sets)) {
			t.Fail()
		}
	}
}

func inCube(dim int, lower, upper float64, f func([]float64) float64) testproblems.Problem {
	p := cube(dim, lower, upper, f)
	return testproblems.Problem{Lower: p.Lower, Upper: p.Upper, Func: f, Tolerance: 1e-8}
}

func TestSmoothProblemsTakeFewEvaluations(t *testing.T) {
	quadratic := func(x []float64) (sum float64) {
		for j, v := range x {
			sum += float64(j+1) * square(v-2+float64(j%4))
		}
		return sum
	}
	for _, c := range []struct {
		name      string
		f         func([]float64) float64
		dim, most int
	}{
		{"quadratic", quadratic, 1, 20}, {"quadratic", quadratic, 2, 30}, {"quadratic", quadratic, 5, 60},
		{"quadratic", quadratic, 20, 210}, {"quadratic", quadratic, 400, 4010},
		{"Rosenbrock", bananas, 2, 150}, {"Rosenbrock", bananas, 10, 1200},
	} {
		for _, withStart := range []bool{false, true} {
			var evals []int
			for seed := range uint64(21) {
				p, random := inCube(c.dim, -3, 6, c.f), rand.New(rand.NewPCG(seed, 1))
				for j := 0; withStart && j < c.dim; j++ {
					p.Start = append(p.Start, 9*random.Float64()-3)
				}
				evals = append(evals, evalsToSolve(t, p, seed, 10_000*c.dim))
			}
			slices.Sort(evals)
			if t.Logf("%s, D = %d, start point %v: median %d", c.name, c.dim, withStart, evals[10]); evals[10] > c.most {
				t.Fail()
			}
		}
	}
}

func TestAConvergingRunIsNotCutOff(t *testing.T) {
	const dim = 20
	for name, f := range map[string]func(z []float64) float64{
		"Rosenbrock": func(z []float64) float64 { floats.AddConst(1, z); return bananas(z) },
		"bent cigar": func(z []float64) float64 { return square(z[0]) + 1e6*floats.Dot(z[1:], z[1:]) },
	} {
		solved := 0
		for seed := range uint64(10) {
			solved += solvedRuns(t, inCube(dim, -5, 5, rotated(dim, seed, f)), 1, 1000*dim)
		}
		if t.Logf("%s: %d of 10", name, solved); solved < 9 {
			t.Fail()
		}
	}
}

// missedOfCEC2006 lists the problems of CEC 2006 that some of ten runs miss. Nobody has a feasible point of g20.
func missedOfCEC2006(t *testing.T, budget int) (missed []string) {
	for _, p := range cec2006.All() {
		for seed := range uint64(10) {
			if p.Name == "g20" || evalsToSolve(t, p, seed+1, budget) == math.MaxInt {
				missed = append(missed, p.Name)
				break
			}
		}
	}
	t.Logf("%d evaluations: %d of 24 in every run; not %v", budget, 24-len(missed), missed)
	return missed
}

func TestCEC2006WithASmallBudget(t *testing.T) {
	if len(missedOfCEC2006(t, 20_000)) > 24-18 {
		t.Fail()
	}
}

// This is the quick gate on quality. `make yardstick` measures the other half against the peers.
func TestTheYardsticksTuningHalfKeepsItsProfile(t *testing.T) {
	const seeds = 4
	var evals []float64
	for seed := range uint64(seeds) {
		for _, p := range yardstick.Tuning(seed) {
			evals = append(evals, float64(evalsToSolve(t, p, seed, 10_000*p.Dim()))/float64(p.Dim()))
		}
	}
	for perDim, least := range map[float64]float64{20: 0.27, 100: 0.62, 1000: 0.84, 10_000: 0.96} {
		share := float64(floats.Count(func(v float64) bool { return v <= perDim }, evals)) / float64(len(evals))
		if t.Logf("%v·D: %.3f", perDim, share); share < least {
			t.Fail()
		}
	}
}

func TestAStartPointIsRefinedAndTheRestOfTheBoxIsSearched(t *testing.T) {
	// The start lies in a narrow well, which is not the deepest.
	p := cube(3, -10, 10, func(x []float64) float64 {
		return min(1+1e4*floats.Distance(x, []float64{7, 7, 7}, 2), square(floats.Distance(x, []float64{-6, 5, -8}, 2)))
	})
	o := ampo.Options{Start: [][]float64{{7.001, 7, 6.999}}, MaxEvals: 60}
	if r := solve(t, p, o); !(r.F < 2) {
		t.Errorf("after 60 evaluations: got %+v", r)
	}
	o.MaxEvals = 3000
	if r := solve(t, p, o); r.F > 1e-12 {
		t.Errorf("after 3,000 evaluations: got %+v", r)
	}
}

func TestAnswersOfEitherSignAndAnyMagnitudeInAFarTooWideBox(t *testing.T) {
	for _, answer := range [][]float64{{-3e-5, 40}, {2e3, -0.07}, {-0.4, -0.002}} {
		// It is flat unless both variables are within a few times their answers.
		well := inCube(2, -1e6, 1e6, func(x []float64) float64 {
			return 1 - math.Exp(-square(x[0]/answer[0]-1)-square(x[1]/answer[1]-1))
		})
		if solved := solvedRuns(t, well, 10, 20_000); solved < 9 {
			t.Errorf("%v: %d of 10", answer, solved)
		}
	}
}

func TestValuesWithFewDigitsAreStillModelled(t *testing.T) {
	for name, round := range map[string]func(float64) float64{
		"float32": func(v float64) float64 { return float64(float32(v)) },
		"printed": func(v float64) (read float64) { _, _ = fmt.Sscan(fmt.Sprintf("%.6g", v), &read); return read },
	} {
		var evals []int
		for seed := range uint64(11) {
			f := rotated(6, seed, func(z []float64) (sum float64) {
				for _, v := range z {
					sum = 3*sum + v*v
				}
				return sum
			})
			p := inCube(6, -5, 5, func(x []float64) float64 { return round(f(x)+3) - 3 })
			p.Tolerance = 1e-4
			evals = append(evals, evalsToSolve(t, p, seed, 60_000))
		}
		slices.Sort(evals)
		if t.Logf("%s: median %d", name, evals[5]); evals[5] > 600 {
			t.Fail()
		}
	}
}

func TestUnderNoiseAVariableThatStartsAtZeroStillMoves(t *testing.T) {
	solved := 0
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 3))
		p := cube(4, -8, 8, func(x []float64) float64 { return bowl(x) + 0.01*random.NormFloat64() })
		if r := solve(t, p, ampo.Options{Seed: seed, MaxEvals: 600, Start: [][]float64{make([]float64, 4)}}); bowl(r.X) < 0.05 {
			solved++
		}
	}
	if solved < 9 {
		t.Errorf("%d of 10", solved)
	}
}

func TestAStartOfNearlyZeroSaysNothingOfTheScale(t *testing.T) {
	p := inCube(3, -5, 5, bananas)
	p.Start = []float64{1e-40, -1e-200, 1e-25}
	if evals := evalsToSolve(t, p, 1, 10_000); evals > 300 {
		t.Errorf("%d evaluations", evals)
	}
}

func TestALargeMinBatchLeavesRoomForEverySearch(t *testing.T) {
	kinked := cube(6, -50, 50, func(x []float64) (sum float64) {
		for j, v := range x {
			sum += math.Abs(v - float64(j) - x[0]/3)
		}
		return sum
	})
	for seed := range uint64(5) {
		if r := solve(t, kinked, ampo.Options{Seed: seed, MinBatch: 200, MaxEvals: 30_000}); r.F > 1e-4 {
			t.Errorf("seed %d: f = %v", seed, r.F)
		}
	}
}
