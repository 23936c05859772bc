package search

import (
	"math/bits"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/splitmix"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

const (
	// drawWords is the most words drawn at once, unless one row needs more. It keeps them in the L1 cache.
	drawWords = 512
	// stockSize is how many single numbers are made at once.
	stockSize = 128
	// maxStock bounds a stored stock, which holds the numbers for one batch at most.
	maxStock = 1 << 21
)

// Source supplies random numbers: vectors of them from the kernels, and single
// words from SplitMix64, which inlines.
type Source struct {
	// Generator is for the kernels that draw for themselves.
	Generator kernels.Generator
	scalar    uint64
	words     []uint64

	uniforms, normals stock
	// most and mostWords are the sizes of the stocks and of words.
	most, mostWords int
}

// stock holds numbers that were made in bulk, to be handed out a few at a time.
type stock struct {
	values []float64
	used   int
}

func (s *stock) visit(c *snapshot.Codec) {
	size := len(s.values)
	if c.Int(&size, 0, maxStock); size > cap(s.values) {
		s.values = soa.NewVector(size)
	}
	s.values = s.values[:size]
	c.Int(&s.used, 0, size)
	c.Floats(s.values[min(s.used, size):])
}

// NewSource returns a source for points of dim coordinates that hands out up to most single numbers at a time.
func NewSource(dim, most int) *Source {
	s := NewLazySource(dim, most)
	s.reserve()
	return s
}

// NewLazySource is [NewSource] for a run that may need no vectors of numbers. It allocates for them when it does.
func NewLazySource(dim, most int) *Source {
	most = max(stockSize, kernels.GaussianWords(most))
	return &Source{most: most, mostWords: max(drawWords, soa.Pad(dim), most)}
}

func (s *Source) reserve() {
	s.words = soa.NewWords(s.mostWords)
	s.uniforms.values, s.normals.values = soa.NewVector(s.most)[:0], soa.NewVector(s.most)[:0]
}

// Seed restarts the source. Nearby seeds give unrelated streams.
func (s *Source) Seed(seed uint64) {
	s.scalar = seed
	s.Generator = kernels.NewGenerator(s.Word())
	s.scalar = s.Word()
	s.uniforms, s.normals = stock{values: s.uniforms.values[:0]}, stock{values: s.normals.values[:0]}
}

// Word is 64 random bits.
func (s *Source) Word() uint64 { return splitmix.Next(&s.scalar) }

// Uniform is in [0, 1).
func (s *Source) Uniform() float64 { return splitmix.Unit(s.Word()) }

// Pick turns a word into an integer below n, and returns the randomness that is left.
func Pick(word uint64, n int) (picked int, rest uint64) {
	high, low := bits.Mul64(word, uint64(n))
	return int(high), low
}

// Uniforms returns n numbers in [0, 1), which the next call overwrites.
func (s *Source) Uniforms(n int) []float64 { return s.take(&s.uniforms, n, kernels.Uniform) }

// Deviates returns n standard normal deviates, which the next call overwrites.
func (s *Source) Deviates(n int) []float64 { return s.take(&s.normals, n, kernels.Gaussian) }

func (s *Source) take(from *stock, n int, convert func([]float64, []uint64)) []float64 {
	if from.used+n > len(from.values) {
		if s.words == nil {
			s.reserve()
		}
		from.values, from.used = from.values[:max(stockSize, kernels.GaussianWords(n))], 0
		convert(from.values, s.Words(len(from.values)))
	}
	from.used += n
	return from.values[from.used-n : from.used]
}

// Normals fills dst with standard normal deviates.
func (s *Source) Normals(dst []float64) {
	for len(dst) > 0 {
		n := min(len(dst), drawWords)
		kernels.Gaussian(dst[:n], s.Words(kernels.GaussianWords(n)))
		dst = dst[n:]
	}
}

// Words returns n random words, which the next draw overwrites.
func (s *Source) Words(n int) []uint64 {
	if s.words == nil {
		s.reserve()
	}
	s.Generator.Fill(s.words[:soa.Pad(n)])
	return s.words[:n]
}

// rowsAtOnce is how many of n rows one call of Words can serve, at perRow words for each.
func (s *Source) rowsAtOnce(n, perRow int) int {
	if int64(n)*int64(perRow) <= int64(s.mostWords) {
		return n
	}
	return min(n, s.mostWords/perRow)
}

// Draw fills the listed rows of x uniformly in box.
func (s *Source) Draw(box *kernels.Box, x *soa.Matrix, rows []int32) {
	for len(rows) > 0 {
		n := s.rowsAtOnce(len(rows), soa.Pad(x.Cols))
		box.Draw(*x, rows[:n], s.Words(n*soa.Pad(x.Cols)))
		rows = rows[n:]
	}
}

// Initialize is Draw for x and, at a tenth of the size, for steps.
func (s *Source) Initialize(box *kernels.Box, x, steps *soa.Matrix, rows []int32) {
	for len(rows) > 0 {
		n := s.rowsAtOnce(len(rows), soa.Pad(x.Cols))
		box.Initialize(*x, *steps, rows[:n], s.Words(n*soa.Pad(x.Cols)))
		rows = rows[n:]
	}
}

// Cross gives row to[i] of x each coordinate of row from[i] with probability ½.
func (s *Source) Cross(x *soa.Matrix, to, from []int32) {
	for len(to) > 0 {
		n := s.rowsAtOnce(len(to), soa.Pad(x.Cols)/8)
		kernels.CrossRows(*x, to[:n], from[:n], s.Words(n*soa.Pad(x.Cols)/8))
		to, from = to[n:], from[n:]
	}
}

// Visit saves or restores s.
func (s *Source) Visit(c *snapshot.Codec) {
	if s.words == nil {
		s.reserve()
	}
	c.Word(&s.scalar)
	for word := range s.Generator {
		for lane := range s.Generator[word] {
			c.Word(&s.Generator[word][lane])
		}
	}
	s.uniforms.visit(c)
	s.normals.visit(c)
}
