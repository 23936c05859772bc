package main

import "github.com/mmcloughlin/avo/operand"

func (g gen) and(a, b vec) vec { return g.emit(g.VANDPD, g.VANDPD_BCST, g.newVec(), a, b) }
func (g gen) or(a, b vec) vec  { return g.emit(g.VORPD, g.VORPD_BCST, g.newVec(), a, b) }
func (g gen) xor(a, b vec) vec { return g.emit(g.VXORPD, g.VXORPD_BCST, g.newVec(), a, b) }

// xor3To emits dst = dst ^ a ^ b, on AVX-512 only.
func (g gen) xor3To(dst, a, b vec) { g.VPTERNLOGQ(operand.U8(0x96), b.op, a.op, dst.op) }

// addInt adds lanes as 64-bit integers.
func (g gen) addInt(a, b vec) vec { return g.emit(g.VPADDQ, g.VPADDQ_BCST, g.newVec(), a, b) }

func (g gen) subInt(a, b vec) vec { return g.emit(g.VPSUBQ, g.VPSUBQ_BCST, g.newVec(), a, b) }

func (g gen) shiftLeft(a vec, by int) vec  { return g.shift(g.VPSLLQ, a, by) }
func (g gen) shiftRight(a vec, by int) vec { return g.shift(g.VPSRLQ, a, by) }

func (g gen) shift(op instruction, a vec, by int) vec {
	shifted := g.newVec()
	op(operand.U8(by), g.inRegister(a).op, shifted.op)
	return shifted
}

func (g gen) rotateLeft(a vec, by int) vec {
	if g.wide() {
		return g.shift(g.VPROLQ, a, by)
	}
	return g.or(g.shiftLeft(a, by), g.shiftRight(a, 64-by))
}
