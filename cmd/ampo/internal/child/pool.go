// Package child evaluates an objective in other processes. Either a command stays
// running, reads each point as a line and prints a line with the values, or it is
// started for each point and prints them last.
//
// No process that the command starts outlives ours, however ours ends.
package child

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/pointtext"
)

// reportedFaults is how many restarts, or skipped points, are explained before the rest are only counted.
const reportedFaults = 3

// Config describes the command and how patient to be with it.
type Config struct {
	// Command is a line for the system's shell, which stays running.
	Command string
	// Template, in its place, is a line that is run for each point. It must fit their dimension.
	Template *Template
	// Workers is the most copies that run at once. They start when first needed.
	Workers int
	// Constraints and Equalities count the values that follow the objective's in a reply.
	Constraints, Equalities int
	// Timeout limits one evaluation, a new copy's start-up included. Zero is no limit.
	Timeout time.Duration
	// Restarts is how often one point may be given to a fresh copy after a crash or a hang.
	Restarts int
	// Notify, if set, hears of trouble that does not end the run, one call at a time.
	Notify func(message string)
}

func (c *Config) replyLength() int { return 1 + c.Constraints + c.Equalities }

// Pool keeps copies of a command running.
type Pool struct {
	config Config
	// A seat holds a copy, or nil before it has started. Taking one grants its use.
	seats chan *seat

	answered   atomic.Bool
	restarts   atomic.Int64
	explained  atomic.Int64
	skipped    atomic.Int64
	closed     atomic.Bool
	slowNotice sync.Once
	notifying  sync.Mutex
}

type seat struct {
	number  int
	process *process
	// launcher serves a template.
	launcher launcher
}

// NewPool starts nothing yet. The pool must be closed.
func NewPool(config Config) *Pool {
	config.Workers = max(config.Workers, 1)
	p := &Pool{config: config, seats: make(chan *seat, config.Workers)}
	for i := range config.Workers {
		p.seats <- &seat{number: i}
	}
	return p
}

// Evaluate is an [ampo.Problem.Batch] that shares the rows among the copies,
// and is safe for concurrent use. When a row fails and the run does not skip it,
// the rows in flight are finished and kept. When ctx ends, they are abandoned.
func (p *Pool) Evaluate(ctx context.Context, b *ampo.Batch) error {
	if p.closed.Load() {
		return errors.New("the command has been shut down")
	}
	var (
		next    atomic.Int64
		failure atomic.Pointer[error]
		workers sync.WaitGroup
	)
	work := func() {
		for failure.Load() == nil {
			row := int(next.Add(1)) - 1
			if row >= b.X.Rows {
				return
			}
			if err := p.evaluateRow(ctx, b, row); err != nil {
				failure.CompareAndSwap(nil, &err)
			}
		}
	}
	for range min(p.config.Workers, b.X.Rows) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	if err := failure.Load(); err != nil {
		return *err
	}
	return nil
}

func (p *Pool) evaluateRow(ctx context.Context, b *ampo.Batch, row int) error {
	var s *seat
	select {
	case <-ctx.Done():
		return ctx.Err()
	case s = <-p.seats:
		defer func() { p.seats <- s }()
	}
	began := time.Now()
	values, err := p.evaluatePoint(ctx, s, b.First+row, b.X.Row(row))
	if b.Seconds != nil {
		b.Seconds[row] = time.Since(began).Seconds()
	}
	if failure, ok := errors.AsType[*pointError](err); ok {
		if err = b.Fail(row, failure); err == nil {
			p.noteFault(p.skipped.Add(1), failure.report, "the point is skipped")
		}
		return err
	} else if err != nil {
		return err
	}
	b.F[row] = values[0]
	if p.config.Constraints > 0 {
		copy(b.Constraints.Row(row), values[1:])
	}
	if p.config.Equalities > 0 {
		copy(b.Equalities.Row(row), values[1+p.config.Constraints:])
	}
	b.Keep(row)
	return nil
}

