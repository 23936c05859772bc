package ampo

import (
	"errors"
	"fmt"
	"sync"
)

// A run gives up once this many evaluations, and twice its dimension, have all failed. If
// one point in ten can be evaluated, that happens to fewer than one run in a hundred.
const failurePatience = 42

// errAbandoned marks a row that failed after its call's context had ended. It does not count, whatever the call returns.
var errAbandoned = errors.New("abandoned")

// failureTally counts the evaluations that were skipped.
type failureTally struct {
	mutex sync.Mutex
	count int
	// resumedAt is the number of evaluations from before a checkpoint. The cause may have been mended since.
	resumedAt int
	// witnessed counts the failures that came from a call, and not from a checkpoint or a history.
	witnessed int
	// cause is that of the failure with the lowest number.
	cause  error
	number int
}

func (t *failureTally) reset() { t.count, t.resumedAt, t.witnessed, t.cause = 0, 0, 0, nil }

// add is safe for concurrent use. The cause is nil if only the history tells of the failure.
func (t *failureTally) add(number int, cause error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.count++
	t.blame(number, cause)
}

func (t *failureTally) blame(number int, cause error) {
	if cause == nil {
		return
	}
	if t.witnessed++; t.cause == nil || number < t.number {
		t.cause, t.number = cause, number
	}
}

// hopeless reports whether so much has failed, and nothing else, that the run should end.
func (e *engine) hopeless() bool {
	t := &e.failures
	return e.allFailed() && min(e.evals-t.resumedAt, t.witnessed) >= failurePatience+2*e.space.Dim
}

// allFailed reports whether there were evaluations, and every one has failed.
func (e *engine) allFailed() bool { return e.evals > 0 && e.failures.count == e.evals }

// noValue is the error of a run that has found no value.
func (e *engine) noValue() error {
	if t := &e.failures; t.cause != nil {
		return fmt.Errorf("%w: %d of %d evaluations failed, the first with: %w", ErrNoValue, t.count, e.evals, t.cause)
	}
	return ErrNoValue
}
