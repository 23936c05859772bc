//go:build libampo

package main

// #include "link.h"
import "C"

import (
	"bytes"
	"math"
	"slices"
	"unsafe"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/soa"
)

// layout counts the coordinates of a point, and the values of each kind that C gives for it.
type layout struct{ dim, objectives, residuals, inequalities, equalities int }

func layoutOf(c *C.ampo_problem) layout {
	l := layout{
		dim: int(c.dim), residuals: int(c.residual_count), inequalities: int(c.inequality_count), equalities: int(c.equality_count),
	}
	if c.formula == nil && c.residual_count == 0 {
		l.objectives = 1
	}
	return l
}

func (l *layout) width() int { return l.objectives + l.residuals + l.inequalities + l.equalities }

// store copies that many rows of C's values into b, from row first on.
func (l *layout) store(b *ampo.Batch, first int, values []float64, rows int) {
	if l.objectives == 1 && l.width() == 1 {
		copy(b.F[first:first+rows], values)
		return
	}
	for i := first; i < first+rows; i++ {
		values = values[copy(b.F[i:i+l.objectives], values):]
		values = storeLast(&b.Residuals, i, values, l.residuals)
		values = storeLast(&b.Constraints, i, values, l.inequalities)
		values = storeLast(&b.Equalities, i, values, l.equalities)
	}
}

// storeLast moves n values to the end of a row, after those of any formulas, and returns the rest.
func storeLast(m *soa.Matrix, row int, values []float64, n int) []float64 {
	if n > 0 {
		copy(m.Row(row)[m.Cols-n:], values)
	}
	return values[n:]
}

// lend copies the points into C's memory.
func (s *session) lend(b *ampo.Batch) error {
	c, rows, stride := &s.link.batch, b.X.Rows, s.dim
	// A callback for one point cannot tell that the rows are padded, and one long copy is faster than many short ones.
	if p := s.link.problem; p.objective != nil || p.point != nil {
		stride = b.X.Stride()
	}
	if rows > s.batchRoom {
		if err := s.makeRoom(rows, stride, b.Seconds != nil); err != nil {
			return err
		}
	}
	c.count, c.first, s.link.stride, s.link.out = C.size_t(rows), C.int64_t(b.First), C.size_t(stride), true
	if stride == b.X.Stride() {
		copy(floats(c.x, rows*stride), b.X.Data)
	} else {
		pack(floats(c.x, rows*stride+soa.Lanes), &b.X)
	}
	fillNaN(floats(c.values, rows*s.width()))
	fillNaN(floats(c.seconds, rows))
	clear(s.marks())
	return nil
}

// pack copies the rows without their padding. It may write up to soa.Lanes values past the last.
func pack(dst []float64, x *soa.Matrix) {
	const half = soa.Lanes / 2
	src, dim, stride := x.Data, x.Cols, x.Stride()
	// For a short row, a copy of fixed length is faster than a call. The next row overwrites its excess.
	if dim <= half {
		for i := range x.Rows {
			row := [half]float64(src[i*stride:])
			*(*[half]float64)(dst[i*dim:]) = row
		}
		return
	}
	for i := range x.Rows {
		copy(dst[i*dim:], src[i*stride:][:dim])
	}
}

func (s *session) makeRoom(rows, stride int, timed bool) error {
	// Batches grow in small steps, and growing with each would be slow.
	const spareValues = 96
	perPoint := stride + s.width() + 1
	rows += spareValues / perPoint
	if err := resize(&s.link.batch_memory, rows*(8*perPoint+1)+8*soa.Lanes); err != nil {
		return err
	}
	c, room := &s.link.batch, carver{block: s.link.batch_memory}
	c.x, c.values, s.batchRoom = room.floats(rows*stride+soa.Lanes), room.floats(rows*s.width()), rows
	if timed {
		c.seconds = room.floats(rows)
	}
	c.marks = (*C.uint8_t)(room.take(rows))
	return nil
}

var nans = slices.Repeat([]float64{math.NaN()}, 256)

func fillNaN(values []float64) {
	for len(values) > 0 {
		values = values[copy(values, nans):]
	}
}

func (s *session) marks() []byte {
	return unsafe.Slice((*byte)(s.link.batch.marks), s.batch.X.Rows)
}

// failMarked returns the first failure if the run does not skip them.
func (s *session) failMarked() error {
	marks := s.marks()
	for i := 0; ; i++ {
		skipped := bytes.IndexByte(marks[i:], C.AMPO_FAILED)
		if skipped < 0 {
			return nil
		}
		i += skipped
		if err := s.batch.Fail(i, s.causeAt(s.batch.First+i)); err != nil {
			return err
		}
	}
}

// keepMarked makes the finished points of a batch count, although the batch will not be told.
func (s *session) keepMarked() {
	b, width := s.batch, s.width()
	if width == 0 {
		for i := range s.formulaRows {
			b.Keep(i)
		}
	}
	if width == 0 || !s.link.out {
		return
	}
	values := floats(s.link.batch.values, b.X.Rows*width)
	copy(b.Seconds, floats(s.link.batch.seconds, b.X.Rows))
	for i, mark := range s.marks() {
		if mark != C.AMPO_EVALUATED {
			continue
		}
		s.store(b, i, values[i*width:], 1)
		if _, err := s.evaluateRows(b, i, i+1); err == nil {
			b.Keep(i)
		}
	}
	_ = s.failMarked() // a failure that is not skipped is left for a resumed run
}
