//go:build libampo

package main

// #include "link.h"
import "C"

import (
	"context"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/formula"
	"github.com/ampo-go/ampo/internal/formulaproblem"
)

// maxFormulaDim is the solver's limit, which must hold before a formula is compiled for that many variables.
const maxFormulaDim = 100_000

// addFormulas returns nil if there are none. It names the problem as the command line does, so that they share checkpoints.
func addFormulas(p *ampo.Problem, c *C.ampo_problem) (*formula.Set, error) {
	dim, texts := len(p.Lower), texts(c.constraint_formulas)
	if c.formula == nil && len(texts) == 0 || dim == 0 || dim > maxFormulaDim {
		return nil, nil
	}
	constraints, err := formulaproblem.Constraints(texts, dim)
	if err != nil {
		return nil, invalid("%w", err)
	}
	var objective *formula.Formula
	if c.formula != nil {
		text := C.GoString(c.formula)
		if objective, err = formula.Compile(text, dim); err != nil {
			return nil, invalid("the objective: %w", err)
		}
		p.Name += formulaproblem.Digest("expr", text)
	}
	set := formula.NewSet(dim, objective, constraints)
	p.Name = formulaproblem.Name(p.Name, texts)
	p.BatchConstraints += set.Inequalities
	p.BatchEqualities += set.Equalities
	return set, nil
}

// evaluateRows returns how many rows it completed.
func (s *session) evaluateRows(b *ampo.Batch, from, to int) (int, error) {
	if s.formulas == nil {
		return to - from, nil
	}
	x, inequalities, equalities := b.X.Slice(from, to), b.Constraints.Slice(from, to), b.Equalities.Slice(from, to)
	return s.formulas.Eval(context.Background(), &x, &formula.Values{F: b.F[from:to], Inequalities: &inequalities, Equalities: &equalities})
}

// evaluateFormulas returns the first row that it did not complete. It goes past failures that the run skips.
func (s *session) evaluateFormulas(b *ampo.Batch, from, to int) (int, error) {
	for ; from < to; from++ {
		done, err := s.evaluateRows(b, from, to)
		if from += done; err == nil {
			break
		}
		if err := b.Fail(from, err); err != nil {
			return from, err
		}
	}
	return from, nil
}

// runFormulas evaluates and tells batches for about link.seconds, and at least one point.
func (s *session) runFormulas() (err error) {
	began, spent := time.Now(), time.Duration(0)
	for {
		if s.batch == nil {
			if s.batch, err = s.run.Ask(); err != nil {
				return err
			}
		}
		rows := min(s.batch.X.Rows-s.formulaRows, s.formulaStride)
		if s.formulaRows, err = s.evaluateFormulas(s.batch, s.formulaRows, s.formulaRows+rows); err != nil {
			return s.stop(ampo.Failed, err)
		}
		if s.formulaRows == s.batch.X.Rows {
			if err := s.advance(); err != nil || s.run.Done() {
				return err
			}
		}
		before := spent
		spent = time.Since(began)
		s.paceFormulas(rows, spent-before)
		if spent.Seconds() >= float64(s.link.seconds) {
			return nil
		}
	}
}

// paceFormulas keeps the looks at the clock a few milliseconds apart, also in a batch of slow points.
func (s *session) paceFormulas(rows int, took time.Duration) {
	switch {
	case took > 4*time.Millisecond:
		s.formulaStride = max(1, s.formulaStride/2)
	case took < time.Millisecond && rows == s.formulaStride:
		s.formulaStride *= 2
	}
}
