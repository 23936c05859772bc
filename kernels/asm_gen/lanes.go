package main

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	family("../internal/lanes/run",
		kernel{"run", "func(code [][5]int32, slots []float64, stride, count int) int", runProgram})
}

// laneOperation is one kind of instruction.
type laneOperation struct {
	// compute gives one vector. If it calls giveUp with a true lane, the whole instruction is left to Go.
	compute func(a, b, c vec, giveUp func(mask)) vec
	vectors overlap
}

// laneOperations is in the order of the Op constants of internal/lanes.
func (g gen) laneOperations() []laneOperation {
	ternary := func(f func(a, b, c vec) vec) laneOperation {
		return laneOperation{func(a, b, c vec, _ func(mask)) vec { return f(a, b, c) }, overlap{4, 4}}
	}
	binary := func(f func(a, b vec) vec) laneOperation { return ternary(func(a, b, _ vec) vec { return f(a, b) }) }
	unary := func(f func(vec) vec) laneOperation {
		return ternary(func(a, _, _ vec) vec { return f(g.inRegister(a)) })
	}
	comparison := func(p predicate) laneOperation {
		return binary(func(a, b vec) vec { return g.keep(g.compare(a, p, b), g.num(1)) })
	}
	ofProduct := func(f func(vec) vec, beyond func(vec) mask, vectors overlap) laneOperation {
		return laneOperation{func(a, b, _ vec, giveUp func(mask)) vec {
			product := g.mul(a, b)
			if beyond != nil {
				giveUp(beyond(product))
			}
			return f(product)
		}, vectors}
	}
	return []laneOperation{
		binary(g.add), binary(g.sub), binary(g.mul), binary(g.div),
		ternary(func(a, b, c vec) vec { return g.add(g.mul(a, b), c) }),
		ternary(func(a, b, c vec) vec { return g.sub(g.mul(a, b), c) }),
		ternary(func(a, b, c vec) vec { return g.sub(c, g.mul(a, b)) }),
		binary(g.lesser), binary(g.greater),
		comparison(less), comparison(lessEqual), comparison(equal),
		ternary(func(a, b, c vec) vec { return g.choose(g.compare(a, notEqual, g.num(0)), b, c) }),
		unary(func(a vec) vec { return g.greater(g.negate(a), a) }), unary(g.sqrt), unary(g.floor),
		ofProduct(g.sin, g.beyondFastTrig, overlap{2, 3}), ofProduct(g.cos, g.beyondFastTrig, overlap{2, 3}), ofProduct(g.exp, nil, overlap{3, 4}),
		{func(a, _, _ vec, giveUp func(mask)) vec { return g.logOfAny(a, giveUp) }, overlap{2, 2}},
		{func(a, b, _ vec, giveUp func(mask)) vec { return g.pow(a, b, giveUp) }, overlap{1, 2}},
	}
}

// applyTo emits the operation for size bytes at the places of dst, a, b and c. It
// takes as many vectors at once as it can, and then the rest in one go.
func (o laneOperation) applyTo(g gen, places [4]reg.Register, size reg.Register, done, stop operand.LabelRef) {
	left, most := g.clone(size), o.vectors.on(g)
	for count := most; count > 0; count-- {
		again, fewer := g.label("again"), g.label("fewer")
		g.place(again)
		g.CMPQ(left, operand.I32(count*g.bytes()))
		g.JL(fewer)
		var beyond []mask
		results := g.interleave(count, func(i int) vec {
			in := func(k int) vec { return mem(at(places[k], i*g.bytes())) }
			return o.compute(in(1), in(2), in(3), func(m mask) { beyond = append(beyond, m) })
		})
		if beyond != nil {
			for _, m := range beyond[1:] {
				g.eitherTo(beyond[0], m)
			}
			lanes := g.maskBits(beyond[0])
			g.TESTQ(lanes, lanes)
			g.JNE(stop)
		}
		for i, result := range results {
			g.store(at(places[0], i*g.bytes()), result)
		}
		if count == most {
			for _, place := range places {
				g.advance(place, count*g.bytes())
			}
			g.advance(left, -count*g.bytes())
			g.JNE(again)
		}
		g.JMP(done)
		g.place(fewer)
	}
	g.JMP(done)
}

// runProgram runs instructions of the form {operation, dst, a, b, c} until one
// needs Go, and returns the number done.
func runProgram(g gen) {
	const instructionBytes = 20
	code, total, slots := g.base("code"), g.length("code"), g.base("slots")
	stride, size := g.inBytes(g.integer("stride")), g.inBytes(g.integer("count"))
	done, stop, operations := g.GP64(), g.label("stop"), g.laneOperations()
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
		g.branchOn(op, 0, len(operations), func(k int) { operations[k].applyTo(g, places, size, next, stop) })
		g.place(next)
		g.advance(code, instructionBytes)
	})
	g.place(stop)
	g.Store(done, g.ReturnIndex(0))
	g.freeBlendResults()
}

// freeBlendResults corrects avo, which takes a blend to read its destination and
// so would keep a register for each one throughout the loop.
func (g gen) freeBlendResults() {
	for _, i := range g.currentFunction().Instructions() {
		if i.Opcode == "VBLENDMPD" {
			i.Inputs = slices.DeleteFunc(slices.Clone(i.Inputs), func(op operand.Op) bool { return op == i.Outputs[0] })
		}
	}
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

// notPositiveNormal is beyondFastLog in one comparison, since masks are scarce.
func (g gen) notPositiveNormal(x vec) mask {
	const least, infinity = 1 << 52, 0x7ff << 52
	// Adding the sign bit makes the signed comparison an unsigned one.
	return g.greaterInt(g.addInt(x, g.bits(signBit-least)), g.bits(signBit+infinity-least-1))
}

// logOfAny gives up on subnormals only, since the side of a choice that is not
// taken often has the logarithm of a negative number.
func (g gen) logOfAny(x vec, giveUp func(mask)) vec {
	result := g.log(x)
	special := g.choose(g.compare(x, less, g.num(0)), g.num(math.NaN()), x)
	special = g.choose(g.compare(x, equal, g.num(0)), g.num(math.Inf(-1)), special)
	result = g.choose(g.notPositiveNormal(x), special, result)
	giveUp(g.greaterInt(g.fresh(g.bits(signBit+1<<52-1)), g.addInt(x, g.bits(signBit-1)))) // 0 < bits < 2⁵²
	return result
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
	high, low := g.logPair(x)
	product := g.mul(high, y)
	result := g.expOfPair(product, g.fma(y, low, g.fma(y, high, g.negate(product))))
	beyond := g.compare(g.abs(product), notLessEqual, g.num(700))
	g.eitherTo(beyond, g.notPositiveNormal(x))
	g.eitherTo(beyond, g.compare(g.offInteger(y), equal, g.num(0)))
	g.eitherTo(beyond, g.compare(g.abs(y), equal, g.num(0.5)))
	giveUp(beyond)
	return result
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
