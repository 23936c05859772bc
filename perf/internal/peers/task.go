// Package peers races ampo against other optimizers, on the same problems and
// budgets, one run at a time.
package peers

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/ampo-go/ampo/funcs"
)

const (
	dim    = 30
	budget = 10_000 * dim
)

// task is one run, the same for every contender.
type task struct {
	function     *funcs.Function
	plain        objective
	lower, upper []float64
	optimum      []float64
	// start is a random point, for the methods that must be given one.
	start   []float64
	seed    uint64
	budget  int
	timeCap time.Duration
}

func newTask(id string, seed uint64, timeCap time.Duration) (*task, error) {
	f, err := funcs.New(id, funcs.Options{Dim: dim})
	if err != nil {
		return nil, err
	}
	t := &task{function: f, plain: objectives[f.ID], lower: f.Lower, upper: f.Upper,
		seed: seed, budget: budget, timeCap: timeCap}
	random := rand.New(rand.NewPCG(seed, 0))
	for j := range dim {
		width := f.Upper[j] - f.Lower[j]
		t.optimum = append(t.optimum, f.Lower[j]+width/2)
		t.start = append(t.start, t.lower[j]+random.Float64()*width)
	}
	return t, nil
}

// checkObjective refuses a contender whose value at the start is not the built-in function's.
func (t *task) checkObjective(atStart float64) error {
	if want := t.function.Eval(t.start); !(math.Abs(atStart-want) <= 1e-9*want) {
		return fmt.Errorf("its %s is %v where the built-in one is %v", t.function.ID, atStart, want)
	}
	return nil
}

// outcome is how a run ended.
type outcome struct {
	evals   int
	seconds float64
}

// contender is an optimizer with its settings.
type contender struct {
	name string
	ours bool
	// uncharted ones are in the table only.
	uncharted bool
	solve     func(*task) (outcome, error)
}

// race gives each contender's outcomes, a run for each seed. They take turns
// within a seed, after a short run each that is not counted.
func race(contenders []contender, runs int, taskFor func(seed uint64) (*task, error)) ([][]outcome, error) {
	outcomes := make([][]outcome, len(contenders))
	for seed := range uint64(runs) + 1 {
		t, err := taskFor(seed)
		if err != nil {
			return nil, err
		}
		warmUp := seed == 0
		if warmUp {
			t.budget = 1000
		}
		for i, c := range contenders {
			runtime.GC() // so that nobody pays for the garbage of the one before
			o, err := c.solve(t)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", c.name, err)
			}
			if !warmUp {
				outcomes[i] = append(outcomes[i], o)
			}
		}
	}
	return outcomes, nil
}
