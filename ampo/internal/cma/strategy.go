// Package cma is an evolution strategy that learns scale and correlation.
//
// It is active CMA-ES in the multiplicative form of Beyer and Sendhoff, which
// updates a factor of the covariance and so needs no decomposition, with the
// fast per-coordinate scales of Akimoto and Hansen's diagonal decoding. A point is
//
//	x = clamp(mean + σ·scales ⊙ (z·factor)),  z ~ N(0, I)
package cma

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// MinSize is the smallest population.
const MinSize = 4

// MaxCorrelated is the most dimensions in which correlations are learnt. Past it
// they take more evaluations than users have, and time and memory stay linear.
const MaxCorrelated = 256

// GlobalSigma is the spread, in box widths, of a run that knows nothing yet.
const GlobalSigma = 0.2

// DefaultSize is Hansen's population size for a local search.
func DefaultSize(dim int) int { return 4 + int(3*portable.Log(float64(dim))) }

// Strategy is one run at a time.
type Strategy struct {
	space  *search.Space
	random *search.Source
	rates

	generation   int
	mean, scales []float64
	sigma        float64
	factor       soa.Matrix // no rows if correlations are not learnt
	// lengths holds the length of each of the factor's columns, as last inspected.
	lengths []float64
	// The evolution paths of σ, of the scales and of the factor, all in terms of z.
	sigmaPath, scalePath, factorPath []float64
	// damping slows the scales down once there are strong correlations for them to spoil.
	damping   float64
	watch     watch
	milestone milestone

	// z and y = z·factor have a spare row for the factor's path.
	z, y                 soa.Matrix
	rowWeights           soa.Matrix
	sorter               *kernels.Sorter
	order                []int32
	norms, excess, mixed []float64
	ones                 []float64
	vectors              soa.Matrix
	covariance           soa.Matrix
}

// New returns a strategy for populations of up to capacity that draws from its owner's source.
func New(space *search.Space, random *search.Source, capacity int) *Strategy {
	dim := space.Dim
	padded := func() []float64 { return soa.NewVector(soa.Pad(dim)) }
	s := &Strategy{
		space: space, random: random, rates: rates{weights: make([]float64, capacity)},
		mean: padded(), scales: padded(), sigmaPath: padded(), scalePath: padded(), factorPath: padded(), ones: padded(), lengths: padded(),
		z: soa.NewMatrix(capacity+1, dim), rowWeights: soa.NewMatrix(2, capacity+1), vectors: soa.NewMatrix(3, dim),
		sorter: kernels.NewSorter(capacity), order: make([]int32, capacity), norms: make([]float64, capacity), excess: make([]float64, capacity), mixed: make([]float64, capacity),
	}
	for j := range dim {
		s.ones[j] = 1
	}
	s.y, s.milestone.mean = s.z, make([]float64, dim)
	if dim <= MaxCorrelated {
		s.factor, s.covariance, s.y = soa.NewMatrix(dim, dim), soa.NewMatrix(dim, dim), soa.NewMatrix(capacity+1, dim)
	}
	return s
}

func (s *Strategy) correlated() bool { return s.factor.Rows > 0 }

// Size is the number of points in a generation.
func (s *Strategy) Size() int { return s.size }

// Generation counts the generations that have been told.
func (s *Strategy) Generation() int { return s.generation }

// Start begins a run of size points a generation, spread by sigma box widths
// around centre. A nil centre is drawn from the middle half of the box.
func (s *Strategy) Start(size int, centre []float64, sigma float64) {
	s.configure(min(size, len(s.order)), s.space.Dim)
	// In many dimensions a small population cannot make use of long steps, and would take long to shorten them.
	sigma = min(sigma, 0.3*s.effective/math.Sqrt(float64(s.space.Dim)))
	s.generation, s.sigma, s.damping = 0, sigma, 1
	s.watch.reset()
	s.milestone.reset()
	for j, lower := range s.space.Lower {
		s.scales[j] = s.space.Upper[j] - lower
		if centre == nil {
			s.mean[j] = lower + float64(s.scales[j]*(0.25+float64(0.5*s.random.Uniform())))
		}
	}
	if centre != nil {
		copy(s.mean, centre)
	}
	copy(s.lengths, s.ones)
	clear(s.sigmaPath)
	clear(s.scalePath)
	clear(s.factorPath)
	clear(s.factor.Data)
	for j := range s.factor.Rows {
		s.factor.Row(j)[j] = 1
	}
}

// Ask writes a generation into the Size rows of x.
func (s *Strategy) Ask(x soa.Matrix) {
	s.random.Normals(s.z.Slice(0, s.size).Data)
	s.sample(x)
}

func (s *Strategy) sample(x soa.Matrix) {
	if s.correlated() {
		kernels.Product(s.y.Slice(0, s.size), s.z.Slice(0, s.size), s.factor, 0)
	}
	steps, perSpread := s.vectors.PaddedRow(0), s.vectors.PaddedRow(1)
	for j, scale := range s.scales {
		steps[j], perSpread[j] = s.sigma*scale, 0
		if spread := steps[j] * s.lengths[j]; spread > 0x1p-1000 {
			perSpread[j] = 1 / spread
		}
	}
	s.space.Box.Sample(x, s.excess, s.y, s.mean, steps, perSpread)
}

func (s *Strategy) asRow(padded []float64) soa.Matrix {
	return soa.Matrix{Data: padded, Rows: 1, Cols: s.space.Dim}
}

// Visit saves or restores a run that has been started.
func (s *Strategy) Visit(c *snapshot.Codec) {
	size, dim := max(s.size, MinSize), s.space.Dim
	c.Int(&size, MinSize, len(s.order))
	c.Int(&s.generation, 0, math.MaxInt)
	c.Float(&s.sigma, &s.damping)
	c.Floats(s.mean[:dim], s.scales[:dim], s.lengths[:dim], s.sigmaPath[:dim], s.scalePath[:dim], s.factorPath[:dim])
	c.Matrix(s.factor, s.z.Slice(0, size))
	s.watch.visit(c)
	s.milestone.visit(c)
	if c.Reading() {
		s.configure(size, dim)
		s.sample(soa.NewMatrix(size, dim))
	}
}
