package main

import "math"

// fold reduces the coordinates of a point to one value. Its term gets each
// coordinate x with a companion y: a weight, or the next coordinate.
//
// The terms repeat those in funcs/internal/folds, which explains them.
type fold struct {
	combiner
	term func(g gen, x, y vec) vec
	// padding is an x whose term is the combiner's identity.
	padding float64
}

type combiner struct {
	identity float64
	// combine updates total, and returns it.
	combine func(g gen, total, v vec) vec
}

var (
	bySum     = combiner{0, func(g gen, total, v vec) vec { return g.emit(g.VADDPD, nil, total, total, v) }}
	byProduct = combiner{1, func(g gen, total, v vec) vec { return g.emit(g.VMULPD, nil, total, total, v) }}
	// Each order of operands keeps one side's NaN, and the or keeps both.
	byMaximum = combiner{0, func(g gen, total, v vec) vec {
		return g.emit(g.VORPD, nil, total, g.greater(total, v), g.greater(v, total))
	}}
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

// alpineTerm is NaN for a huge angle, which makes the Go reference redo the row.
func alpineTerm(g gen, x, _ vec) vec {
	x = g.choose(g.beyondFastTrig(x), g.num(math.NaN()), x)
	return g.abs(g.fma(g.sin(x), x, g.mul(x, g.num(0.1))))
}

func csendesTerm(g gen, x, _ vec) vec {
	square := g.mul(x, x)
	sixth := g.mul(g.mul(square, square), square)
	angle := g.keep(g.compare(sixth, notEqual, g.num(0)), g.div(g.num(1), x))
	turns := g.fma(g.num(-7.801382953409857e-67), angle, g.num(0.25))
	for _, piece := range []float64{4.026781963297056e-50, -5.360718141446502e-34, -9.839338337591243e-18, 0.15915494309189535} {
		high := g.mul(angle, g.num(piece))
		negatedLow := g.fresh(high)
		g.fmaTo(negatedLow, angle, g.num(-piece))
		turns = g.add(turns, g.sub(g.offInteger(high), g.offInteger(negatedLow)))
	}
	return g.mul(sixth, g.add(g.versine(turns), g.num(1)))
}

// rastriginTerm overwrites x.
func rastriginTerm(g gen, x, _ vec) vec {
	p, u := g.versineFactors(x)
	negatedCosine := g.emit(g.VFMADD213PD, g.VFMADD213PD_BCST, p, u, g.num(-1))
	term := g.emit(g.VFMADD213PD, g.VFMADD213PD_BCST, x, x, g.num(10))
	g.fmaTo(term, negatedCosine, g.num(10))
	return term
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
	rest := g.fresh(size)
	g.fmaTo(rest, g.round(g.mul(size, g.num(1.0/500))), g.num(-500))
	mirrored := g.abs(g.sub(rest, g.keep(g.compare(rest, notLess, g.num(0)), g.fresh(g.num(500)))))
	m := g.lesser(g.choose(g.compare(size, lessEqual, g.num(500)), size, mirrored), g.num(500))
	wave := g.xor(g.mul(m, g.sinOfPositive(g.sqrt(m))), g.and(u, g.bits(signBit)))
	excess := g.greater(g.zero(), g.sub(g.abs(u), g.num(500)))
	return g.add(g.sub(g.num(418.9828872724338), wave), g.mul(g.mul(excess, excess), penalty))
}

func weierstrassTerm(g gen, x, _ vec) vec {
	angles := []vec{x}
	for chain := range 2 {
		angles = append(angles, g.mul(g.offInteger(angles[chain]), g.num(2187)))
	}
	sums := g.interleave(len(angles), func(chain int) vec {
		sum := g.versine(angles[chain])
		wave := g.add(sum, sum)
		for step := 1; step < 7; step++ {
			factor := g.sub(wave, g.num(3))
			wave = g.mul(g.mul(factor, factor), wave)
			g.fmaTo(sum, wave, g.num(math.Ldexp(0.5, -step)))
		}
		return sum
	})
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
