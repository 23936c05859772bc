package gonumopt

import (
	"math"

	"gonum.org/v1/gonum/optimize"

	"github.com/ampo-go/ampo/ampo"
)

// valuelessPatience is the number of iterations that go unreported while no point
// has a value. Gonum's default Converger never sees progress from +Inf, but its
// limits on time and iterations are checked only when it gets a report.
const valuelessPatience = 100

// session speaks gonum's protocol for one run. No more than len(tasks) tasks are
// ever out, so a send never blocks.
type session struct {
	operation chan<- optimize.Task
	result    <-chan optimize.Task
	tasks     []optimize.Task

	bestX []float64
	bestF float64
	// unreported is set while gonum has not heard of the best point.
	unreported bool
}

// evaluate fills in b.F, and reports whether the run goes on.
func (s *session) evaluate(b *ampo.Batch) bool {
	next := 0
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
	goesOn := true
	for missing := b.X.Rows; missing > 0 && goesOn; missing-- {
		task := <-s.result
		if goesOn = task.Op != optimize.PostIteration; goesOn {
			b.F[task.ID] = task.F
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
func (s *session) endIteration(iteration int) bool {
	if math.IsInf(s.bestF, 1) && iteration < valuelessPatience {
		return true
	}
	s.reportBest()
	return (<-s.result).Op != optimize.PostIteration
}

func (s *session) reportBest() {
	location := s.tasks[0].Location
	copy(location.X, s.bestX)
	// Derivatives from Settings.InitValues belong to another point.
	location.F, location.Gradient, location.Hessian = s.bestF, nil, nil
	s.unreported = false
	s.operation <- optimize.Task{Op: optimize.MajorIteration, Location: location}
}

// close collects the evaluations that were under way when the run ended.
func (s *session) close() {
	for task := range s.result {
		if task.Op == optimize.FuncEvaluation {
			s.consider(task.X, task.F)
		}
	}
	if s.unreported {
		s.reportBest()
	}
	close(s.operation)
}