func (p *Pool) evaluatePoint(ctx context.Context, s *seat, number int, x []float64) ([]float64, error) {
	for restarts := 0; ; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		values, f, err := p.try(ctx, s, number, x)
		if f != nil && f.terminated {
			// A batch system signals all of a job's processes. If ours is next, the point has not failed.
			select {
			case <-ctx.Done():
			case <-time.After(pollPeriod):
			}
		}
		switch {
		case err != nil:
			return nil, fmt.Errorf("starting the command: %w", err)
		case f == nil:
			p.answered.Store(true)
			return values, nil
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case f.kind == retired:
			continue
		}
		// A hang before any reply is most likely a missing flush or too short a limit.
		if passing := f.kind == crashed || f.kind == hung && p.answered.Load(); !passing || restarts >= p.config.Restarts {
			return nil, p.giveUp(f, fmt.Sprintf("at x = %s%s", pointtext.Brief(x), tries(restarts+1)))
		}
		restarts++
		p.restarts.Add(1)
		// A command that has never replied will most likely end the run, with the same words.
		if p.answered.Load() {
			p.noteFault(p.explained.Add(1), f.report("at x = "+pointtext.Brief(x)), "restarting it")
		}
	}
}

// try gives the point to one copy of the command. The error is for one that could not be started.
func (p *Pool) try(ctx context.Context, s *seat, number int, x []float64) (values []float64, f *fault, err error) {
	if p.config.Template != nil {
		return runOnce(ctx, &p.config, s, number, x)
	}
	if s.process == nil {
		if s.process, err = start(&p.config, s.number, p.noteSlowStart); err != nil {
			return nil, nil, err
		}
	}
	if values, f = s.process.exchange(ctx, x); f != nil {
		s.process = nil
	}
	return values, f, nil
}

func (p *Pool) giveUp(f *fault, circumstances string) error {
	answered := p.answered.Load()
	if f.kind == crashed && !answered && p.config.Template == nil {
		f.advice = argumentsAdvice
	}
	if f.kind == broken || f.kind == unfit && !answered {
		return errors.New(f.report(circumstances))
	}
	return &pointError{report: f.report(circumstances), timedOut: f.kind == hung}
}

// noteFault tells of the nth fault that has this remedy: all about the first, and less of later ones.
func (p *Pool) noteFault(n int64, report, remedy string) {
	headline, details, _ := strings.Cut(report, "\n")
	switch headline += "; " + remedy; {
	case n == 1:
		p.notify(strings.TrimSpace(headline + "\n" + details))
	case n < reportedFaults:
		p.notify(headline)
	case n == reportedFaults:
		p.notify(headline + "; further ones are only counted")
	}
}

func tries(n int) string {
	if n == 1 {
		return ""
	}
	return fmt.Sprintf("; gave up after %d tries", n)
}

func (p *Pool) noteSlowStart() {
	if !p.answered.Load() {
		p.slowNotice.Do(func() {
			p.notify("still waiting for the command's first reply; it must end each one with a newline and flush it")
		})
	}
}

func (p *Pool) notify(message string) {
	if p.config.Notify != nil {
		p.notifying.Lock()
		defer p.notifying.Unlock()
		p.config.Notify(message)
	}
}

// Close waits for the evaluations in flight and ends every copy. It reports a
// copy that turns out to have printed more replies than it got points.
func (p *Pool) Close() error {
	if p.closed.Swap(true) {
		return nil
	}
	errs := make([]error, p.config.Workers)
	var closing sync.WaitGroup
	for i := range errs {
		if s := <-p.seats; s.process == nil {
			s.launcher.close()
		} else {
			closing.Go(func() {
				if f := s.process.finish(); f != nil {
					errs[i] = errors.New(f.report(""))
				}
			})
		}
	}
	closing.Wait()
	if n := p.restarts.Load(); p.answered.Load() && n > min(p.explained.Load(), reportedFaults) {
		p.notify(fmt.Sprintf("restarts of the command after a crash or hang: %d", n))
	}
	return cmp.Or(errs...)
}
