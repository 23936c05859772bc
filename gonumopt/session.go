package gonumopt

import (
	"math"

	"gonum.org/v1/gonum/optimize"

	"github.com/ampo-go/ampo/ampo"
)

// session speaks gonum's protocol for one run. No more than len(tasks) tasks are
// ever out, so a send never blocks.
type session struct {
	operation chan<- optimize.Task
	result    <-chan optimize.Task
	tasks     []optimize.Task

	bestX []float64
	bestF float64
	// unreported is set while gonum's last report is not the best point and value.
	unreported bool
}

// iterate runs until the solver is done or gonum ends the run.
func (s *session) iterate(solver *ampo.AskTell) (endedByGonum bool, err error) {
	for iteration := 1; !solver.Done(); iteration++ {
		batch, err := solver.Ask()
		if err != nil {
			return false, err
		}
		if !s.evaluate(batch) {
			return true, nil
		}
		if err := solver.Tell(batch.F); err != nil {
			return false, err
		}
		if !s.endIteration(iteration) {
			return true, nil
		}
	}
	return false, nil
}

// evaluate fills in b.F, and reports whether the run goes on. If not, it keeps the rows that have a value.
func (s *session) evaluate(b *ampo.Batch) (goesOn bool) {
	next, missing := 0, b.X.Rows
	send := func(location *optimize.Location) {
		if next < b.X.Rows {
			copy(location.X, b.X.Row(next))
			s.operation <- optimize.Task{ID: next, Op: optimize.FuncEvaluation, Location: location}
			next++
		}
	}
	for _, task := range s.tasks {
		send(task.Location)
	}
	for goesOn = true; missing > 0; {
		// Once gonum has ended the run, the evaluations under way arrive and the channel closes.
		task, open := <-s.result
		if !open {
			break
		}
		if task.Op == optimize.PostIteration {
			goesOn = false
			continue
		}
		b.F[task.ID] = task.F
		b.Keep(task.ID)
		if missing--; goesOn {
			send(task.Location)
		}
	}
	// Going by row, not by arrival, breaks ties the same way each time.
	for row, f := range b.F {
		s.consider(b.X.Row(row), f)
	}
	return goesOn
}

func (s *session) consider(x []float64, f float64) {
	if f < s.bestF {
		copy(s.bestX, x)
		s.bestF, s.unreported = f, true
	}
}

func (s *session) considerResult(solver *ampo.AskTell) {
	if result, _ := solver.Result(); result.X != nil {
		s.consider(result.X, result.F)
	}
}

// endIteration reports the best point, and whether the run goes on.
//
// Gonum checks its limits only when it gets a report, and its Converger would take
// reports of +Inf for convergence. So until a point has a value, they fall from the largest float.
func (s *session) endIteration(iteration int) bool {
	if math.IsInf(s.bestF, 1) {
		s.report(math.MaxFloat64 / float64(iteration))
		s.unreported = true
	} else {
		s.report(s.bestF)
	}
	return (<-s.result).Op != optimize.PostIteration
}

func (s *session) report(f float64) {
	location := s.tasks[0].Location
	copy(location.X, s.bestX)
	// Derivatives from Settings.InitValues belong to another point.
	location.F, location.Gradient, location.Hessian = f, nil, nil
	s.unreported = false
	s.operation <- optimize.Task{Op: optimize.MajorIteration, Location: location}
}

// close waits until gonum has shut down, and leaves it with the best point.
func (s *session) close() {
	for range s.result {
	}
	if s.unreported {
		s.report(s.bestF)
	}
	close(s.operation)
}
