package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

const signBit = 1 << 63

func (g gen) add(a, b vec) vec { return g.emit(g.VADDPD, g.VADDPD_BCST, g.newVec(), a, b) }
func (g gen) sub(a, b vec) vec { return g.emit(g.VSUBPD, g.VSUBPD_BCST, g.newVec(), a, b) }
func (g gen) mul(a, b vec) vec { return g.emit(g.VMULPD, g.VMULPD_BCST, g.newVec(), a, b) }
func (g gen) div(a, b vec) vec { return g.emit(g.VDIVPD, g.VDIVPD_BCST, g.newVec(), a, b) }

// lesser is a if a < b, else b. Unlike Go's min, it returns b for a NaN or two zeros.
func (g gen) lesser(a, b vec) vec { return g.emit(g.VMINPD, g.VMINPD_BCST, g.newVec(), a, b) }

// greater is a if a > b, else b.
func (g gen) greater(a, b vec) vec { return g.emit(g.VMAXPD, g.VMAXPD_BCST, g.newVec(), a, b) }

func (g gen) abs(a vec) vec { return g.and(a, g.bits(math.MaxInt64)) }

func (g gen) sqrt(a vec) vec {
	root := g.newVec()
	g.VSQRTPD(g.inRegister(a).op, root.op)
	return root
}

// round is math.RoundToEven.
func (g gen) round(a vec) vec {
	const nearestQuietly = operand.U8(8)
	rounded := g.newVec()
	if g.wide() {
		g.VRNDSCALEPD(nearestQuietly, g.inRegister(a).op, rounded.op)
	} else {
		g.VROUNDPD(nearestQuietly, g.inRegister(a).op, rounded.op)
	}
	return rounded
}

// fma is a·b + c, rounded once. Only c is read from memory directly.
func (g gen) fma(a, b, c vec) vec { return g.emit(g.VFMADD213PD, g.VFMADD213PD_BCST, g.fresh(a), b, c) }

// fmaTo emits sum = a·b + sum, rounded once.
func (g gen) fmaTo(sum, a, b vec) { g.emit(g.VFMADD231PD, g.VFMADD231PD_BCST, sum, a, b) }

// addTo emits sum = sum + a.
func (g gen) addTo(sum, a vec) { g.emit(g.VADDPD, g.VADDPD_BCST, sum, sum, a) }

// polynomial evaluates c[0] + c[1]·x + c[2]·x² + … by Horner's rule, with one fma a step.
func (g gen) polynomial(x vec, c ...float64) vec {
	x = g.inRegister(x)
	p := g.fresh(g.num(c[len(c)-1]))
	for i := len(c) - 2; i >= 0; i-- {
		g.emit(g.VFMADD213PD, g.VFMADD213PD_BCST, p, x, g.num(c[i]))
	}
	return p
}
