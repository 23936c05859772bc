package history

import (
	"errors"
	"slices"
)

// Resumption is what a run knows from its checkpoint, by which it tells its own history from that of another run.
type Resumption struct {
	Evals int
	// Next is the point that it will evaluate next, and Best the best that it has evaluated. Either may be nil.
	Next, Best []float64
}

// evidence gathers what a file's rows say of whose they are.
type evidence struct {
	*Resumption
	counted              int
	hasBest, nextDiffers bool
}

func (e *evidence) see(row Row) {
	if row.Number <= e.Evals {
		e.counted++
	} else if row.Number-1 == e.Evals && e.Next != nil {
		e.nextDiffers = !slices.EqualFunc(row.X, e.Next, sameBits)
	}
	e.hasBest = e.hasBest || slices.EqualFunc(row.X, e.Best, sameBits)
}

// verdict needs a contradiction to refuse a file. A run's own may lack its best point, if it was
// begun at an earlier resume, or hold other points from the next on, if the run has been extended.
func (e *evidence) verdict() error {
	if !e.hasBest && (e.nextDiffers || e.Best != nil && e.Evals > 0 && e.counted == e.Evals) {
		return errors.New("it holds the evaluations of another run than the checkpoint's; name that run's history, or a new file")
	}
	return nil
}
