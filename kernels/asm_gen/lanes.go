package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	family("../internal/lanes/run",
		kernel{"run", "func(code [][5]int32, slots []float64, stride, count int) int", runProgram})
}

// laneOperation computes one vector of an instruction. It may call giveUp, which
// leaves the whole instruction to Go if the mask has a true lane.
type laneOperation func(a, b, c vec, giveUp func(mask)) vec

// laneOperations is in the order of the Op constants of internal/lanes.
func (g gen) laneOperations() []laneOperation {
	binary := func(f func(a, b vec) vec) laneOperation {
		return func(a, b, _ vec, _ func(mask)) vec { return f(a, b) }
	}
	unary := func(f func(vec) vec, beyond func(vec) mask) laneOperation {
		return func(a, _, _ vec, giveUp func(mask)) vec {
			a = g.inRegister(a)
			if beyond != nil {
				giveUp(beyond(a))
			}
			return f(a)
		}
	}
	comparison := func(p predicate) laneOperation {
		return binary(func(a, b vec) vec { return g.keep(g.compare(a, p, b), g.num(1)) })
	}
	return []laneOperation{
		binary(g.add), binary(g.sub), binary(g.mul), binary(g.div),
		func(a, b, c vec, _ func(mask)) vec { return g.add(g.mul(a, b), c) },
		func(a, b, c vec, _ func(mask)) vec { return g.sub(g.mul(a, b), c) },
		func(a, b, c vec, _ func(mask)) vec { return g.sub(c, g.mul(a, b)) },
		binary(g.lesser), binary(g.greater),
		comparison(less), comparison(lessEqual), comparison(equal),
		func(a, b, c vec, _ func(mask)) vec { return g.choose(g.compare(a, notEqual, g.num(0)), b, c) },
		unary(func(a vec) vec { return g.greater(g.negate(a), a) }, nil),
		unary(g.sqrt, nil), unary(g.floor, nil),
		unary(g.sin, g.beyondFastTrig), unary(g.cos, g.beyondFastTrig), unary(g.exp, nil), unary(g.log, g.beyondFastLog),
		func(a, b, _ vec, giveUp func(mask)) vec { return g.pow(a, b, giveUp) },
	}
}

// runProgram runs instructions of the form {operation, dst, a, b, c} until one
// needs Go, and returns the number done.
func runProgram(g gen) {
	const instructionBytes = 20
	code, total, slots := g.base("code"), g.length("code"), g.base("slots")
	stride, size := g.inBytes(g.integer("stride")), g.inBytes(g.integer("count"))
	done, stop, operations := g.GP64(), g.label("stop"), g.laneOperations()
	giveUp := func(m mask) {
		lanes := g.maskBits(m)
		g.TESTQ(lanes, lanes)
		g.JNE(stop)
	}
	field := func(i int) reg.Register {
		value := g.GP64()
		g.MOVLQSX(at(code, 4*i), value)
		return value
	}
	g.XORQ(done, done)
	g.loopFrom(done, total, 1, func() {
		var places [4]reg.Register
		for i := range places {
			places[i] = field(i + 1)
			g.IMULQ(stride, places[i])
			g.ADDQ(slots, places[i])
		}
		op, next := field(0), g.label("next")
		g.CMPQ(op, operand.I32(len(operations)))
		g.JGE(stop)
		g.branchOn(op, 0, len(operations), func(k int) {
			g.loop(size, g.bytes(), func(offset reg.Register) {
				in := func(i int) vec { return mem(indexed(places[i], offset)) }
				g.store(indexed(places[0], offset), operations[k](in(1), in(2), in(3), giveUp))
			})
			g.JMP(next)
		})
		g.place(next)
		g.advance(code, instructionBytes)
	})
	g.place(stop)
	g.Store(done, g.ReturnIndex(0))
}

