// Package gonumopt offers ampo as a Method of gonum.org/v1/gonum/optimize.
package gonumopt

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/ampo-go/ampo/ampo"
)

// Method searches a box for the global minimum, without derivatives. It serves
// one run at a time, and may be used again.
//
// The initial location is evaluated first if it lies in the box, and is ignored
// otherwise. Each batch of evaluations is a major iteration, and the result does
// not depend on Settings.Concurrent unless a limit cuts a batch short.
//
// Gonum's default Converger ends a run after 100 major iterations without
// progress, which is early for a global search. To spend the budget, set
// Settings.Converger to [optimize.NeverTerminate].
//
// Until a point has a value, a Recorder or Converger sees huge, falling numbers in
// each major iteration, so that gonum checks its limits but finds no convergence.
// If none ever has one, the result's F is +Inf.
type Method struct {
	// Lower and Upper are the box, as in [ampo.Problem].
	Lower, Upper []float64

	// Options are as for [ampo.Minimize], with Settings.Concurrent in the place of
	// Workers. Give the budget as MaxEvals, which the search plans for, rather
	// than as Settings.FuncEvaluations, which it cannot see.
	Options ampo.Options

	status optimize.Status
	err    error
}

var (
	_ optimize.Method   = (*Method)(nil)
	_ optimize.Statuser = (*Method)(nil) //nolint:misspell // gonum's name
)

// Uses reports that only the function's values are needed.
func (*Method) Uses(optimize.Available) (optimize.Available, error) { return optimize.Available{}, nil }

// Init begins a run that uses all the tasks offered.
func (m *Method) Init(_, tasks int) int {
	m.status, m.err = optimize.NotTerminated, nil
	return tasks
}

// Status reports why the method itself ended the run. Bad bounds or options, and
// a function that never gave a number, are [optimize.Failure] with ampo's error.
//
// Gonum takes no error from a method once one of its own limits has ended the run.
// Only Status then tells of a last save that failed, or that no point had a value.
func (m *Method) Status() (optimize.Status, error) { return m.status, m.err }

// Run is called by [optimize.Minimize].
func (m *Method) Run(operation chan<- optimize.Task, result <-chan optimize.Task, tasks []optimize.Task) {
	s := &session{operation: operation, result: result, tasks: tasks, bestF: math.Inf(1), bestX: slices.Clone(tasks[0].X)}
	if endedByGonum := m.search(s); !endedByGonum {
		operation <- optimize.Task{Op: optimize.MethodDone, Location: tasks[0].Location}
	}
	s.close()
}

func (m *Method) search(s *session) (endedByGonum bool) {
	solver, err := m.newSolver(s.tasks[0].X)
	if err != nil {
		m.status, m.err = optimize.Failure, err
		return false
	}
	s.considerResult(solver) // A checkpoint brings a best point of its own.
	endedByGonum, err = s.iterate(solver)
	result, resultErr := solver.Result()
	s.considerResult(solver)
	switch m.err = cmp.Or(err, resultErr, solver.Stop()); {
	case m.err != nil:
		m.status = optimize.Failure
	case math.IsInf(s.bestF, 1):
		m.status, m.err = optimize.Failure, ampo.ErrNoValue
	case !endedByGonum:
		m.status = statuses[result.Reason]
	}
	return endedByGonum
}

var statuses = map[ampo.StopReason]optimize.Status{
	ampo.BudgetSpent:   optimize.FunctionEvaluationLimit,
	ampo.TimeUp:        optimize.RuntimeLimit,
	ampo.TargetReached: optimize.FunctionThreshold,
	ampo.Stalled:       optimize.FunctionConvergence,
	ampo.Unbounded:     optimize.FunctionNegativeInfinity,
	ampo.Exhausted:     optimize.MethodConverge,
	ampo.Stopped:       optimize.MethodConverge,
	ampo.Cancelled:     optimize.Failure,
	ampo.Failed:        optimize.Failure,
}

func (m *Method) newSolver(initial []float64) (*ampo.AskTell, error) {
	if len(m.Lower) != len(initial) || len(m.Upper) != len(initial) {
		return nil, fmt.Errorf("%w: %d lower and %d upper bounds for %d variables", ampo.ErrInvalid, len(m.Lower), len(m.Upper), len(initial))
	}
	options := m.Options
	if m.contains(initial) {
		options.Start = append([][]float64{slices.Clone(initial)}, options.Start...)
	}
	return ampo.NewAskTell(ampo.Problem{Lower: m.Lower, Upper: m.Upper}, options)
}

func (m *Method) contains(x []float64) bool {
	for i, v := range x {
		if !(m.Lower[i] <= v && v <= m.Upper[i]) {
			return false
		}
	}
	return true
}
