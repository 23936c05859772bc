package main

import (
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	family("trials",
		kernel{"randTrials", "func(trials, parents, population, box []float64, partners []int32, words []uint64, scale, limit, tiny float64)", randTrials},
	)
}

// nextDraws loads one random 32-bit number for each lane, as a float64 in [0, 2³²), and moves on.
func (g gen) nextDraws(draws reg.Register) vec {
	signed := g.newVec()
	g.VCVTDQ2PD(at(draws, 0), signed.op)
	g.advance(draws, 4*g.lanes)
	return g.add(signed, g.num(1<<31))
}

// randTrials is DE/rand/1/bin. A draw below limit picks the mutant's coordinate.
// Such a draw is still uniform below limit, so it also serves to redraw a
// coordinate that has left the box.
func randTrials(g gen) {
	box, draws := g.boxArgument(), g.base("words")
	scale, limit, tiny := g.scalar("scale"), g.scalar("limit"), g.scalar("tiny")
	toUnit := g.div(g.num(1), limit)
	trial, parent := g.base("trials"), g.base("parents")
	g.loop(g.length("partners"), 3, func(i reg.Register) {
		partners := g.listed("partners", i, 4)
		partner := func(k int) reg.Register {
			return g.row(g.sliceBase("population"), box.strideBytes, partners.Offset(4*k))
		}
		base, plus, minus := partner(0), partner(1), partner(2)
		g.eachVector(box.strideBytes, func(in addresser) {
			draw, lower, upper := g.nextDraws(draws), g.load(in(box.lower)), g.load(in(box.upper))
			mutant := g.flushTiny(g.fma(g.sub(mem(in(plus)), mem(in(minus))), scale, mem(in(base))), tiny)
			outside := g.either(g.compare(lower, notLessEqual, mutant), g.compare(upper, less, mutant))
			mutant = g.choose(outside, g.between(lower, upper, g.mul(draw, toUnit)), mutant)
			g.store(in(trial), g.choose(g.compare(draw, less, limit), mutant, mem(in(parent))))
		})
		g.ADDQ(box.strideBytes, trial)
		g.ADDQ(box.strideBytes, parent)
	})
}
