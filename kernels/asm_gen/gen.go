package main

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa is an instruction set.
type isa struct {
	suffix string
	lanes  int // float64 values in a vector
}

var (
	avx2   = isa{"AVX2", 4}
	avx512 = isa{"AVX512", 8}
)

// blockBytes is the size of the eight logical lanes that data is laid out in.
const blockBytes = 64

// output is what the kernels of one assembly file share.
type output struct {
	constants map[[4]uint64]vec
	labels    int
}

// gen emits one kernel for one instruction set. This file has its scalar side:
// arguments, addresses and loops.
type gen struct {
	*build.Context
	isa
	*output
	// rowBytes is the size of a row if the code is for that size alone, and else 0.
	rowBytes int
}

func (g gen) wide() bool { return g.isa == avx512 }

// bytes is the size of a vector.
func (g gen) bytes() int { return 8 * g.lanes }

// parts is the number of vectors in a block of eight lanes.
func (g gen) parts() int { return blockBytes / g.bytes() }

// base loads the address of a slice argument.
func (g gen) base(name string) reg.Register { return g.Load(g.Param(name).Base(), g.GP64()) }

// length loads the length of a slice argument.
func (g gen) length(name string) reg.Register { return g.Load(g.Param(name).Len(), g.GP64()) }

// integer loads an integer or pointer argument.
func (g gen) integer(name string) reg.Register { return g.Load(g.Param(name), g.GP64()) }

// argument is the place of a scalar argument, for use without a register.
func (g gen) argument(name string) operand.Mem {
	resolved, err := g.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

// sliceBase is the place of a slice argument's address, for use without a register.
func (g gen) sliceBase(name string) operand.Mem {
	resolved, err := g.Param(name).Base().Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

// inBytes turns a count of float64 values into bytes, in place.
func (g gen) inBytes(count reg.Register) reg.Register {
	g.SHLQ(operand.U8(3), count)
	return count
}

// clone copies a general register.
func (g gen) clone(r operand.Op) reg.Register {
	c := g.GP64()
	g.MOVQ(r, c)
	return c
}

// advance adds a constant to a general register.
func (g gen) advance(r reg.Register, by int) { g.ADDQ(operand.I32(by), r) }

// at addresses base plus a constant number of bytes.
func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

// indexed addresses base plus a variable number of bytes.
func indexed(base, offset reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: offset, Scale: 1}
}

// row returns the address of the row whose int32 index is stored at index.
func (g gen) row(matrix, strideBytes operand.Op, index operand.Mem) reg.Register {
	address := g.GP64()
	g.MOVLQSX(index, address)
	g.ADDQ(matrix, g.timesStride(address, strideBytes))
	return address
}

// timesStride turns a row's number into its offset, in place.
func (g gen) timesStride(row reg.Register, strideBytes operand.Op) reg.Register {
	if g.rowBytes > 0 {
		g.SHLQ(operand.U8(bits.TrailingZeros(uint(g.rowBytes))), row)
	} else {
		g.IMULQ(strideBytes, row)
	}
	return row
}

// label returns a label that is not yet in use.
func (g gen) label(name string) operand.LabelRef {
	g.labels++
	return operand.LabelRef(fmt.Sprintf("%s%d", name, g.labels))
}

func (g gen) place(label operand.LabelRef) { g.Label(string(label)) }

// loop emits: for i := 0; i < end; i += step { body(i) }.
func (g gen) loop(end operand.Op, step int, body func(i reg.Register)) {
	i := g.GP64()
	g.XORQ(i, i)
	g.loopFrom(i, end, step, func() { body(i) })
}

// loopFrom emits: for ; i < end; i += step { body() }.
func (g gen) loopFrom(i reg.Register, end operand.Op, step int, body func()) {
	top, done := g.label("loop"), g.label("done")
	g.CMPQ(i, end)
	g.JGE(done)
	g.place(top)
	body()
	if step != 0 {
		g.advance(i, step)
	}
	g.CMPQ(i, end)
	g.JL(top)
	g.place(done)
}

// addresser locates the current vector in the buffer at base.
type addresser func(base reg.Register) operand.Mem

// eachVector emits body for every vector of sizeBytes, a multiple of
// blockBytes. The body addresses its vector in any buffer through in. In code for
// one row size, sizeBytes must be that.
func (g gen) eachVector(sizeBytes operand.Op, body func(in addresser)) {
	if g.rowBytes > 0 {
		for offset := 0; offset < g.rowBytes; offset += g.bytes() {
			body(func(base reg.Register) operand.Mem { return at(base, offset) })
		}
		return
	}
	g.loop(sizeBytes, blockBytes, func(offset reg.Register) {
		for part := range g.parts() {
			body(func(base reg.Register) operand.Mem { return indexed(base, offset).Offset(part * g.bytes()) })
		}
	})
}
