package ampo

import (
	"context"
	"errors"
	"fmt"
)

// flight is the evaluations that are under way, each on a goroutine.
type flight struct {
	*engine
	ctx    context.Context
	out    int
	landed chan *job
	// err is the first error or panic of any call.
	err error
}

// fly is [Solver.iterate] for [Options.InFlight].
func (s *Solver) fly() (reason StopReason, err error) {
	ctx, cancel := context.WithCancel(s.evaluator.ctx)
	most := min(s.options.Workers, s.options.InFlight)
	f := flight{engine: &s.engine, ctx: ctx, landed: make(chan *job, most)}
	defer func() {
		// Calls past the point that ended the run can change nothing, but those of a run that is cut short still count.
		if !reason.cutsShort() {
			cancel()
		}
		for f.out > 0 {
			f.land()
		}
		if cancel(); reason.cutsShort() && f.journal != nil {
			f.recallRest()
		}
	}()
	for {
		if reason, err = s.evaluator.catchUp(); reason != "" {
			return reason, err
		}
		if f.err != nil || ctx.Err() != nil {
			return f.interruption()
		}
		if f.out == most || !f.launch() {
			f.land()
		}
	}
}

// launch starts another call, and reports whether there was a point for it.
func (f *flight) launch() bool {
	j := f.take()
	if j == nil {
		return false
	}
	if j.values.done[0] {
		f.put(j)
		return true
	}
	f.out, j.ctx = f.out+1, f.ctx
	go guard(&j.end, func() { j.end.record(j.callBatch(0, 0, 1)) }, func() { f.landed <- j })
	return true
}

// land waits for a call to return.
func (f *flight) land() {
	j := <-f.landed
	f.out--
	if f.put(j); f.err == nil {
		f.err = j.end.err
	}
}

// recallRest takes in the history's rows that a resumed run has not got to, so that its result is the best of them too.
func (f *flight) recallRest() {
	for j := f.take(); j != nil; j = f.take() {
		f.put(j)
	}
}

func (f *flight) interruption() (StopReason, error) {
	if panicked, ok := errors.AsType[*PanicError](f.err); ok {
		return Failed, panicked
	}
	return explainError(f.ctx.Err(), f.err)
}

// explainError takes the context's error and the objective's, of which one or both are set.
func explainError(cancelled, err error) (StopReason, error) {
	switch {
	case cancelled == nil:
		return Failed, fmt.Errorf("the objective failed: %w", err)
	case err == nil || errors.Is(err, cancelled):
		return Cancelled, cancelled
	}
	return Cancelled, fmt.Errorf("%w (the objective then failed: %w)", cancelled, err)
}

// cutsShort reports whether a run that ends so has no last evaluation that timing could not have moved.
func (r StopReason) cutsShort() bool { return r == TimeUp || r == Cancelled || r == Failed }
