package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels in this file work on listed rows of a padded matrix. A box is a
// row of lower bounds followed by a row of upper bounds.
func init() {
	family("rows",
		kernel{"copyValues", "func(dst, src []float64)", copyValues},
		kernel{"copyRows", "func(dst, src []float64, to, from []int32, stride int)", byStride(copyRows)},
		kernel{"keepWinners", "func(x, costs, trials, trialCosts []float64, stride int)", byStride(keepWinners)},
		kernel{"crossRows", "func(x []float64, to, from []int32, words []uint64, stride int)", byStride(crossRows)},
		kernel{"clampRows", "func(x, box []float64)", clampRows},
		kernel{"drawRows", "func(x, box []float64, rows []int32, words []uint64)", drawRows},
		kernel{"initializeRows", "func(x, steps, box []float64, rows []int32, words []uint64)", byBox(initializeRows)},
	)
}

// boxRows holds a box and the size of one of its rows.
type boxRows struct {
	lower, upper heldRow
	strideBytes  reg.Register
}

func (g gen) boxArgument() boxRows {
	lower, strideBytes := g.base("box"), g.length("box")
	g.SHLQ(operand.U8(2), strideBytes)
	upper := g.clone(lower)
	g.ADDQ(strideBytes, upper)
	return boxRows{g.hold(lower), g.hold(upper), strideBytes}
}

// clampInto limits v to the box; a NaN becomes the lower bound.
func (g gen) clampInto(box boxRows, in addresser, v vec) vec {
	return g.lesser(g.greater(v, box.lower.in(g, in)), box.upper.in(g, in))
}

// listed addresses entry i of a slice argument whose entries have this size.
func (g gen) listed(name string, i reg.Register, size uint8) operand.Mem {
	return operand.Mem{Base: g.base(name), Index: i, Scale: size}
}

// eachListed emits body for each entry i of the lists, which are equally long, with the offset in bytes of the row that each names.
//
// It reads the lists one entry ahead. Many cloud machines disable speculative store bypass, and
// there a load waits for the address of every earlier store, which would put the rows in single file.
func (g gen) eachListed(strideBytes reg.Register, lists []string, body func(i reg.Register, offsets []reg.Register)) {
	count, done := g.length(lists[0]), g.label("none")
	g.TESTQ(count, count)
	g.JEQ(done)
	var bases, next []reg.Register
	for _, list := range lists {
		base, first := g.base(list), g.GP64()
		g.MOVLQSX(at(base, 0), first)
		bases, next = append(bases, base), append(next, first)
	}
	g.loop(count, 1, func(i reg.Register) {
		ahead := g.GP64()
		g.LEAQ(at(i, 1), ahead)
		g.CMPQ(ahead, count)
		g.CMOVQEQ(i, ahead)
		var offsets []reg.Register
		for k, base := range bases {
			offsets = append(offsets, g.timesStride(g.clone(next[k]), strideBytes))
			g.MOVLQSX(operand.Mem{Base: base, Index: ahead, Scale: 4}, next[k])
		}
		body(i, offsets)
	})
	g.place(done)
}

// plus returns base + offset in a new register.
func (g gen) plus(base, offset reg.Register) reg.Register {
	sum := g.GP64()
	g.LEAQ(indexed(base, offset), sum)
	return sum
}

func copyValues(g gen) {
	dst, src := g.base("dst"), g.base("src")
	g.eachVector(g.inBytes(g.length("dst")), func(in addresser) { g.store(in(dst), mem(in(src))) })
}

func copyRows(g gen) {
	strideBytes := g.inBytes(g.integer("stride"))
	to, from := g.base("dst"), g.base("src")
	g.eachListed(strideBytes, []string{"to", "from"}, func(_ reg.Register, rows []reg.Register) {
		dst, src := g.plus(to, rows[0]), g.plus(from, rows[1])
		g.eachVector(strideBytes, func(in addresser) { g.store(in(dst), mem(in(src))) })
	})
}

