//go:build long

package ampo_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/benchproblem"
	"github.com/ampo-go/ampo/internal/refdata"
	"github.com/ampo-go/ampo/internal/rivals"
	"github.com/ampo-go/ampo/internal/stats"
	"github.com/ampo-go/ampo/parallel"
)

func function(t *testing.T, name string, o funcs.Options) *funcs.Function {
	f, err := funcs.New(name, o)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func officialData(t *testing.T) *funcs.CECData {
	data, err := funcs.OpenCECData(refdata.Path(t, "cec2014/input_data"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// repeat returns the errors of runs with the seeds from 1.
func repeat(t *testing.T, runs int, run func(seed uint64) (float64, error)) []float64 {
	errors, pool := make([]float64, runs), parallel.NewPool(4)
	defer pool.Close()
	if err := pool.Run(runs, 1, func(_, from, to int) (err error) {
		for i := from; i < to && err == nil; i++ {
			errors[i], err = run(uint64(i + 1))
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return errors
}

func errorsOf(t *testing.T, f *funcs.Function, runs int, o ampo.Options) []float64 {
	return repeat(t, runs, func(seed uint64) (float64, error) {
		o := o
		o.Seed = seed
		r, err := ampo.Minimize(t.Context(), benchproblem.New(f), o)
		return r.F - f.Minimum, err
	})
}

func TestAheadOfLSHADEOnCEC2014(t *testing.T) {
	competition, err := rivals.ReadFile(refdata.Path(t, "cec2014/competition_D30.csv"), 51)
	if err != nil {
		t.Fatal(err)
	}
	data, verdicts := officialData(t), map[int][]string{}
	for k := 1; k <= 30; k++ {
		f := function(t, fmt.Sprint("cec", k), funcs.Options{Translate: true, CEC: data})
		errors := errorsOf(t, f, 51, ampo.Options{Target: new(f.Minimum + 1e-9)})
		verdict, _ := competition.Verdict(rivals.Sample{Function: f.ID, Errors: errors}, "L-SHADE", 1e-8)
		t.Logf("%s: mean %.4g, verdict %d", f.ID, stats.Summarize(errors).Mean, verdict)
		verdicts[verdict] = append(verdicts[verdict], f.ID)
	}
	wins, losses := verdicts[-1], verdicts[1]
	if t.Logf("%d wins, and losses on %v", len(wins), losses); len(wins) < 17 || len(losses) > 2 {
		t.Fail()
	}
}

func TestCEC2006WithTheCompetitionsBudget(t *testing.T) {
	if len(missedOfCEC2006(t, 500_000)) > 24-22 {
		t.Fail()
	}
}

func TestTranslatedClassicFunctionsAreSolved(t *testing.T) {
	for _, k := range []int{6, 7, 8, 9, 10, 11, 12, 13, 14, 16} {
		f := function(t, fmt.Sprintf("F%02d", k), funcs.Options{Translate: true})
		s := stats.Summarize(errorsOf(t, f, 31, ampo.Options{}))
		if t.Logf("%s: median %.2g, worst %.2g", f.ID, s.Median, s.Max); s.Median > 1e-8 {
			t.Fail()
		}
	}
}

func TestNoWorseThanPaperModeAtTheOrigin(t *testing.T) {
	for k := 1; k <= 17; k++ {
		f, margin := function(t, fmt.Sprintf("F%02d", k), funcs.Options{}), 1e-8
		if k == 15 {
			margin = 1e-3 // a thousandth of its noise
		}
		ours := stats.Summarize(errorsOf(t, f, 31, ampo.Options{})).Mean
		paper := stats.Summarize(errorsOf(t, f, 31, ampo.Options{Mode: ampo.Paper})).Mean
		if t.Logf("%s: mean %.2g against %.2g", f.ID, ours, paper); ours > paper+margin {
			t.Fail()
		}
	}
}

// gonumError runs CmaEsChol, which knows no bounds, on the box scaled to the unit
// cube. It starts as we do; points outside are clamped and pay for their distance.
func gonumError(f *funcs.Function, budget int, seed uint64) (float64, error) {
	random, start, best := rand.New(rand.NewPCG(seed, 1)), make([]float64, len(f.Lower)), []float64{}
	for j := range start {
		start[j] = 0.25 + random.Float64()/2
	}
	objective := func(u []float64) float64 {
		x, outside := make([]float64, len(u)), 0.0
		for j, v := range u {
			inside := min(max(v, 0), 1)
			x[j], outside = f.Lower[j]+inside*(f.Upper[j]-f.Lower[j]), outside+(v-inside)*(v-inside)
		}
		value := f.Eval(x)
		best = append(best, value)
		return value * (1 + outside)
	}
	// InitStepSize alone leaves the first generation a whole box wide.
	var spread mat.Cholesky
	spread.Factorize(mat.NewDiagDense(len(start), slices.Repeat([]float64{0.2 * 0.2}, len(start))))
	_, err := optimize.Minimize(optimize.Problem{Func: objective}, start,
		&optimize.Settings{FuncEvaluations: budget, Converger: optimize.NeverTerminate{}},
		&optimize.CmaEsChol{InitStepSize: 0.2, InitCholesky: &spread, Src: random})
	return slices.Min(best) - f.Minimum, err
}

func TestAheadOfGonumOnSmallBudgets(t *testing.T) {
	data := officialData(t)
	for _, budget := range []int{1000, 10_000} {
		var wins, losses []string
		for k := 1; k <= 30; k++ {
			f := function(t, fmt.Sprint("cec", k), funcs.Options{Dim: 10, Translate: true, CEC: data})
			ours := stats.Coarsen(errorsOf(t, f, 31, ampo.Options{MaxEvals: budget}), 1e-8)
			theirs := stats.Coarsen(repeat(t, 31, func(seed uint64) (float64, error) { return gonumError(f, budget, seed) }), 1e-8)
			switch test := stats.RankSum(ours, theirs); {
			case test.P >= 0.05:
			case stats.Summarize(ours).Median < stats.Summarize(theirs).Median:
				wins = append(wins, f.ID)
			default:
				losses = append(losses, f.ID)
			}
		}
		if t.Logf("%d evaluations: %d wins, and losses on %v", budget, len(wins), losses); len(wins) <= len(losses) {
			t.Fail()
		}
	}
}
