package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// vec is a vector of 64-bit lanes in a register, in memory, or a constant.
// Operations return a new register and leave their operands alone, except for
// those named ...To, which update a register that lives across a loop.
type vec struct {
	op       operand.Op
	constant bool // AVX-512 broadcasts it from its first lane
}

// instruction is an avo method that takes its operands in Go assembler order.
type instruction func(...operand.Op)

// mem is the vector at an address.
func mem(address operand.Mem) vec { return vec{op: address} }

// newVec returns a register with no value yet.
func (g gen) newVec() vec {
	if g.wide() {
		return vec{op: g.ZMM()}
	}
	return vec{op: g.YMM()}
}

// pattern is a constant in memory with these four lanes. On AVX-512 only the first counts.
func (g gen) pattern(lanes [4]uint64) vec {
	if c, ok := g.constants[lanes]; ok {
		return c
	}
	address := g.StaticGlobal(fmt.Sprintf("const%d", len(g.constants)))
	g.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, lane := range lanes {
		g.AppendDatum(operand.U64(lane))
	}
	g.constants[lanes] = vec{address, true}
	return g.constants[lanes]
}

// bits is the constant with this bit pattern in every lane.
func (g gen) bits(pattern uint64) vec {
	return g.pattern([4]uint64{pattern, pattern, pattern, pattern})
}

// num is the constant with this value in every lane.
func (g gen) num(value float64) vec { return g.bits(math.Float64bits(value)) }

func (g gen) zero() vec {
	z := g.newVec()
	g.VXORPD(z.op, z.op, z.op)
	return z
}

// splat loads the one value at an address into every lane.
func (g gen) splat(address operand.Mem) vec {
	v := g.newVec()
	g.VBROADCASTSD(address, v.op)
	return v
}

// scalar loads a float64 argument into every lane.
func (g gen) scalar(name string) vec { return g.splat(g.argument(name)) }

// moveTo emits dst = v.
func (g gen) moveTo(dst, v vec) {
	if v.constant {
		g.VBROADCASTSD(v.op, dst.op)
	} else {
		g.VMOVUPD(v.op, dst.op)
	}
}

// fresh copies v into a new register.
func (g gen) fresh(v vec) vec {
	c := g.newVec()
	g.moveTo(c, v)
	return c
}

// inRegister loads v unless it is in a register already.
func (g gen) inRegister(v vec) vec {
	if _, ok := v.op.(reg.Register); ok {
		return v
	}
	return g.fresh(v)
}

func (g gen) load(address operand.Mem) vec { return g.fresh(mem(address)) }

func (g gen) store(address operand.Mem, v vec) { g.VMOVUPD(g.inRegister(v).op, address) }

// emit writes dst = a op b. Only b is read from memory directly; for a
// constant, AVX-512 needs the instruction's broadcasting variant.
func (g gen) emit(plain, broadcast instruction, dst, a, b vec) vec {
	if b.constant && g.wide() {
		plain = broadcast
	}
	plain(b.op, g.inRegister(a).op, dst.op)
	return dst
}
