package history

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

const (
	// The row of an evaluation that took slowEvaluation is written at once.
	// Others wait until there are bufferBytes of them, or for flushDelay.
	slowEvaluation = 100 * time.Microsecond
	bufferBytes    = 64 << 10
	flushDelay     = 100 * time.Millisecond

	// recallCells bounds the memory for rows made after the last save, unless leastRecalled rows take more.
	// An objective that made more than that between two saves is quick to make them again.
	recallCells   = 1 << 23
	leastRecalled = 1 << 12

	// A file below quickToSort bytes loses a replaced row at once, and a larger one at the next Sync.
	quickToSort = 1 << 20
)

// Journal writes a run's history as it goes. It is safe for concurrent use, and counts evaluations from 0.
type Journal struct {
	// name is for messages, and path has no links in it.
	name, path string
	shape      Shape
	// ahead holds, by their numbers in the file, the rows that the checkpoint had not counted. It does not change.
	ahead map[int]Row

	mu      sync.Mutex
	file    *os.File
	pending []byte
	timer   *time.Timer
	order   order
	// replaced is set while the file has a row that a later one replaces.
	replaced bool
	// unclaimed is set until a new run writes its first row. Up to then another new run could have taken the file too.
	unclaimed bool
	// err is the first failure, after which nothing is written.
	err error
}

// Open starts the history of a new run, for which the file must hold nothing yet and from is nil,
// or continues that of a run that resumes.
//
// A new run must call it before it first saves a checkpoint. Otherwise a refused
// run leaves one, and its second attempt passes for a resume.
func Open(path string, shape Shape, from *Resumption) (*Journal, error) {
	j := &Journal{name: path, shape: shape}
	if err := j.open(from); err != nil {
		return nil, about(path, err)
	}
	return j, nil
}

func (j *Journal) open(from *Resumption) error {
	resuming := from != nil
	j.unclaimed = !resuming
	info, err := os.Stat(j.name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return j.create()
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errors.New("it is not a regular file")
	case info.Size() == 0:
		return j.create()
	}
	old, err := os.Open(j.name)
	if err != nil {
		return err
	}
	defer old.Close()
	r, err := newReader(old)
	switch {
	case err != nil:
		return fmt.Errorf("%w; it is left as it is, so name another file", err)
	case resuming && r.shape.header() == j.shape.header():
	case !r.nextLine() && r.err() == nil: // an earlier run ended before its first evaluation
		return j.create()
	case resuming:
		return fmt.Errorf("it belongs to another problem (%v) than this run (%v)", r.shape, j.shape)
	default:
		return errors.New("it holds the evaluations of an earlier run; name another file, remove it, or resume that run from its checkpoint")
	}

	evals, signs := from.Evals, evidence{Resumption: from}
	last := evals + min(max(recallCells/j.shape.width(), leastRecalled), math.MaxInt-evals)
	j.ahead = map[int]Row{}
	excess := false
	err = r.eachRow(func(row Row) {
		if signs.see(row); row.Number > last {
			excess = true
			return
		}
		if j.order.see(row.Number); row.Number > evals {
			j.ahead[row.Number] = row
		}
	})
	if err = cmp.Or(err, old.Close(), signs.verdict()); err == nil {
		err = j.resolvePath()
	}
	if err == nil && (excess || r.unended || j.order.reach > 0) {
		err = sortFile(j.path, j.order.reach, last)
		j.order.reach = 0
	}
	if err != nil {
		return err
	}
	return j.reopen()
}

func (j *Journal) create() error {
	if err := os.WriteFile(j.name, []byte(j.shape.header()), 0o666); err != nil {
		return err
	}
	if err := j.resolvePath(); err != nil {
		return err
	}
	return j.reopen()
}

// resolvePath makes the path absolute too, since an objective may change the working directory.
func (j *Journal) resolvePath() (err error) {
	if j.path, err = filepath.EvalSymlinks(j.name); err == nil {
		j.path, err = filepath.Abs(j.path)
	}
	return err
}

