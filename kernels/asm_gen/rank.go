package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	family("rank",
		kernel{"toKeys", "func(keys []int64, values []float64)", toKeys},
		kernel{"rankKeys", "func(ranks, keys []int64, stair *[16]int64)", rankKeys},
		kernel{"anyBelow", "func(values []float64, limit float64) bool", anyBelow},
	)
}

func toKeys(g gen) {
	keys, values, zero := g.base("keys"), g.base("values"), g.zero()
	g.eachVectorOverlapping(g.inBytes(g.length("values")), func(in addresser) {
		v := g.lesser(mem(in(values)), g.num(math.Inf(1)))
		size := g.abs(v)
		g.store(in(keys), g.choose(g.compare(v, less, zero), g.subInt(zero, size), size))
	})
}

// eachVectorOverlapping is eachVector for any size from a block up, which it
// uses up. The last block may overlap the one before.
func (g gen) eachVectorOverlapping(sizeBytes reg.Register, body func(in addresser)) {
	g.advance(sizeBytes, -blockBytes)
	g.eachVector(sizeBytes, body)
	for part := range g.parts() {
		body(func(base reg.Register) operand.Mem { return indexed(base, sizeBytes).Offset(part * g.bytes()) })
	}
}

func anyBelow(g gen) {
	values, limit, found := g.base("values"), g.scalar("limit"), g.noLanes()
	g.eachVectorOverlapping(g.inBytes(g.length("values")), func(in addresser) {
		g.eitherTo(found, g.compare(limit, notLessEqual, mem(in(values))))
	})
	lanes, result := g.maskBits(found), g.GP8()
	g.TESTQ(lanes, lanes)
	g.SETNE(result)
	g.Store(result, g.ReturnIndex(0))
}

// rankKeys counts, for each key, the keys that sort before it. That is quadratic
// but free of branches. An equal key sorts first if it comes first, so earlier
// keys are compared with key+1. Within a key's own vector, stair (eight zeros,
// then eight ones) adds the 1 to just the later lanes.
func rankKeys(g gen) {
	ranks, keys, size, stair := g.base("ranks"), g.base("keys"), g.inBytes(g.length("keys")), g.integer("stair")
	one := g.fresh(g.bits(1))
	g.loop(size, g.bytes(), func(own reg.Register) {
		key := g.load(indexed(keys, own))
		counts := [4]vec{g.zero(), g.zero(), g.zero(), g.zero()}
		other := g.GP64()
		countBelow := func(threshold func(lane int) vec) {
			for lane := range g.lanes {
				g.countGreater(counts[lane%len(counts)], threshold(lane), indexed(keys, other).Offset(8*lane), one)
			}
		}
		above := g.addInt(key, one)
		g.XORQ(other, other)
		g.loopFrom(other, own, g.bytes(), func() { countBelow(func(int) vec { return above }) })
		countBelow(func(lane int) vec { return g.addInt(key, mem(at(stair, 8*(7-lane)))) })
		g.advance(other, g.bytes())
		g.loopFrom(other, size, g.bytes(), func() { countBelow(func(int) vec { return key }) })
		g.store(indexed(ranks, own), g.addInt(g.addInt(counts[0], counts[1]), g.addInt(counts[2], counts[3])))
	})
}

// countGreater adds one to count where a exceeds the integer at an address.
func (g gen) countGreater(count, a vec, address operand.Mem, one vec) {
	m := g.newMask()
	if g.wide() {
		g.VPCMPGTQ_BCST(address, a.op, m.op)
		g.VPADDQ(one.op, count.op, m.op, count.op)
	} else {
		g.VPCMPGTQ(g.splat(address).op, a.op, m.op)
		g.VPSUBQ(m.op, count.op, count.op)
	}
}
