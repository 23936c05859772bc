package main

import "github.com/mmcloughlin/avo/reg"

func init() {
	family("steps",
		kernel{"localStep", "func(x, box []float64, rows []int32, z []float64, tiny float64)", localStep},
		kernel{"localStepEach", "func(x, box []float64, rows []int32, sigma, z []float64, tiny float64)", localStepEach},
		kernel{"globalStep", "func(x, steps, box, best []float64, rows []int32, r []float64, inertia, tiny float64)", globalStep},
		kernel{"bendRows", "func(x, y, box, mean, scale, sharpness []float64, margin, tiny float64)", bendRows},
	)
}

// flushTiny zeroes what is smaller than tiny, which keeps subnormal numbers out of the state.
func (g gen) flushTiny(v, tiny vec) vec { return g.keep(g.compare(g.abs(v), notLess, tiny), v) }

// scaleRow emits x = clamp(x + z·x) for the row at x.
func (g gen) scaleRow(x reg.Register, box boxRows, tiny vec, z func(in addresser) vec) {
	g.eachVector(box.strideBytes, func(in addresser) {
		old := g.load(in(x))
		g.store(in(x), g.clampInto(box, in, g.flushTiny(g.fma(old, z(in), old), tiny)))
	})
}

func localStep(g gen) {
	box, tiny := g.boxArgument(), g.scalar("tiny")
	g.loop(g.length("rows"), 1, func(i reg.Register) {
		z := g.splat(g.listed("z", i, 8))
		g.scaleRow(g.listedRow("x", "rows", i, box.strideBytes), box, tiny, func(addresser) vec { return z })
	})
}

func localStepEach(g gen) {
	box, tiny, z := g.boxArgument(), g.scalar("tiny"), g.base("z")
	g.loop(g.length("rows"), 1, func(i reg.Register) {
		sigma := g.splat(g.listed("sigma", i, 8))
		g.scaleRow(g.listedRow("x", "rows", i, box.strideBytes), box, tiny,
			func(in addresser) vec { return g.mul(sigma, mem(in(z))) })
		g.ADDQ(box.strideBytes, z)
	})
}

func globalStep(g gen) {
	box, best := g.boxArgument(), g.base("best")
	inertia, tiny := g.scalar("inertia"), g.scalar("tiny")
	g.loop(g.length("rows"), 1, func(i reg.Register) {
		x, steps := g.listedRow("x", "rows", i, box.strideBytes), g.listedRow("steps", "rows", i, box.strideBytes)
		r := g.splat(g.listed("r", i, 8))
		g.eachVector(box.strideBytes, func(in addresser) {
			old := g.load(in(x))
			step := g.flushTiny(g.fma(g.sub(mem(in(best)), old), r, g.mul(inertia, mem(in(steps)))), tiny)
			g.store(in(steps), step)
			g.store(in(x), g.clampInto(box, in, g.add(old, step)))
		})
	})
}

// bendRows writes x = mean + scale·y, mirrored and bent into the box.
func bendRows(g gen) {
	box, x, y, end := g.boxArgument(), g.base("x"), g.base("y"), g.inBytes(g.length("x"))
	mean, scale, sharpness := g.base("mean"), g.base("scale"), g.base("sharpness")
	margin, tiny, zero := g.scalar("margin"), g.scalar("tiny"), g.zero()
	g.ADDQ(x, end)
	g.loopFrom(x, end, 0, func() {
		g.eachVector(box.strideBytes, func(in addresser) {
			lower, upper := g.load(in(box.lower)), g.load(in(box.upper))
			reach := g.mul(g.sub(upper, lower), margin)
			low, high := g.sub(lower, reach), g.add(upper, reach)
			t := g.fma(g.load(in(y)), g.load(in(scale)), mem(in(mean)))
			t = g.greater(t, g.add(g.sub(low, t), low))
			t = g.lesser(t, g.add(g.sub(high, t), high))
			below := g.greater(g.sub(g.add(lower, reach), t), zero)
			above := g.greater(g.sub(t, g.sub(upper, reach)), zero)
			t = g.fma(g.mul(g.sub(below, above), mem(in(sharpness))), g.add(below, above), t)
			g.store(in(x), g.clampInto(box, in, g.flushTiny(t, tiny)))
		})
		g.ADDQ(box.strideBytes, x)
		g.ADDQ(box.strideBytes, y)
	})
}
