package main

import "math"

// fold reduces the coordinates of a point to one value. Its term gets each
// coordinate x with a companion y: a weight, or the next coordinate.
//
// The terms repeat those in funcs/internal/kernels, which explains them.
type fold struct {
	combiner
	term func(g gen, x, y vec) vec
	// padding is an x whose term is the combiner's identity.
	padding float64
}

type combiner struct {
	identity float64
	combine  func(g gen, a, b vec) vec
}

var (
	bySum     = combiner{0, gen.add}
	byProduct = combiner{1, gen.mul}
	// Either order of operands keeps one of the NaNs, and the or keeps both.
	byMaximum = combiner{0, func(g gen, a, b vec) vec { return g.or(g.greater(a, b), g.greater(b, a)) }}
)

func sumOf(term func(g gen, x, y vec) vec) fold     { return fold{combiner: bySum, term: term} }
func productOf(term func(g gen, x, y vec) vec) fold { return fold{combiner: byProduct, term: term} }

func squareTerm(g gen, x, _ vec) vec         { return g.mul(x, x) }
func weightedSquareTerm(g gen, x, w vec) vec { return g.mul(g.mul(x, x), w) }
func absTerm(g gen, x, _ vec) vec            { return g.abs(x) }
func versineTerm(g gen, x, _ vec) vec        { return g.versine(x) }
func lessOneTerm(g gen, x, _ vec) vec        { return g.sub(x, g.num(1)) }
func lessOneSquaredTerm(g gen, x, y vec) vec { return squareTerm(g, lessOneTerm(g, x, y), y) }
func quarticTerm(g gen, x, w vec) vec        { return weightedSquareTerm(g, g.mul(x, x), w) }
func griewankTerm(g gen, x, w vec) vec       { return g.cosOfPositive(g.capAngle(g.abs(g.mul(x, w)))) }

func (g gen) capAngle(angle vec) vec { return g.lesser(angle, g.num(fastTrigLimit)) }

// sinOrNaN leaves huge angles to the Go reference, which redoes a row that comes out as NaN.
func (g gen) sinOrNaN(x vec) vec {
	return g.sin(g.choose(g.beyondFastTrig(x), g.num(math.NaN()), x))
}

func alpineTerm(g gen, x, _ vec) vec {
	return g.abs(g.fma(g.sinOrNaN(x), x, g.mul(x, g.num(0.1))))
}

func csendesTerm(g gen, x, _ vec) vec {
	square := g.mul(x, x)
	sixth := g.mul(g.mul(square, square), square)
	angle := g.keep(g.compare(sixth, notEqual, g.num(0)), g.div(g.num(1), x))
	return g.mul(sixth, g.add(g.sinOrNaN(angle), g.num(2)))
}

func rastriginTerm(g gen, x, _ vec) vec {
	term := g.mul(x, x)
	g.fmaTo(term, g.sub(g.versine(x), g.num(1)), g.num(10))
	return g.add(term, g.num(10))
}

func rosenbrockTerm(g gen, x, next vec) vec {
	a, b := g.add(x, g.num(1)), g.add(next, g.num(1))
	valley, slope := g.sub(g.mul(a, a), b), g.sub(a, g.num(1))
	return g.add(g.mul(g.mul(valley, g.num(100)), valley), g.mul(slope, slope))
}

func griewankRosenbrockTerm(g gen, x, next vec) vec {
	r := rosenbrockTerm(g, x, next)
	return g.add(g.sub(g.mul(g.mul(r, r), g.num(1.0/4000)), g.cosOfPositive(g.capAngle(r))), g.num(1))
}

func scafferTerm(g gen, x, next vec) vec {
	next = g.inRegister(next)
	q := g.add(g.mul(x, x), g.mul(next, next))
	damping := g.fma(g.num(0.001), q, g.num(1))
	ripple := g.sub(g.versine(g.mul(g.sqrt(g.lesser(q, g.num(math.MaxFloat64))), g.num(1/math.Pi))), g.num(1))
	return g.fma(g.num(0.5), g.div(ripple, g.mul(damping, damping)), g.num(0.5))
}

func schwefelTerm(g gen, x, penalty vec) vec {
	u := g.add(x, g.num(420.9687462275036))
	size := g.abs(u)
	excess := g.greater(g.zero(), g.sub(size, g.num(500)))
	rest := g.fresh(size)
	g.fmaTo(rest, g.round(g.mul(size, g.num(1.0/500))), g.num(-500))
	mirrored := g.abs(g.sub(rest, g.keep(g.compare(rest, notLess, g.num(0)), g.fresh(g.num(500)))))
	m := g.lesser(g.choose(g.compare(size, lessEqual, g.num(500)), size, mirrored), g.num(500))
	wave := g.xor(g.mul(m, g.sinOfPositive(g.sqrt(m))), g.and(u, g.bits(signBit)))
	return g.add(g.sub(g.num(418.9828872724338), wave), g.mul(g.mul(excess, excess), penalty))
}

// weierstrassTerm runs its three chains side by side, to hide their latency.
func weierstrassTerm(g gen, x, _ vec) vec {
	var waves, sums [3]vec
	for chain := range waves {
		sums[chain] = g.versine(x)
		waves[chain] = sums[chain]
		if chain < len(waves)-1 {
			x = g.mul(g.offInteger(x), g.num(2187))
		}
	}
	for step := 1; step < 7; step++ {
		for chain, wave := range waves {
			factor := g.fma(g.num(-2), wave, g.num(3))
			waves[chain] = g.mul(g.mul(factor, factor), wave)
			g.fmaTo(sums[chain], waves[chain], g.num(math.Ldexp(1, -step)))
		}
	}
	g.fmaTo(sums[1], sums[2], g.num(0x1p-7))
	g.fmaTo(sums[0], sums[1], g.num(0x1p-7))
	return sums[0]
}

func katsuuraTerm(g gen, x, w vec) vec {
	var teeth, sums [4]vec
	for chain := range teeth {
		teeth[chain] = g.abs(g.offInteger(g.mul(x, g.num(math.Ldexp(2, 8*chain)))))
		sums[chain] = teeth[chain]
	}
	for step := 1; step < 8; step++ {
		period := g.fresh(g.num(math.Ldexp(1, -step)))
		for chain, tooth := range teeth {
			teeth[chain] = g.lesser(tooth, g.sub(period, tooth))
			sums[chain] = g.add(sums[chain], teeth[chain])
		}
	}
	for chain := len(sums) - 1; chain > 0; chain-- {
		g.fmaTo(sums[chain-1], sums[chain], g.num(0x1p-8))
	}
	return g.fma(g.mul(sums[0], g.num(0.5)), w, g.num(1))
}
