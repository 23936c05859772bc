//go:build libampo

package main

// #include "link.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime/cgo"
	"strings"
	"sync"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/formula"
)

// session is the Go half of an ampo_solver.
type session struct {
	link *C.link_t
	run  *ampo.AskTell
	layout

	// formulas is nil if the problem has none. Where they are all that it has, they have been
	// evaluated at formulaRows rows of the batch, and take formulaStride rows at a time.
	formulas                   *formula.Set
	formulaRows, formulaStride int

	// batch is the one that is out, and singles are the points that are out by ID.
	batch   *ampo.Batch
	singles map[int]*ampo.Batch

	// batchRoom is in points, and resultRoom in bytes.
	batchRoom, resultRoom int

	// reason and failure are set if the run was ended from this side.
	reason  ampo.StopReason
	failure error
}

func open(link *C.link_t) error {
	p, err := readProblem(link.problem)
	if err != nil {
		return err
	}
	o, err := readOptions(link.options, len(p.Lower))
	if err != nil {
		return err
	}
	s := &session{link: link, layout: layoutOf(link.problem), formulaStride: 1}
	if s.formulas, err = addFormulas(&p, link.problem); err != nil {
		return err
	}
	if s.run, err = newRun(p, o); err != nil {
		return err
	}
	link.batch.dim, link.batch.width = C.size_t(s.dim), C.size_t(s.width())
	link.session, link.done = C.uintptr_t(cgo.NewHandle(s)), C.bool(s.run.Done())
	return nil
}

// spareRuns holds the runs of closed solvers of up to spareDim variables, for which setting up is most of a quick solve.
var spareRuns sync.Pool

const spareDim = 16

func newRun(p ampo.Problem, o ampo.Options) (*ampo.AskTell, error) {
	if run, ok := spareRuns.Get().(*ampo.AskTell); ok {
		return run, run.Reuse(p, o)
	}
	return ampo.NewAskTell(p, o)
}

func (s *session) close() error {
	cgo.Handle(s.link.session).Delete()
	s.link.session = 0
	s.keepMarked()
	err := s.run.Stop()
	if s.dim <= spareDim {
		spareRuns.Put(s.run)
	}
	return err
}

func (s *session) restart() error {
	start, err := readStart(s.link.options, s.dim)
	if err != nil {
		return err
	}
	if err = s.run.Restart(uint64(s.link.options.seed), start...); errors.Is(err, ampo.ErrInvalid) {
		return err
	}
	clear(s.singles)
	s.reason, s.failure, s.link.code = "", nil, 0
	s.settle()
	return err
}

// settle notes that no batch is out.
func (s *session) settle() {
	s.batch, s.formulaRows = nil, 0
	s.link.out, s.link.done = false, C.bool(s.run.Done())
}

// outcome is the error with which the run has ended, or err if it goes on.
func (s *session) outcome(err error) error {
	if s.run.Done() {
		_, err = s.result()
	}
	return err
}

func (s *session) result() (ampo.Result, error) {
	r, err := s.run.Result()
	if r.Reason != ampo.Failed {
		r.Reason = cmp.Or(s.reason, r.Reason)
	}
	if s.reason != "" {
		if err = s.failure; err == nil && r.X == nil && s.reason != ampo.Cancelled {
			err = ampo.ErrNoValue
		}
	}
	if r.Failures > 0 && errors.Is(err, ampo.ErrNoValue) {
		err = errors.New(err.Error()) // its status is that of a failure
	}
	return r, err
}

func (s *session) ask() error {
	if s.batch == nil {
		b, err := s.run.Ask()
		if err != nil {
			return err
		}
		s.batch = b
	}
	return s.lend(s.batch)
}

func (s *session) tell() error {
	if !s.link.out {
		return invalid("there is no batch to tell: ask first")
	}
	b := s.batch
	s.store(b, 0, floats(s.link.batch.values, b.X.Rows*s.width()), b.X.Rows)
	copy(b.Seconds, floats(s.link.batch.seconds, b.X.Rows))
	if _, err := s.evaluateFormulas(b, 0, b.X.Rows); err != nil {
		return s.stop(ampo.Failed, err)
	}
	if err := s.failMarked(); err != nil {
		return s.stop(ampo.Failed, err)
	}
	return s.advance()
}

func (s *session) advance() error {
	err := s.run.Tell(s.batch.F)
	s.settle()
	return s.outcome(err)
}

func (s *session) askOne() error {
	id, b, err := s.run.AskOne()
	if s.link.id = C.int64_t(id); b == nil {
		if errors.Is(err, ampo.ErrFinished) {
			s.settle()
		}
		return s.outcome(err)
	}
	if s.singles == nil {
		s.singles = map[int]*ampo.Batch{}
	}
	s.singles[id] = b
	copy(floats(s.link.point, s.dim), b.X.Row(0))
	return nil
}

func (s *session) tellOne() error {
	id := count(s.link.id)
	b := s.singles[id]
	if b == nil {
		return s.run.TellOne(id, math.NaN()) // it knows whether the ID is wrong or only late
	}
	if delete(s.singles, id); s.run.Done() {
		return nil
	}
	var err error
	if s.link.values == nil {
		err = b.Fail(0, s.causeAt(b.First))
	} else {
		s.store(b, 0, floats(s.link.values, s.width()), 1)
		_, err = s.evaluateFormulas(b, 0, 1)
	}
	if err != nil {
		return s.stop(ampo.Failed, err)
	}
	err = s.run.TellOne(id, b.F[0])
	s.settle()
	return s.outcome(err)
}

// causeAt describes the failure of the evaluation with that number.
func (s *session) causeAt(number int) error {
	if s.link.code != 0 {
		return fmt.Errorf("the callback returned %d", s.link.code)
	}
	return fmt.Errorf("evaluation %d was reported as failed", number)
}

func (s *session) stopAsAsked() error {
	switch s.link.ending {
	case C.OBSERVER_STOPPED:
		return s.stop(ampo.Stopped, nil)
	case C.TIME_UP:
		return s.stop(ampo.TimeUp, nil)
	case C.CALLBACK_FAILED:
		return s.stop(ampo.Failed, s.causeAt(0))
	}
	return s.stop(ampo.Cancelled, nil)
}

func (s *session) stop(reason ampo.StopReason, cause error) error {
	if s.run.Done() {
		return s.outcome(nil)
	}
	if s.reason = reason; cause != nil {
		s.failure = fmt.Errorf("the objective failed: %w", cause)
	}
	s.keepMarked()
	s.failure = errors.Join(s.failure, s.run.Stop())
	s.settle()
	return s.outcome(nil)
}

// report fills in the link's result.
func (s *session) report() error {
	r, err := s.result()
	warnings := strings.Join(r.Warnings, "\n")
	// The longest reason has room from the start, so that the block seldom moves.
	if size := 8*s.dim + max(len(r.Reason), 15) + len(warnings) + 2; size > s.resultRoom {
		if err := resize(&s.link.result_memory, size); err != nil {
			return err
		}
		s.resultRoom = size
	}
	room := carver{block: s.link.result_memory}
	x := room.floats(s.dim)
	if copy(floats(x, s.dim), r.X) == 0 {
		x = nil
	}
	s.link.result = C.ampo_result{
		x: x, f: C.double(r.F), violation: C.double(r.Violation), feasible: C.bool(r.Feasible),
		evals: C.int64_t(r.Evals), iterations: C.int64_t(r.Iterations), failures: C.int64_t(r.Failures),
		seconds: C.double(r.Elapsed.Seconds()), reason: room.text(string(r.Reason)), warnings: room.text(warnings),
	}
	return err
}
