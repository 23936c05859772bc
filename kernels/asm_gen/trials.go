package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	family("trials",
		kernel{"randTrials", "func(trials, parents, population, box []float64, partners []int32, words []uint64, scale, limit, tiny float64)", randTrials},
		kernel{"guidedTrials", "func(trials, population, box []float64, partners []int32, words []uint64, scales, limits []float64, tiny float64)", guidedTrials},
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

// guidedTrials is DE/current-to-pbest/1/bin, with a scale and a limit for each trial.
func guidedTrials(g gen) {
	box, draws, tiny := g.boxArgument(), g.base("words"), g.scalar("tiny")
	trial := g.base("trials")
	g.loop(g.length("scales"), 1, func(i reg.Register) {
		scale, limit := g.splat(g.listed("scales", i, 8)), g.splat(g.listed("limits", i, 8))
		partners := g.clone(i)
		g.SHLQ(operand.U8(4), partners)
		g.ADDQ(g.sliceBase("partners"), partners)
		partner := func(k int) reg.Register { return g.row(g.sliceBase("population"), box.strideBytes, at(partners, 4*k)) }
		parent, guide, plus, minus := partner(0), partner(1), partner(2), partner(3)
		g.eachVector(box.strideBytes, func(in addresser) {
			old := g.load(in(parent))
			step := g.add(g.sub(mem(in(guide)), old), g.sub(mem(in(plus)), mem(in(minus))))
			mutant := g.flushTiny(g.fma(step, scale, old), tiny)
			bounded := g.clampInto(box, in, mutant)
			halfway := g.flushTiny(g.fma(g.sub(bounded, old), g.num(0.5), old), tiny)
			mutant = g.choose(g.compare(bounded, equal, mutant), mutant, halfway)
			g.store(in(trial), g.choose(g.compare(g.nextDraws(draws), less, limit), mutant, old))
		})
		g.ADDQ(box.strideBytes, trial)
	})
}
