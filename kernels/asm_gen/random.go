package main

import "github.com/mmcloughlin/avo/reg"

func init() {
	family("random",
		kernel{"xoshiro", "func(dst []uint64, state *[4][8]uint64)", xoshiro},
		kernel{"toUniform", "func(dst []float64, words []uint64)", toUniform},
		kernel{"boxMuller", "func(dst []float64, words []uint64, series *[3][8]float64)", boxMuller},
	)
}

// xoshiro steps eight xoshiro256++ generators once for each block of dst.
func xoshiro(g gen) {
	dst, size, state := g.base("dst"), g.inBytes(g.length("dst")), g.integer("state")
	s := make([][4]vec, g.parts())
	for part := range s {
		for word := range 4 {
			s[part][word] = g.load(at(state, word*blockBytes+part*g.bytes()))
		}
	}
	g.loop(size, blockBytes, func(offset reg.Register) {
		for part, s := range s {
			g.store(indexed(dst, offset).Offset(part*g.bytes()), g.addInt(g.rotateLeft(g.addInt(s[0], s[3]), 23), s[0]))
			shifted, odd := g.shiftLeft(s[1], 17), g.xor(s[3], s[1])
			if g.wide() {
				// Three inputs at once shorten the chain from one step to the next.
				g.xor3To(s[1], s[2], s[0])
				g.xor3To(s[2], s[0], shifted)
			} else {
				even := g.xor(s[2], s[0])
				g.VXORPD(even.op, s[1].op, s[1].op)
				g.VXORPD(shifted.op, even.op, s[2].op)
			}
			g.VXORPD(odd.op, s[0].op, s[0].op)
			g.moveTo(s[3], g.rotateLeft(odd, 45))
		}
	})
	for part := range s {
		for word := range 4 {
			g.store(at(state, word*blockBytes+part*g.bytes()), s[part][word])
		}
	}
}

// oneToTwo turns the top 52 bits of random words into values in [1, 2).
func (g gen) oneToTwo(words vec) vec { return g.or(g.shiftRight(words, 12), g.num(1)) }

// uniform turns random words into values in [0, 1).
func (g gen) uniform(words vec) vec { return g.sub(g.oneToTwo(words), g.num(1)) }

func toUniform(g gen) {
	dst, words := g.base("dst"), g.base("words")
	g.eachVector(g.inBytes(g.length("dst")), func(in addresser) {
		g.store(in(dst), g.uniform(mem(in(words))))
	})
}
