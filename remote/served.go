package remote

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/soa"
)

// served is a worker's problem for one run.
type served struct {
	ampo.Problem
	run   Run
	shape shape
	// hash stands for the name, which may be a command line with a secret in it.
	hash uint64
}

// problems keeps the problems of the latest runs.
type problems struct {
	open func(Run) (ampo.Problem, error)

	mu     sync.Mutex
	recent []*served
}

func (ps *problems) get(run Run) (problem *served, err error) {
	const kept = 16
	if run.Dim == 0 {
		return nil, errors.New("the run has no variables")
	}
	ps.mu.Lock()
	defer ps.mu.Unlock()
	if i := slices.IndexFunc(ps.recent, func(p *served) bool { return p.run == run }); i >= 0 {
		return ps.recent[i], nil
	}
	defer func() {
		if value := recover(); value != nil {
			err = &ampo.PanicError{Value: value, Stack: debug.Stack()}
		}
	}()
	p, err := ps.open(run)
	if err != nil {
		return nil, err
	}
	if err := checkProblem(p); err != nil {
		return nil, err
	}
	if dim := len(p.Lower); dim != 0 && dim != run.Dim {
		return nil, fmt.Errorf("its objective has dimension %d, but the run has dimension %d", dim, run.Dim)
	}
	sum := sha256.Sum256([]byte(p.Name))
	problem = &served{
		Problem: p, run: run, hash: binary.LittleEndian.Uint64(sum[:]),
		shape: shape{run.Dim, p.BatchConstraints + len(p.Constraints), p.BatchEqualities + len(p.Equalities)},
	}
	ps.recent = append(ps.recent[max(0, len(ps.recent)+1-kept):], problem)
	return problem, nil
}

func checkProblem(p ampo.Problem) error {
	isNil := func(f func([]float64) float64) bool { return f == nil }
	switch {
	case p.Residuals != nil || p.ResidualCount != 0:
		return errResiduals
	case (p.Func == nil) == (p.Batch == nil):
		return fmt.Errorf("%w: set either Func or Batch", ampo.ErrInvalid)
	case len(p.Lower) != len(p.Upper):
		return fmt.Errorf("%w: %d lower bounds but %d upper bounds", ampo.ErrInvalid, len(p.Lower), len(p.Upper))
	case len(p.Integer) != 0 && len(p.Integer) != len(p.Lower):
		return fmt.Errorf("%w: Integer has %d entries for %d bounds", ampo.ErrInvalid, len(p.Integer), len(p.Lower))
	case p.BatchConstraints < 0 || p.BatchEqualities < 0:
		return fmt.Errorf("%w: BatchConstraints or BatchEqualities is negative", ampo.ErrInvalid)
	case p.Batch == nil && p.BatchConstraints+p.BatchEqualities > 0:
		return fmt.Errorf("%w: BatchConstraints and BatchEqualities need Batch", ampo.ErrInvalid)
	case slices.ContainsFunc(p.Constraints, isNil) || slices.ContainsFunc(p.Equalities, isNil):
		return fmt.Errorf("%w: a constraint is nil", ampo.ErrInvalid)
	}
	return nil
}

// evaluate sends the outcome of a task to done, whatever the objective does.
// It needs a goroutine of its own, which runtime.Goexit may end.
func (ps *problems) evaluate(ctx context.Context, task *message, done chan<- message) {
	var outcome message
	start := time.Now()
	defer func() {
		if outcome.kind == 0 {
			outcome = message{kind: kindFailed, cause: (&ampo.PanicError{Value: recover(), Stack: debug.Stack()}).Error()}
		}
		outcome.setTook(time.Since(start))
		done <- outcome
	}()
	p, err := ps.get(Run{Dim: task.dim, Seed: task.seed})
	if err == nil {
		err = p.admits(task)
	}
	if err != nil {
		outcome = message{kind: kindRefused, cause: err.Error()}
		return
	}
	start = time.Now()
	values, err := p.valuesAt(ctx, task.values, int(task.eval))
	if err != nil {
		outcome = message{kind: kindFailed, cause: err.Error()}
		if slow, ok := errors.AsType[timeoutError](err); ok && slow.Timeout() {
			outcome.setTimedOut()
		}
		return
	}
	outcome = message{kind: kindValue, shape: p.shape, objective: p.hash, values: values}
}

type timeoutError interface {
	error
	Timeout() bool
}

func (p *served) admits(task *message) error {
	if err := p.shape.accepts(task.shape); err != nil {
		return err
	}
	if task.eval > math.MaxInt {
		return fmt.Errorf("evaluation number %d is too large for this machine", task.eval)
	}
	for i, lower := range p.Lower {
		x := task.values[i]
		if !(lower <= x && x <= p.Upper[i]) {
			return fmt.Errorf("x[%d] = %v is outside its objective's bounds, %v to %v", i, x, lower, p.Upper[i])
		}
		if len(p.Integer) > 0 && p.Integer[i] && x != math.Trunc(x) {
			return fmt.Errorf("x[%d] = %v, but its objective takes whole numbers there", i, x)
		}
	}
	return nil
}

// valuesAt lists the constraints in the order in which a local run adds up
// their violations, since another order would round differently.
func (p *served) valuesAt(ctx context.Context, x []float64, eval int) ([]float64, error) {
	b := &ampo.Batch{
		X: soa.NewMatrix(1, len(x)), F: []float64{math.NaN()}, First: eval,
		Constraints: unknownRow(p.BatchConstraints), Equalities: unknownRow(p.BatchEqualities),
	}
	freshCopy := func() []float64 {
		copy(b.X.Row(0), x)
		return b.X.Row(0)
	}
	if point := freshCopy(); p.Func != nil {
		b.F[0] = p.Func(point)
	} else if err := p.Batch(ctx, b); err != nil {
		return nil, err
	}
	values := append([]float64{b.F[0]}, b.Constraints.Row(0)...)
	for _, g := range p.Constraints {
		values = append(values, g(freshCopy()))
	}
	values = append(values, b.Equalities.Row(0)...)
	for _, h := range p.Equalities {
		values = append(values, h(freshCopy()))
	}
	return values, nil
}

func unknownRow(cols int) soa.Matrix {
	m := soa.NewMatrix(1, cols)
	for i := range cols {
		m.Data[i] = math.NaN()
	}
	return m
}
