package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The operations here repeat those of internal/portable, which explains them.

func init() {
	const signature = "func(dst, src []float64) int"
	family("elementary",
		kernel{"sinBlocks", signature, elementwise(gen.sin, gen.beyondFastTrig)},
		kernel{"cosBlocks", signature, elementwise(gen.cos, gen.beyondFastTrig)},
		kernel{"expBlocks", signature, elementwise(gen.exp, nil)},
		kernel{"logBlocks", signature, elementwise(gen.log, gen.beyondFastLog)},
	)
}

const (
	integerRounder = 0x1.8p52
	fastTrigLimit  = 0x1p40
	ln2High        = 0.6931471805599453
	ln2Low         = 2.3190468138462996e-17
)

// elementwise maps f over whole blocks. It stops at the first vector that has a
// lane beyond f's range, and returns the number of values done.
func elementwise(f func(gen, vec) vec, beyond func(gen, vec) mask) func(gen) {
	return func(g gen) {
		dst, src, size := g.base("dst"), g.base("src"), g.inBytes(g.length("dst"))
		offset, stop := g.GP64(), g.label("stop")
		g.XORQ(offset, offset)
		g.loopFrom(offset, size, g.bytes(), func() {
			x := g.load(indexed(src, offset))
			if beyond != nil {
				lanes := g.maskBits(beyond(g, x))
				g.TESTQ(lanes, lanes)
				g.JNE(stop)
			}
			g.store(indexed(dst, offset), f(g, x))
		})
		g.place(stop)
		g.returnCount(offset)
	}
}

// returnCount returns a size in bytes as a number of float64 values.
func (g gen) returnCount(size reg.Register) {
	g.SHRQ(operand.U8(3), size)
	g.Store(size, g.ReturnIndex(0))
}

func (g gen) beyondFastTrig(x vec) mask { return g.compare(g.num(fastTrigLimit), less, g.abs(x)) }

func (g gen) beyondFastLog(x vec) mask {
	return g.either(g.compare(x, less, g.num(0x1p-1022)), g.compare(x, notLess, g.num(math.Inf(1))))
}

// sin needs |x| ≤ fastTrigLimit, as cos does.
func (g gen) sin(x vec) vec {
	x = g.inRegister(x)
	return g.xor(g.sinOfPositive(g.abs(x)), g.and(x, g.bits(signBit)))
}

func (g gen) cos(x vec) vec { return g.cosOfPositive(g.abs(x)) }

func (g gen) sinOfPositive(x vec) vec { return g.sinInQuadrant(g.reduceAngle(x)) }

func (g gen) cosOfPositive(x vec) vec {
	r, quadrant := g.reduceAngle(x)
	return g.sinInQuadrant(r, g.addInt(quadrant, g.bits(1)))
}

func (g gen) reduceAngle(x vec) (r, quadrant vec) {
	quadrant = g.fma(g.num(2/math.Pi), x, g.num(integerRounder))
	k := g.sub(quadrant, g.num(integerRounder))
	r = g.fresh(x)
	for _, halfPi := range []float64{1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33} {
		g.fmaTo(r, k, g.num(-halfPi))
	}
	return r, quadrant
}

func (g gen) sinInQuadrant(r, quadrant vec) vec {
	u := g.mul(r, r)
	sine := g.polynomial(u, -0.16666666666666666, 0.008333333333330925, -0.00019841269836722418,
		2.755731608381636e-06, -2.5051127944014188e-08, 1.5917848524808262e-10)
	sine = g.fma(sine, g.mul(r, u), r)
	cosine := g.polynomial(u, 1, -0.5, 0.041666666666666664, -0.0013888888888887382, 2.480158729874307e-05,
		-2.7557317260008837e-07, 2.0876143827993133e-09, -1.1382456778061306e-11)
	value := g.choose(g.signMask(g.shiftLeft(quadrant, 63)), cosine, sine)
	return g.xor(value, g.and(g.shiftLeft(quadrant, 62), g.bits(signBit)))
}

// signMask is true where the top bit of v is set. On AVX2 it is v itself, which
// suits choose and loadWhere, since they read the top bit alone.
func (g gen) signMask(v vec) mask {
	if !g.wide() {
		return mask{v.op}
	}
	m := g.newMask()
	g.VPMOVQ2M(v.op, m.op)
	return m
}

// offInteger is x minus the nearest integer, which is exact.
func (g gen) offInteger(x vec) vec { return g.sub(x, g.round(x)) }

// versine is 1 − cos(2π·turns).
func (g gen) versine(turns vec) vec { return g.mul(g.versineFactors(turns)) }

func (g gen) versineFactors(turns vec) (p, u vec) {
	r := g.offInteger(turns)
	u = g.mul(r, r)
	return g.polynomial(u, 19.739208802178716, -64.93939402266786, 85.45681720663697,
		-60.24464136896793, 26.426256707643574, -7.903535238065422, 1.7143803765834034,
		-0.2819475362795055, 0.0361824882545648, -0.0033961802287936094), u
}

func (g gen) exp(x vec) vec {
	r := g.lesser(g.num(710), g.greater(g.num(-746), x))
	k := g.sub(g.fma(g.num(math.Log2E), r, g.num(integerRounder)), g.num(integerRounder))
	g.fmaTo(r, k, g.num(-ln2High))
	g.fmaTo(r, k, g.num(-ln2Low))
	p := g.polynomial(r, 1, 1, 0.5000000000000001, 0.16666666666666669, 0.04166666666662404,
		0.008333333333330055, 0.0013888888917258759, 0.00019841269863088255, 2.4801521225986432e-05,
		2.7557268406190795e-06, 2.7620121717381933e-07, 2.51004110820149e-08)
	biased := g.num(integerRounder + 1023)
	half := g.fma(g.num(0.5), k, biased)
	rest := g.add(g.sub(k, g.sub(half, biased)), biased)
	return g.mul(g.mul(p, g.shiftLeft(half, 52)), g.shiftLeft(rest, 52))
}

// log needs a positive, finite x that is not subnormal.
func (g gen) log(x vec) vec {
	const sqrtHalf, one = 0x3fe6a09e667f3bcd, 0x3ff << 52
	word := g.addInt(x, g.bits(one-sqrtHalf))
	f := g.sub(g.addInt(g.and(word, g.bits(1<<52-1)), g.bits(sqrtHalf)), g.num(1))
	k := g.sub(g.or(g.shiftRight(word, 52), g.num(0x1p52)), g.num(0x1p52+1023))
	s := g.div(f, g.add(f, g.num(2)))
	u := g.mul(s, s)
	halfSquare := g.mul(g.mul(f, g.num(0.5)), f)
	tail := g.polynomial(u, 0.666666666666667, 0.3999999999989945, 0.28571428626001427,
		0.22222211130560726, 0.18182889433757515, 0.15331711346672997, 0.14616576421644387)
	small := g.fma(s, g.fma(tail, u, halfSquare), g.mul(k, g.num(ln2Low)))
	return g.fma(g.num(ln2High), k, g.add(g.sub(small, halfSquare), f))
}
