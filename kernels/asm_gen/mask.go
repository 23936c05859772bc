package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// mask holds a truth value for each lane: a K register on AVX-512, and a vector
// of all-ones or all-zeros lanes on AVX2.
type mask struct{ op operand.Op }

// predicate is a comparison of VCMPPD. The not... ones are true for a NaN.
type predicate uint8

const (
	equal           predicate = 0x00
	notEqual        predicate = 0x04
	less            predicate = 0x11
	lessEqual       predicate = 0x12
	notLess         predicate = 0x15
	notLessEqual    predicate = 0x16
	notGreaterEqual predicate = 0x19
)

func (g gen) newMask() mask {
	if g.wide() {
		return mask{g.K()}
	}
	return mask{g.YMM()}
}

func (g gen) compare(a vec, p predicate, b vec) mask {
	m := g.newMask()
	op := g.VCMPPD
	if b.constant && g.wide() {
		op = g.VCMPPD_BCST
	}
	op(operand.U8(p), b.op, g.inRegister(a).op, m.op)
	return m
}

// greaterInt compares lanes as signed 64-bit integers.
func (g gen) greaterInt(a, b vec) mask {
	m := g.newMask()
	g.emit(g.VPCMPGTQ, g.VPCMPGTQ_BCST, vec{op: m.op}, a, b)
	return m
}

// noLanes is false everywhere.
func (g gen) noLanes() mask {
	if !g.wide() {
		return mask{g.zero().op}
	}
	m, none := g.newMask(), g.GP32()
	g.XORL(none, none)
	g.KMOVB(none, m.op)
	return m
}

// either is true where a or b is.
func (g gen) either(a, b mask) mask { return g.orMasks(g.newMask(), a, b) }

// eitherTo emits m = m or a.
func (g gen) eitherTo(m, a mask) { g.orMasks(m, m, a) }

func (g gen) orMasks(dst, a, b mask) mask {
	if g.wide() {
		g.KORB(a.op, b.op, dst.op)
	} else {
		g.VORPD(a.op, b.op, dst.op)
	}
	return dst
}

// choose is yes where m is true and no elsewhere.
func (g gen) choose(m mask, yes, no vec) vec {
	if yes.constant {
		yes = g.fresh(yes)
	}
	chosen := g.newVec()
	if g.wide() {
		g.VBLENDMPD(yes.op, g.inRegister(no).op, m.op, chosen.op)
	} else {
		g.VBLENDVPD(m.op, yes.op, g.inRegister(no).op, chosen.op)
	}
	return chosen
}

// keep is a where m is true and +0 elsewhere.
func (g gen) keep(m mask, a vec) vec {
	kept := g.newVec()
	if g.wide() {
		g.VMOVUPD_Z(g.inRegister(a).op, m.op, kept.op)
	} else {
		g.VANDPD(a.op, m.op, kept.op)
	}
	return kept
}

// maskBits returns m with lane i in bit i.
func (g gen) maskBits(m mask) reg.Register {
	bits := g.GP64()
	if g.wide() {
		g.KMOVB(m.op, bits.As32())
	} else {
		g.VMOVMSKPD(m.op, bits.As32())
	}
	return bits
}
