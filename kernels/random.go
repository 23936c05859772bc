package kernels

import (
	"math"
	"math/bits"

	"github.com/ampo-go/ampo/internal/splitmix"
	"github.com/ampo-go/ampo/soa"
)

// Generator is eight xoshiro256++ generators (Blackman and Vigna) run side by
// side, whatever the vector width. Generator[w][l] is word w of lane l's state.
type Generator [4][8]uint64

// NewGenerator fills the states from SplitMix64, as the authors advise.
func NewGenerator(seed uint64) Generator {
	var g Generator
	for lane := range soa.Lanes {
		for word := range g {
			g[word][lane] = splitmix.Next(&seed)
		}
	}
	return g
}

// Fill writes random words: dst[i] comes from lane i%8. Every lane steps for a
// last, partial block too.
func (g *Generator) Fill(dst []uint64) {
	whole := len(dst) &^ (soa.Lanes - 1)
	xoshiro(dst[:whole], (*[4][8]uint64)(g))
	if whole < len(dst) {
		var last [soa.Lanes]uint64
		xoshiro(last[:], (*[4][8]uint64)(g))
		copy(dst[whole:], last[:])
	}
}

func xoshiroGo(dst []uint64, state *[4][8]uint64) {
	for lane := range soa.Lanes {
		s0, s1, s2, s3 := state[0][lane], state[1][lane], state[2][lane], state[3][lane]
		for i := lane; i < len(dst); i += soa.Lanes {
			dst[i] = bits.RotateLeft64(s0+s3, 23) + s0
			even, odd := s2^s0, s3^s1
			s0, s1, s2, s3 = s0^odd, s1^even, even^s1<<17, bits.RotateLeft64(odd, 45)
		}
		state[0][lane], state[1][lane], state[2][lane], state[3][lane] = s0, s1, s2, s3
	}
}

// Uniform turns random words into values in [0, 1):
//
//	dst[i] = float64(words[i]>>12) / (1<<52)
func Uniform(dst []float64, words []uint64) {
	words = words[:len(dst):len(words)]
	whole := len(dst) &^ (soa.Lanes - 1)
	toUniform(dst[:whole], words)
	toUniformGo(dst[whole:], words[whole:])
}

func toUniformGo(dst []float64, words []uint64) {
	for i, word := range words[:len(dst)] {
		dst[i] = uniform(word)
	}
}

func uniform(word uint64) float64 { return math.Float64frombits(word>>12|0x3ff<<52) - 1 }