// keepWinners copies a short row that has won onto itself, which is cheaper than a mispredicted branch.
func keepWinners(g gen) {
	const shortRow = 512
	strideBytes, x, trial := g.inBytes(g.integer("stride")), g.base("x"), g.base("trials")
	costs, trialCosts := g.base("costs"), g.base("trialCosts")
	g.loop(g.inBytes(g.length("trialCosts")), 8, func(i reg.Register) {
		cost, src, winning := g.XMM(), g.clone(x), g.clone(indexed(costs, i))
		g.VMOVSD(indexed(costs, i), cost)
		g.VUCOMISD(indexed(trialCosts, i), cost)
		g.CMOVQCC(trial, src)
		g.CMOVQCC(indexed(trialCosts, i), winning)
		g.MOVQ(winning, indexed(costs, i))
		copying, next := g.label("copy"), g.label("next")
		if g.rowBytes == 0 {
			g.CMPQ(strideBytes, operand.I32(shortRow))
			g.JLE(copying)
			g.CMPQ(src, x)
			g.JEQ(next)
			g.place(copying)
		}
		g.eachVector(strideBytes, func(in addresser) { g.store(in(x), mem(in(src))) })
		g.place(next)
		g.ADDQ(strideBytes, x)
		g.ADDQ(strideBytes, trial)
	})
}

// crossRows spends a random byte on each coordinate, and looks at its sign.
func crossRows(g gen) {
	strideBytes, coins := g.inBytes(g.integer("stride")), g.base("words")
	x := g.base("x")
	g.eachListed(strideBytes, []string{"to", "from"}, func(_ reg.Register, rows []reg.Register) {
		dst, src := g.plus(x, rows[0]), g.plus(x, rows[1])
		g.eachVector(strideBytes, func(in addresser) {
			signs := g.newVec()
			g.VPMOVSXBQ(at(coins, 0), signs.op)
			g.advance(coins, g.lanes)
			heads := mask{signs.op}
			if g.wide() {
				heads = g.newMask()
				g.VPMOVQ2M(signs.op, heads.op)
			}
			g.store(in(dst), g.choose(heads, mem(in(src)), mem(in(dst))))
		})
	})
}

func clampRows(g gen) {
	box, x, end := g.boxArgument(), g.base("x"), g.inBytes(g.length("x"))
	g.ADDQ(x, end)
	g.loopFrom(x, end, 0, func() {
		g.eachVector(box.strideBytes, func(in addresser) { g.store(in(x), g.clampInto(box, in, mem(in(x)))) })
		g.ADDQ(box.strideBytes, x)
	})
}

// between places u from [0, 1) between the bounds. Rounding cannot carry it past the upper one.
func (g gen) between(lower, upper, u vec) vec { return g.fma(g.sub(upper, lower), u, lower) }

func drawRows(g gen) {
	box, words := g.boxArgument(), g.base("words")
	allX := g.base("x")
	g.eachListed(box.strideBytes, []string{"rows"}, func(_ reg.Register, row []reg.Register) {
		x := g.plus(allX, row[0])
		g.eachVector(box.strideBytes, func(in addresser) {
			g.store(in(x), g.between(g.inRegister(box.lower.in(g, in)), box.upper.in(g, in), g.uniform(mem(in(words)))))
		})
		g.ADDQ(box.strideBytes, words)
	})
}

func initializeRows(g gen) {
	box, words := g.boxArgument(), g.base("words")
	one, tenth := g.fresh(g.num(1)), g.fresh(g.num(0.1))
	// fraction keeps some of the bits that make up a number's fraction, for a value in [0, 1).
	fraction := func(bits vec, count int) vec {
		return g.sub(g.or(g.and(bits, g.bits((1<<count-1)<<(52-count))), one), one)
	}
	allX, allSteps := g.base("x"), g.base("steps")
	g.eachListed(box.strideBytes, []string{"rows"}, func(_ reg.Register, row []reg.Register) {
		x, steps := g.plus(allX, row[0]), g.plus(allSteps, row[0])
		g.eachVector(box.strideBytes, func(in addresser) {
			word, lower := g.load(in(words)), g.inRegister(box.lower.in(g, in))
			width := g.sub(box.upper.in(g, in), lower)
			g.store(in(x), g.fma(fraction(g.shiftRight(word, 12), 40), width, lower))
			g.store(in(steps), g.mul(g.fma(fraction(g.shiftLeft(word, 28), 24), width, lower), tenth))
		})
		g.ADDQ(box.strideBytes, words)
	})
}