func (j *Journal) reopen() (err error) {
	j.file, err = os.OpenFile(j.path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}

// Recall returns the outcome of an evaluation that was made after the last save, if it
// was of the same point. It fills constraints, the inequalities first.
func (j *Journal) Recall(number int, x, constraints []float64) (f float64, failed, ok bool) {
	row, ok := j.ahead[number+1]
	if !ok || !slices.EqualFunc(row.X, x, sameBits) {
		return math.NaN(), false, false
	}
	copy(constraints, row.Constraints)
	return j.signed(row.F), row.Status != OK, true
}

func (j *Journal) signed(f float64) float64 {
	if j.shape.Negated {
		return -f
	}
	return f
}

// Record adds an evaluation. A row of that number from before the resume stays if it says
// the same, and is replaced otherwise. Constraint values that are not given are NaN.
func (j *Journal) Record(number int, x []float64, f float64, constraints []float64, took time.Duration, failure error) error {
	row := Row{
		Number: number + 1, X: x, F: j.signed(f), Constraints: constraints,
		Seconds: float64(took) / float64(time.Second), Status: statusOf(failure),
	}
	if missing := j.shape.Inequalities + j.shape.Equalities - len(constraints); missing > 0 {
		row.Constraints = slices.Concat(constraints, slices.Repeat([]float64{math.NaN()}, missing))
	}
	earlier, replaces := j.ahead[row.Number]
	if replaces && earlier.agreesWith(&row) {
		return nil
	}
	var room [1024]byte
	line := row.appendTo(room[:0]) // outside the lock, which the workers share

	j.mu.Lock()
	defer j.mu.Unlock()
	if j.err != nil {
		return j.err
	}
	first := len(j.pending) == 0
	j.pending, j.replaced = append(j.pending, line...), j.replaced || replaces
	j.order.see(row.Number)
	if took >= slowEvaluation || len(j.pending) >= bufferBytes {
		j.flush()
	} else if first {
		j.flushLater()
	}
	return j.err
}

func (r *Row) agreesWith(other *Row) bool {
	failed := r.Status != OK
	return slices.EqualFunc(r.X, other.X, sameBits) && failed == (other.Status != OK) &&
		(failed || sameBits(r.F, other.F) && slices.EqualFunc(r.Constraints, other.Constraints, sameBits))
}

func statusOf(failure error) string {
	if failure == nil {
		return OK
	}
	var timeout interface{ Timeout() bool }
	if errors.As(failure, &timeout) && timeout.Timeout() {
		return TimedOut
	}
	return Failed
}

func (j *Journal) flushLater() {
	if j.timer != nil {
		j.timer.Reset(flushDelay)
		return
	}
	j.timer = time.AfterFunc(flushDelay, func() {
		j.mu.Lock()
		defer j.mu.Unlock()
		j.flush()
	})
}

// attempt takes a step unless an earlier one has failed.
func (j *Journal) attempt(step func() error) {
	if j.err == nil {
		j.err = about(j.name, step())
	}
}

func (j *Journal) flush() {
	if len(j.pending) == 0 {
		return
	}
	if j.unclaimed {
		j.attempt(j.claim)
	}
	j.attempt(func() error {
		_, err := j.file.Write(j.pending)
		j.pending = j.pending[:0]
		return err
	})
	if j.replaced {
		if info, err := j.file.Stat(); err == nil && info.Size() < quickToSort {
			j.attempt(j.sort)
		}
	}
}

func (j *Journal) claim() error {
	j.unclaimed = false
	info, err := os.Stat(j.path)
	if err == nil && info.Size() > int64(len(j.shape.header())) {
		return errors.New("another run is writing to it; give each run its own")
	}
	return nil
}

func (j *Journal) sort() error {
	// Windows replaces no file that is open.
	if err := j.file.Close(); err != nil {
		return err
	}
	if err := sortFile(j.path, j.order.reach, math.MaxInt); err != nil {
		return fmt.Errorf("putting its rows in order: %w", err)
	}
	j.order.reach, j.replaced = 0, false
	return j.reopen()
}

// Sync makes the rows so far outlast a power cut, so that a checkpoint saved after it counts none that is lost.
func (j *Journal) Sync() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.flush(); j.replaced {
		j.attempt(j.sort)
	}
	j.attempt(j.file.Sync)
	return j.err
}

// Close puts the rows in order. Only its first call does anything.
func (j *Journal) Close() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if errors.Is(j.err, os.ErrClosed) {
		return nil
	}
	if j.timer != nil {
		j.timer.Stop()
	}
	if j.flush(); j.order.reach > 0 {
		j.attempt(j.sort)
	}
	err := cmp.Or(j.err, about(j.name, j.file.Close()))
	j.err = about(j.name, os.ErrClosed)
	return err
}
