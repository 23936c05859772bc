package funcs

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/internal/splitmix"
)

// stream is the SplitMix64 generator, which can jump to any position at once.
type stream uint64

// newStream hashes the keys, so that related keys give unrelated streams.
func newStream(keys ...uint64) stream {
	var s stream
	for _, key := range keys {
		s ^= stream(key)
		s = stream(s.next())
	}
	return s
}

func (s stream) skip(draws uint64) stream { return s + stream(draws*splitmix.Step) }

func (s *stream) next() uint64 { return splitmix.Next((*uint64)(s)) }

// uniform is in [0, 1).
func (s *stream) uniform() float64 { return splitmix.Unit(s.next()) }

func (s *stream) between(low, high float64) float64 { return math.FMA(high-low, s.uniform(), low) }

func (s *stream) normal() float64 {
	return float64(math.Sqrt(-2*portable.Log(1-s.uniform())) * (1 - portable.Versine(s.uniform())))
}

func (s *stream) permutation(n int) []int {
	p := make([]int, n)
	for i := range p {
		j := s.next() % uint64(i+1)
		p[i] = p[j]
		p[j] = i
	}
	return p
}
