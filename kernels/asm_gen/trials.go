package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	family("trials",
		kernel{"pickPartners", "func(picks *[4][64]int64, words []uint64, own *[64]int64, first, size, dim int)", pickPartners},
		kernel{"randTrials", "func(trials, parents, population, box []float64, picks *[4][64]int64, draws []uint16, " +
			"limit int, scale, snap float64) uint64", byBox(randTrials)},
		kernel{"redrawRows", "func(x, box []float64, rows []int32, words []uint64)", byBox(redrawRows)},
		kernel{"guidedTrials", "func(trials, population, box []float64, partners []int32, draws []uint16, " +
			"scales []float64, limits *[64]int64, snap float64)", byBox(guidedTrials)},
	)
}

// pickBytes is the size of one row of picks.
const pickBytes = 64 * 8

// pickPartners spends a word on each trial. Multiplying 32 random bits by a count
// gives a pick in the high half and fresh randomness in the low one. A pick is
// made among the rows that are left, then stepped over those that are taken.
func pickPartners(g gen) {
	picks, words, own := g.integer("picks"), g.base("words"), g.integer("own")
	first, size, dim := g.scalar("first"), g.scalar("size"), g.scalar("dim")
	one := g.fresh(g.bits(1))
	times := func(a, b vec) vec { return g.emit(g.VPMULUDQ, nil, g.newVec(), a, b) }
	stepOver := func(pick, taken vec) vec {
		return g.addInt(pick, g.keep(g.greaterInt(g.addInt(pick, one), taken), one))
	}
	g.eachVector(g.inBytes(g.length("words")), func(in addresser) {
		word := g.load(in(words))
		left := g.subInt(size, one)
		a := times(word, left)
		left = g.subInt(left, one)
		b := times(a, left)
		c := times(g.shiftRight(word, 32), g.subInt(left, one))
		g.store(in(picks).Offset(3*pickBytes), g.shiftRight(times(c, dim), 32))
		a, b, c = g.shiftRight(a, 32), g.shiftRight(b, 32), g.shiftRight(c, 32)
		c = stepOver(stepOver(c, b), a)
		b = stepOver(b, a)
		parent := g.addInt(first, mem(in(own)))
		for k, pick := range []vec{a, b, c} {
			g.store(in(picks).Offset(k*pickBytes), stepOver(pick, parent))
		}
	})
}

// crossing takes a 16-bit draw for each lane, moves on, and marks those below limit.
func (g gen) crossing(draws reg.Register, limit vec) mask {
	wide := g.newVec()
	g.VPMOVZXWQ(at(draws, 0), wide.op)
	g.advance(draws, 2*g.lanes)
	return g.greaterInt(limit, wide)
}

// outside marks the lanes of v that are not within the box.
func (g gen) outside(box boxRows, in addresser, v vec) mask {
	return g.either(g.compare(v, notGreaterEqual, box.lower.in(g, in)), g.compare(v, notLessEqual, box.upper.in(g, in)))
}

// randTrials is DE/rand/1/bin. It returns a bit for each trial that has left the box, the last trial's lowest.
func randTrials(g gen) {
	box, draws, picks := g.boxArgument(), g.base("draws"), g.integer("picks")
	scale, limit, snap := g.scalar("scale"), g.scalar("limit"), g.scalar("snap")
	trial, parent, row, strays := g.base("trials"), g.base("parents"), g.GP64(), g.GP64()
	g.XORQ(row, row)
	g.XORQ(strays, strays)
	top, done := g.label("trial"), g.label("done")
	g.place(top)
	g.whileBefore(trial, "trials", done)
	partner := func(k int) reg.Register {
		return g.row(g.sliceBase("population"), box.strideBytes, operand.Mem{Base: picks, Index: row, Scale: 8, Disp: k * pickBytes})
	}
	base, plus, minus := partner(0), partner(1), partner(2)
	strayed := g.noLanes()
	g.eachVector(box.strideBytes, func(in addresser) {
		mutant := g.snapped(g.fma(g.sub(mem(in(plus)), mem(in(minus))), scale, mem(in(base))), snap)
		crossed := g.choose(g.crossing(draws, limit), mutant, mem(in(parent)))
		g.store(in(trial), crossed)
		g.eitherTo(strayed, g.outside(box, in, crossed))
	})
	g.NEGQ(g.maskBits(strayed)) // sets the carry unless it is zero
	g.ADCQ(strays, strays)
	g.ADDQ(box.strideBytes, trial)
	g.ADDQ(box.strideBytes, parent)
	g.INCQ(row)
	g.JMP(top)
	g.place(done)
	g.Store(strays, g.ReturnIndex(0))
}

// whileBefore jumps to done once address has reached the end of a slice argument of float64.
func (g gen) whileBefore(address reg.Register, slice string, done operand.LabelRef) {
	end := g.inBytes(g.length(slice))
	g.ADDQ(g.sliceBase(slice), end)
	g.CMPQ(address, end)
	g.JGE(done)
}

func redrawRows(g gen) {
	box, words := g.boxArgument(), g.base("words")
	allX := g.base("x")
	g.eachListed(box.strideBytes, []string{"rows"}, func(_ reg.Register, row []reg.Register) {
		x := g.plus(allX, row[0])
		g.eachVector(box.strideBytes, func(in addresser) {
			old := g.load(in(x))
			drawn := g.between(g.inRegister(box.lower.in(g, in)), box.upper.in(g, in), g.uniform(mem(in(words))))
			g.store(in(x), g.choose(g.outside(box, in, old), drawn, old))
		})
		g.ADDQ(box.strideBytes, words)
	})
}

// guidedTrials is DE/current-to-pbest/1/bin, with a scale and a limit for each trial.
func guidedTrials(g gen) {
	box, draws, snap := g.boxArgument(), g.base("draws"), g.scalar("snap")
	trial, partners := g.base("trials"), g.base("partners")
	g.loop(g.length("scales"), 1, func(i reg.Register) {
		scale, limit := g.splat(g.listed("scales", i, 8)), g.splat(operand.Mem{Base: g.integer("limits"), Index: i, Scale: 8})
		partner := func(k int) reg.Register { return g.row(g.sliceBase("population"), box.strideBytes, at(partners, 4*k)) }
		parent, guide, plus, minus := partner(0), partner(1), partner(2), partner(3)
		g.eachVector(box.strideBytes, func(in addresser) {
			old := g.load(in(parent))
			step := g.add(g.sub(mem(in(guide)), old), g.sub(mem(in(plus)), mem(in(minus))))
			mutant := g.fma(step, scale, old)
			bounded := g.clampInto(box, in, mutant)
			mutant = g.choose(g.compare(bounded, equal, mutant), mutant, g.fma(g.sub(bounded, old), g.num(0.5), old))
			g.store(in(trial), g.choose(g.crossing(draws, limit), g.clampInto(box, in, g.snapped(mutant, snap)), old))
		})
		g.ADDQ(box.strideBytes, trial)
		g.advance(partners, 4*4)
	})
}
