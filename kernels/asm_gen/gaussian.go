package main

import (
	"math"

	"github.com/mmcloughlin/avo/reg"
)

// boxMuller turns each two blocks of words, radii and angles, into two blocks of normal deviates.
func boxMuller(g gen) {
	dst, words, series := g.base("dst"), g.base("words"), g.integer("series")
	horner := func(x vec, which, terms int) vec {
		sum := g.splat(at(series, which*blockBytes+8*(terms-1)))
		for i := terms - 2; i >= 0; i-- {
			sum = g.fma(sum, x, g.splat(at(series, which*blockBytes+8*i)))
		}
		return sum
	}
	g.loop(g.inBytes(g.length("dst")), 2*blockBytes, func(offset reg.Register) {
		for part := range g.parts() {
			first, second := part*g.bytes(), blockBytes+part*g.bytes()

			u := g.sub(g.num(2), g.oneToTwo(mem(indexed(words, offset).Offset(first))))
			shifted := g.addInt(u, g.bits(math.Float64bits(1)-math.Float64bits(math.Sqrt2/2)))
			exponent := g.sub(g.num(1<<52+1023), g.or(g.shiftRight(shifted, 52), g.num(1<<52)))
			mantissa := g.addInt(g.and(shifted, g.bits(1<<52-1)), g.num(math.Sqrt2/2))
			s := g.div(g.sub(g.num(1), mantissa), g.add(mantissa, g.num(1)))
			minusLog := g.mul(s, horner(g.mul(s, s), 0, 8))
			g.fmaTo(minusLog, exponent, g.num(math.Ln2))
			radius := g.sqrt(minusLog)

			word := g.load(indexed(words, offset).Offset(second))
			angle := g.sub(g.oneToTwo(word), g.num(1.5))
			square := g.mul(angle, angle)
			sin, cos := g.mul(angle, horner(square, 1, 7)), horner(square, 2, 7)
			g.store(indexed(dst, offset).Offset(first), g.xor(g.mul(radius, g.add(cos, sin)), g.shiftLeft(word, 63)))
			g.store(indexed(dst, offset).Offset(second),
				g.xor(g.mul(radius, g.sub(cos, sin)), g.shiftLeft(g.shiftRight(word, 1), 63)))
		}
	})
}