// branchOn emits a binary search for a value in [from, to). Each case must end with a jump.
func (g gen) branchOn(value reg.Register, from, to int, emitCase func(k int)) {
	if to-from == 1 {
		emitCase(from)
		return
	}
	middle, upper := (from+to)/2, g.label("upper")
	g.CMPQ(value, operand.I32(middle))
	g.JGE(upper)
	g.branchOn(value, from, middle, emitCase)
	g.place(upper)
	g.branchOn(value, middle, to, emitCase)
}

func (g gen) negate(a vec) vec { return g.xor(a, g.bits(signBit)) }

func (g gen) floor(a vec) vec {
	const downQuietly = operand.U8(9)
	rounded := g.newVec()
	if g.wide() {
		g.VRNDSCALEPD(downQuietly, a.op, rounded.op)
	} else {
		g.VROUNDPD(downQuietly, a.op, rounded.op)
	}
	return rounded
}

// pow repeats portable.Pow. It gives up on that function's special cases, and on
// the exponents for which lanes.Power does not call it.
func (g gen) pow(x, y vec, giveUp func(mask)) vec {
	giveUp(g.beyondFastLog(x))
	giveUp(g.either(g.compare(g.offInteger(y), equal, g.num(0)), g.compare(g.abs(y), equal, g.num(0.5))))
	high, low := g.logPair(x)
	product := g.mul(high, y)
	giveUp(g.compare(g.abs(product), notLessEqual, g.num(700)))
	return g.expOfPair(product, g.fma(y, low, g.fma(y, high, g.negate(product))))
}

func (g gen) logPair(x vec) (high, low vec) {
	const sqrtHalf, one = 0x3fe6a09e667f3bcd, 0x3ff << 52
	word := g.addInt(x, g.bits(one-sqrtHalf))
	f := g.sub(g.addInt(g.and(word, g.bits(1<<52-1)), g.bits(sqrtHalf)), g.num(1))
	k := g.sub(g.or(g.shiftRight(word, 52), g.num(0x1p52)), g.num(0x1p52+1023))
	divisor, divisorLow := g.exactSum(g.num(2), f)
	s := g.div(f, divisor)
	minusS := g.negate(s)
	sLow := g.div(g.fma(minusS, divisorLow, g.fma(minusS, divisor, f)), divisor)
	u := g.mul(s, s)
	whole := g.mul(k, g.num(ln2High))
	high, low = g.exactSum(whole, g.add(s, s))
	low = g.add(low, g.fma(g.num(ln2Low), k, g.fma(g.num(ln2High), k, g.negate(whole))))
	tail := g.polynomial(u, 0.666666666666667, 0.3999999999989945, 0.28571428626001427,
		0.22222211130560726, 0.18182889433757515, 0.15331711346672997, 0.14616576421644387)
	low = g.add(low, g.fma(g.mul(s, u), tail, g.mul(g.add(sLow, sLow), g.add(u, g.num(1)))))
	return g.exactSum(high, low)
}

// expOfPair needs |high| ≤ 700, so that one power of two scales the result.
func (g gen) expOfPair(high, low vec) vec {
	k := g.sub(g.fma(g.num(math.Log2E), high, g.num(integerRounder)), g.num(integerRounder))
	r, rLow := g.exactSum(g.fma(g.num(-ln2High), k, high), g.fma(g.num(-ln2Low), k, low))
	sum, sumLow := g.exactSum(g.num(1), r)
	tail := g.polynomial(r, 0.5000000000000001, 0.16666666666666669, 0.04166666666662404,
		0.008333333333330055, 0.0013888888917258759, 0.00019841269863088255, 2.4801521225986432e-05,
		2.7557268406190795e-06, 2.7620121717381933e-07, 2.51004110820149e-08)
	value := g.add(sum, g.fma(g.mul(r, r), tail, g.fma(rLow, sum, sumLow)))
	return g.mul(value, g.shiftLeft(g.add(k, g.num(integerRounder+1023)), 52))
}

func (g gen) exactSum(a, b vec) (sum, lost vec) {
	a = g.inRegister(a)
	sum = g.add(a, b)
	fromB := g.sub(sum, a)
	return sum, g.add(g.sub(a, g.sub(sum, fromB)), g.sub(b, fromB))
}
