package search

import (
	"math/bits"
	"unsafe"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

const (
	// drawWords is the most words drawn at once, unless one row needs more. It keeps them in the L1 cache.
	drawWords = 512
	// spareNormals is how many single deviates are made at once.
	spareNormals = 128
)

// Source supplies random numbers: vectors of them from the kernels, and single
// ones from SplitMix64, which inlines.
type Source struct {
	scalar    uint64
	generator kernels.Generator
	words     []uint64
	normals   [spareNormals]float64
	used      int
}

// NewSource returns a source for points of dim coordinates.
func NewSource(dim int) *Source {
	return &Source{words: newWords(max(drawWords, soa.Pad(dim)+2*soa.Lanes))}
}

// Seed restarts the source. Nearby seeds give unrelated streams.
func (s *Source) Seed(seed uint64) {
	s.scalar = seed
	s.generator = kernels.NewGenerator(s.Word())
	s.scalar = s.Word()
	s.used = spareNormals
}

// Word is 64 random bits.
func (s *Source) Word() uint64 {
	s.scalar += 0x9e3779b97f4a7c15
	z := (s.scalar ^ s.scalar>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Unit turns a word into a number in [0, 1).
func Unit(word uint64) float64 { return float64(float64(int64(word>>11)) * 0x1p-53) }

// Uniform is in [0, 1).
func (s *Source) Uniform() float64 { return Unit(s.Word()) }

// Pick turns a word into an integer below n, and returns the randomness that is left.
func Pick(word uint64, n int) (picked int, rest uint64) {
	high, low := bits.Mul64(word, uint64(n))
	return int(high), low
}

// Below is an integer in [0, n).
func (s *Source) Below(n int) int {
	picked, _ := Pick(s.Word(), n)
	return picked
}

// Normal is a standard normal deviate.
func (s *Source) Normal() float64 {
	if s.used == spareNormals {
		s.refill()
	}
	s.used++
	return s.normals[(s.used-1)%spareNormals]
}

// Scatter replaces each standard deviation by a normal deviate of that size.
func (s *Source) Scatter(deviations []float64) {
	for len(deviations) > 0 {
		if s.used == spareNormals {
			s.refill()
		}
		spare := s.normals[s.used:]
		n := min(len(spare), len(deviations))
		for i, z := range spare[:n] {
			deviations[i] *= z
		}
		s.used, deviations = s.used+n, deviations[n:]
	}
}

func (s *Source) refill() {
	s.Normals(s.normals[:])
	s.used = 0
}

// Normals fills dst with standard normal deviates.
func (s *Source) Normals(dst []float64) {
	for len(dst) > 0 {
		n := min(len(dst), drawWords)
		kernels.Gaussian(dst[:n], s.Words(kernels.GaussianWords(n)))
		dst = dst[n:]
	}
}

// Words returns n random words, which the next draw overwrites. n comes from [Source.RowsAtOnce].
func (s *Source) Words(n int) []uint64 {
	s.generator.Fill(s.words[:soa.Pad(n)])
	return s.words[:n]
}

// RowsAtOnce is the number of rows that one call of Words can serve, at perRow words for each.
func (s *Source) RowsAtOnce(perRow int) int { return len(s.words) / perRow }

// Draw fills the listed rows of x uniformly in box.
func (s *Source) Draw(box *kernels.Box, x soa.Matrix, rows []int32) {
	for stride := x.Stride(); len(rows) > 0; {
		n := len(rows)
		if n*stride > len(s.words) {
			n = s.RowsAtOnce(stride)
		}
		box.Draw(x, rows[:n], s.Words(n*stride))
		rows = rows[n:]
	}
}

// Cross gives row to[i] of x each coordinate of row from[i] with probability ½.
func (s *Source) Cross(x soa.Matrix, to, from []int32) {
	for perRow := x.Stride() / 8; len(to) > 0; {
		n := len(to)
		if n*perRow > len(s.words) {
			n = s.RowsAtOnce(perRow)
		}
		kernels.CrossRows(x, to[:n], from[:n], s.Words(n*perRow))
		to, from = to[n:], from[n:]
	}
}

// Visit saves or restores s.
func (s *Source) Visit(c *snapshot.Codec) {
	c.Word(&s.scalar)
	for word := range s.generator {
		for lane := range s.generator[word] {
			c.Word(&s.generator[word][lane])
		}
	}
	c.Int(&s.used, 0, spareNormals)
	c.Floats(s.normals[s.used:])
}

// newWords returns n words that start on a cache line.
func newWords(n int) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(&soa.NewVector(n)[0])), n)
}
