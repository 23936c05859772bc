package main

import "github.com/mmcloughlin/avo/reg"

func init() {
	family("steps",
		kernel{"localStep", "func(x, box []float64, rows []int32, z []float64, snap float64)", byBox(localStep)},
		kernel{"localStepEach", "func(x, box []float64, rows []int32, sigma, z []float64, snap float64)", localStepEach},
		kernel{"globalStep", "func(x, steps, box, best []float64, rows []int32, r []float64, inertia, snap float64)", byBox(globalStep)},
		kernel{"sampleRows", "func(x, excess, y, box, mean, scale, weights []float64, snap float64)", sampleRows},
	)
}

// snapped rounds a tiny v to a multiple of snap's last place, which keeps subnormal numbers out of the state.
func (g gen) snapped(v, snap vec) vec { return g.sub(g.add(v, snap), snap) }

// scaleRow emits x = clamp(x + z·x) for the row at x.
func (g gen) scaleRow(x reg.Register, box boxRows, snap vec, z func(in addresser) vec) {
	g.eachVector(box.strideBytes, func(in addresser) {
		old := g.load(in(x))
		g.fmaTo(old, old, z(in))
		g.store(in(x), g.clampInto(box, in, g.snapped(old, snap)))
	})
}

func localStep(g gen) {
	box, snap := g.boxArgument(), g.scalar("snap")
	allX := g.base("x")
	g.eachListed(box.strideBytes, []string{"rows"}, func(i reg.Register, row []reg.Register) {
		z := g.splat(g.listed("z", i, 8))
		g.scaleRow(g.plus(allX, row[0]), box, snap, func(addresser) vec { return z })
	})
}

func localStepEach(g gen) {
	box, snap, z := g.boxArgument(), g.scalar("snap"), g.base("z")
	allX := g.base("x")
	g.eachListed(box.strideBytes, []string{"rows"}, func(i reg.Register, row []reg.Register) {
		sigma := g.splat(g.listed("sigma", i, 8))
		g.scaleRow(g.plus(allX, row[0]), box, snap,
			func(in addresser) vec { return g.mul(sigma, mem(in(z))) })
		g.ADDQ(box.strideBytes, z)
	})
}

func globalStep(g gen) {
	box, best := g.boxArgument(), g.hold(g.base("best"))
	inertia, snap := g.scalar("inertia"), g.scalar("snap")
	allX, allSteps := g.base("x"), g.base("steps")
	g.eachListed(box.strideBytes, []string{"rows"}, func(i reg.Register, row []reg.Register) {
		x, steps := g.plus(allX, row[0]), g.plus(allSteps, row[0])
		r := g.splat(g.listed("r", i, 8))
		g.eachVector(box.strideBytes, func(in addresser) {
			old := g.load(in(x))
			step := g.snapped(g.fma(g.sub(best.in(g, in), old), r, g.mul(inertia, mem(in(steps)))), snap)
			g.store(in(steps), step)
			g.store(in(x), g.clampInto(box, in, g.add(old, step)))
		})
	})
}

func sampleRows(g gen) {
	box, x, y, snap := g.boxArgument(), g.base("x"), g.base("y"), g.scalar("snap")
	mean, scale, weights := g.base("mean"), g.base("scale"), g.base("weights")
	g.loop(g.length("excess"), 1, func(i reg.Register) {
		g.sumOfProducts(g.listed("excess", i, 8), box.strideBytes, func(in addresser) (a, b vec) {
			free := g.snapped(g.fma(g.load(in(y)), g.load(in(scale)), mem(in(mean))), snap)
			bounded := g.clampInto(box, in, free)
			g.store(in(x), bounded)
			cut := g.mul(g.sub(free, bounded), mem(in(weights)))
			return cut, cut
		})
		g.ADDQ(box.strideBytes, x)
		g.ADDQ(box.strideBytes, y)
	})
}
