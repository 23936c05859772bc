package study

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

func problemOf(id string, f func(x []float64) float64) Problem {
	return Problem{ID: id, Minimum: 5, New: func(uint64) (ampo.Problem, error) {
		return ampo.Problem{Lower: []float64{-4, -4, -4}, Upper: []float64{4, 4, 4}, Func: f}, nil
	}}
}

func bowl(x []float64) float64 {
	sum := 5.0
	for _, v := range x {
		sum += (v - 1) * (v - 1)
	}
	return sum
}

func smallPlan() Plan {
	return Plan{
		Problems: []Problem{problemOf("bowl", bowl), problemOf("funnel", func(x []float64) float64 { return 5 + math.Sqrt(bowl(x)-5) })},
		Variants: []Variant{
			{Name: "paper", Options: ampo.Options{Mode: ampo.Paper, MaxEvals: 1000}},
			{Name: "default", Options: ampo.Options{MaxEvals: 1000}},
		},
		Runs: 5, Seed: 7,
	}
}

func mustRun(t *testing.T, plan Plan) *Results {
	t.Helper()
	results, err := Run(t.Context(), plan)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func withoutTimes(r *Results) [][]Series {
	for _, row := range r.Series {
		for _, s := range row {
			for i := range s.Trials {
				s.Trials[i].Elapsed = 0
			}
		}
	}
	return r.Series
}

func TestWorkersDoNotChangeResults(t *testing.T) {
	plan := smallPlan()
	plan.Curves, plan.Behaviour, plan.Workers = true, true, 1
	plan.Seed = math.MaxUint64 - 1
	want := withoutTimes(mustRun(t, plan))
	for _, plan.Workers = range []int{0, 3, 100} {
		if got := withoutTimes(mustRun(t, plan)); !reflect.DeepEqual(got, want) {
			t.Errorf("%d workers gave other results than 1", plan.Workers)
		}
	}
}

func TestEachTrialIsASeededSolve(t *testing.T) {
	plan := smallPlan()
	plan.Curves, plan.Behaviour = true, true // observing must not change a run
	for i, row := range mustRun(t, plan).Series {
		for j, series := range row {
			if len(series.Trials) != plan.Runs {
				t.Fatalf("%d trials", len(series.Trials))
			}
			for k, trial := range series.Trials {
				problem, _ := plan.Problems[i].New(0)
				options := plan.Variants[j].Options
				options.Seed = plan.Seed + uint64(k)
				want, err := ampo.Minimize(t.Context(), problem, options)
				if err != nil || trial.Seed != options.Seed || trial.Error != want.F-5 || trial.Evals != want.Evals {
					t.Errorf("got %+v, want %+v, %v", trial, want, err)
				}
			}
		}
	}
}

func TestCurveFollowsTheMedianRun(t *testing.T) {
	plan := smallPlan()
	plan.Problems, plan.Variants = plan.Problems[1:], plan.Variants[:1]
	plan.Variants[0].Options.MaxEvals = 50_050
	if mustRun(t, plan).Series[0][0].Curve != nil {
		t.Error("got a curve that was not asked for")
	}
	plan.Problems[0] = problemOf("ridge", func(x []float64) float64 { return 5 + math.Abs(x[0]-x[1]-1) + 1e-9*bowl(x) })
	plan.Curves = true
	series := mustRun(t, plan).Series[0][0]
	curve := series.Curve
	if n := len(curve); n < maxSamples/2 || n > maxSamples {
		t.Fatalf("%d samples", n)
	}
	if last := curve[len(curve)-1]; curve[0].Evals != 50 || last.Evals != 50_050 || last.Error != series.Summary().Median {
		t.Errorf("from %+v to %+v, with a median of %v", curve[0], last, series.Summary().Median)
	}
	for i := 1; i < len(curve); i++ {
		if curve[i].Evals <= curve[i-1].Evals || curve[i].Error > curve[i-1].Error {
			t.Fatalf("%+v follows %+v", curve[i], curve[i-1])
		}
	}
}

func TestBehaviourAddsUp(t *testing.T) {
	plan := smallPlan()
	if mustRun(t, plan).Series[0][0].MeanBehaviour() != nil {
		t.Error("got behaviour that was not asked for")
	}
	plan.Behaviour = true
	b := mustRun(t, plan).Series[0][0].MeanBehaviour()
	var size, contribution float64
	for _, g := range b.Groups {
		size, contribution = size+g.Size, contribution+g.Contribution
	}
	if math.Abs(size-50) > 1e-9 || math.Abs(contribution-1) > 1e-9 || b.Groups[ampo.Global].Step <= 0 || b.ResetRate <= 0 || b.ResetRate >= 1 {
		t.Errorf("got %+v", b)
	}
}

func TestCancellingKeepsFinishedRuns(t *testing.T) {
	plan := smallPlan()
	whole := withoutTimes(mustRun(t, plan))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	plan.Workers = 1
	plan.Progress = func(finished, total int) {
		if finished == 7 && total == 20 {
			cancel()
		}
	}
	results, err := Run(ctx, plan)
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	want := [][]Series{{whole[0][0], {Trials: whole[0][1].Trials[:2]}}, {{}, {}}}
	if got := withoutTimes(results); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if standings := results.Standings(0); len(standings) != 2 || standings[0].Ties != 1 {
		t.Errorf("standings are %+v", standings)
	}
}

func TestFailedRunIsNamedAndOthersAreKept(t *testing.T) {
	plan := smallPlan()
	plan.Workers = 1
	plan.Problems[1] = problemOf("broken", func([]float64) float64 { panic("no licence") })
	results, err := Run(t.Context(), plan)
	if !errors.As(err, new(*ampo.PanicError)) || !strings.HasPrefix(err.Error(), "broken, paper, seed 7") {
		t.Fatalf("got %v", err)
	}
	if len(results.Series[0][1].Trials) != plan.Runs || len(results.Series[1][0].Trials) != 0 {
		t.Errorf("kept %+v", results.Series)
	}
}

func TestRunWithoutAFeasibleValueHasInfiniteError(t *testing.T) {
	plan := smallPlan()
	plan.Problems[0] = problemOf("void", func([]float64) float64 { return math.NaN() })
	plan.Problems[1].New = func(uint64) (ampo.Problem, error) {
		p, err := problemOf("", bowl).New(0)
		p.Constraints = append(p.Constraints, bowl)
		return p, err
	}
	for _, row := range mustRun(t, plan).Series {
		if s := row[0].Summary(); s.N != plan.Runs || !math.IsInf(s.Min, 1) {
			t.Errorf("got %+v", s)
		}
	}
}

func TestTargetEndsRuns(t *testing.T) {
	plan := smallPlan()
	plan.Problems[0].Target = new(6.0)
	for _, trial := range mustRun(t, plan).Series[0][0].Trials {
		if trial.Error > 1 || trial.Evals == 1000 {
			t.Errorf("got %+v", trial)
		}
	}
}

func TestInvalidPlans(t *testing.T) {
	for want, change := range map[string]func(*Plan){
		"needs a problem": func(p *Plan) { p.Problems = nil },
		"at least 1":      func(p *Plan) { p.Runs = 0 },
		"over the limit":  func(p *Plan) { p.Runs = math.MaxInt },
		"workers":         func(p *Plan) { p.Workers = -1 },
		"has no New":      func(p *Plan) { p.Problems[1].New = nil },
		"Checkpoint":      func(p *Plan) { p.Variants[1].Options.Checkpoint = "file" },
		"NewMigrating":    func(p *Plan) { p.Variants[0].Options.Params = &ampo.Params{Migrating: ampo.NewDE()} },
		"bowl, default":   func(p *Plan) { p.Variants[1].Options.MaxEvals = -1 },
	} {
		plan := smallPlan()
		change(&plan)
		if results, err := Run(t.Context(), plan); results != nil || !errors.Is(err, ampo.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func seriesOf(first, step float64) Series {
	var s Series
	for i := range 9 {
		s.Trials = append(s.Trials, Trial{Error: first + step*float64(i)})
	}
	return s
}

func TestStandings(t *testing.T) {
	results := Results{Series: [][]Series{
		{seriesOf(10, 1), seriesOf(0, 1)},
		{seriesOf(30, 1), seriesOf(1, 1)},
		{seriesOf(0, 1), seriesOf(50, 1)},
		{seriesOf(0, 0), seriesOf(1e-12, 1e-12)},
		{seriesOf(0, 0), {}},
	}}
	for resolution, want := range map[float64][]Standing{
		1e-8: {{Ties: 4, MeanRank: 1.625}, {Wins: 2, Ties: 1, Losses: 1, MeanRank: 1.375}},
		0:    {{Ties: 4, MeanRank: 1.5}, {Wins: 2, Losses: 2, MeanRank: 1.5}},
	} {
		want[0].SignedRank, want[1].SignedRank = Test{Same, 1}, Test{Same, 1}
		if got := results.Standings(resolution); !slices.Equal(got, want) {
			t.Errorf("resolution %g: got %+v, want %+v", resolution, got, want)
		}
	}
}
