package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// shortRows lists the row lengths, in blocks, that get code of their own: up to 8, 16 and 32 variables.
var shortRows = []int{1, 4, 2}

// forShortRows emits a kernel once for each short row length, without a loop over the row, and once for any length.
func forShortRows(strideBytes func(gen) reg.Register, body func(gen)) func(gen) {
	return func(g gen) {
		stride, end := strideBytes(g), g.label("end")
		for _, blocks := range shortRows {
			other := g.label("other")
			g.CMPQ(stride, operand.I32(blocks*blockBytes))
			g.JNE(other)
			short := g
			short.rowBytes = blocks * blockBytes
			body(short)
			g.JMP(end)
			g.place(other)
		}
		body(g)
		g.place(end)
	}
}

// byBox and byStride are forShortRows for a kernel with an argument of that name.
func byBox(body func(gen)) func(gen) {
	return forShortRows(func(g gen) reg.Register { return g.boxArgument().strideBytes }, body)
}

func byStride(body func(gen)) func(gen) {
	return forShortRows(func(g gen) reg.Register { return g.inBytes(g.integer("stride")) }, body)
}

// heldRow is a row that every step of a kernel reads, such as a bound.
type heldRow struct {
	base    reg.Register
	vectors []vec
}

// hold keeps a short row in registers, if there are enough.
func (g gen) hold(base reg.Register) heldRow {
	row := heldRow{base: base}
	if g.wide() || g.rowBytes == blockBytes {
		for offset := 0; offset < g.rowBytes; offset += g.bytes() {
			row.vectors = append(row.vectors, g.load(at(base, offset)))
		}
	}
	return row
}

// in returns the row's current vector, which must not be overwritten.
func (r heldRow) in(g gen, in addresser) vec {
	if r.vectors == nil {
		return mem(in(r.base))
	}
	return r.vectors[in(r.base).Disp/g.bytes()]
}
