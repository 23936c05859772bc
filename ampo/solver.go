package ampo

import (
	"context"
	"errors"
	"math"
	"runtime/debug"
	"sync/atomic"

	"github.com/ampo-go/ampo/parallel"
)

// Minimize searches for the smallest value of the problem's objective.
//
// The result holds the best point so far also when the error is not nil: when
// ctx ends, or a function of the caller's fails or panics. A run that finds no
// feasible point is no error; see [Result.Feasible].
func Minimize(ctx context.Context, p Problem, o Options) (Result, error) {
	s := spareSolvers.Get().(*Solver)
	if err := s.setUp(p, o, true); err != nil {
		return refused(err)
	}
	result, err := s.Run(ctx)
	if err == nil {
		s.recycle()
	}
	return result, err
}

func refused(err error) (Result, error) { return Result{F: math.NaN(), Reason: Failed}, err }

var errBusy = invalid("the solver is running")

// Solver solves a problem again and again. With one worker and no checkpoint,
// runs after the first allocate nothing. It holds no goroutine between runs.
//
// A Solver serves one run at a time.
type Solver struct {
	engine
	evaluator *evaluator
	busy      atomic.Bool

	// A run has a goroutine of its own, which runtime.Goexit may end in the caller's stead.
	body  func()
	ended chan ending
}

type ending struct {
	reason StopReason
	err    error
}

// NewSolver checks the problem and the options, and allocates what a run needs.
func NewSolver(p Problem, o Options) (*Solver, error) {
	s := newIdleSolver()
	if err := s.setUp(p, o, false); err != nil {
		return nil, err
	}
	return s, nil
}

func newIdleSolver() *Solver {
	s := &Solver{ended: make(chan ending, 1)}
	s.evaluator, s.body = newEvaluator(&s.engine), s.guardedRun
	return s
}

func (s *Solver) setUp(p Problem, o Options, lazy bool) error {
	if err := s.init(p, o, lazy); err != nil {
		return err
	}
	s.evaluator.setUp(s.options.Workers)
	return p.validateObjective()
}

// SetSeed sets the seed of later runs. Runs with the same seed repeat each other.
func (s *Solver) SetSeed(seed uint64) { s.options.Seed = seed }

// SetStart replaces [Options.Start] with a copy of the points, such as the last result's.
func (s *Solver) SetStart(points ...[]float64) error {
	if s.busy.Load() {
		return errBusy
	}
	return s.setStart(points)
}

// Run is [Minimize], with the clock and the counters starting again. The next
// run overwrites the result's X and Warnings.
func (s *Solver) Run(ctx context.Context) (Result, error) {
	if ctx == nil {
		return refused(invalid("the context is nil"))
	}
	if s.busy.Swap(true) {
		return refused(errBusy)
	}
	defer s.busy.Store(false)
	s.evaluator.prepare(ctx)
	go s.body()
	end := <-s.ended
	return s.result(end.reason, end.err)
}

// growStack enlarges a new goroutine's stack while it is nearly empty. Copying it later, in steps, takes a microsecond.
//
//go:noinline
func growStack(at int) byte {
	var room [6 << 10]byte
	return room[at]
}

func (s *Solver) guardedRun() {
	growStack(0)
	end := ending{reason: Failed}
	// Sent last, so that the caller hears of the end even if saving runs into a panic.
	defer func() { s.ended <- end }()
	guard(&end, func() { end.reason, end.err = s.iterate() }, func() {
		s.evaluator.pool.Close()
		s.evaluator.alarm.stop()
		guard(&end, func() { end.record(s.close()) }, func() { s.salvage(end.reason) })
	})
}

// guard calls risky and then after, however risky ends.
func guard(end *ending, risky, after func()) {
	returned := false
	defer func() {
		if !returned {
			end.record(&PanicError{Value: recover(), Stack: debug.Stack()})
		}
		after()
	}()
	risky()
	returned = true
}

func (e *ending) record(err error) {
	switch {
	case err == nil:
	case e.err == nil:
		e.reason, e.err = Failed, err
	default:
		e.reason, e.err = Failed, errors.Join(e.err, err)
	}
}

func (s *Solver) iterate() (StopReason, error) {
	if err := s.begin(); err != nil {
		return Failed, err
	}
	if s.lanes != nil {
		return s.fly()
	}
	v := s.evaluator
	v.alarm.set(s.clock.limit)
	for {
		if reason := s.stopReason(); reason != "" {
			return reason, nil
		}
		x := s.pending()
		rows := x.Rows // x is the next batch once the run has advanced
		if finished, err := v.evaluate(x); !finished {
			return s.interruption(err)
		}
		if err := s.advance(x); err != nil {
			return Failed, err
		}
		s.clock.pace(rows)
	}
}

// interruption explains why a batch was not finished.
func (s *Solver) interruption(err error) (StopReason, error) {
	v := s.evaluator
	if abort, ok := errors.AsType[*parallel.Abort](err); ok {
		return Failed, &PanicError{Value: abort.Value, Stack: abort.Stack}
	}
	cancelled := v.ctx.Err()
	switch {
	case err == nil && v.unbounded.Load() != math.MaxInt64:
		s.salvage(Unbounded)
		return Unbounded, nil
	case cancelled != nil || err != nil:
		return explainError(cancelled, err)
	}
	return TimeUp, nil
}
