// Package cma is CMA-ES, an evolution strategy that learns scale and correlation.
// It draws each of λ points as
//
//	x = clamp(mean + σ·scales ⊙ (z·factor)),  z ~ N(0, I)
//
// and combines three papers:
//
//   - Hansen, The CMA Evolution Strategy: A Tutorial (2016), for the weights, the
//     active update and the control of σ. Equation numbers are the tutorial's.
//   - MA-ES: Beyer and Sendhoff, Simplify Your Covariance Matrix Adaptation
//     Evolution Strategy (2017). It updates a factor of the covariance, and so
//     needs no decomposition. factor is the transpose of their M.
//   - dd-CMA: Akimoto and Hansen, Diagonal Acceleration for Covariance Matrix
//     Adaptation Evolution Strategies (2020), for the learning rates and for
//     scales, their diagonal matrix D, which learns faster than the factor can.
package cma

import (
	"errors"
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// MinSize is the smallest λ: the least that has two points to recombine.
const MinSize = 4

// MaxCorrelated is the most dimensions in which correlations are learnt. It is our
// own choice: learning them takes of the order of n² evaluations, which past it is
// more than users have. With the scales alone, time and memory stay linear.
const MaxCorrelated = 256

// GlobalSigma is σ, in box widths, for a run that knows nothing yet. It is our own
// choice: from the middle half of the box, it draws most coordinates inside.
const GlobalSigma = 0.2

// maxInitialSigma caps the first σ, in units of μ_eff/√n box widths. The best σ on
// a sphere is proportional to that, and a longer one takes long to shorten. The cap
// is not published. On a sphere of 1,000 variables it cuts the evaluations to 1e-8
// from 97,104 to 92,400 (median of 3 runs).
const maxInitialSigma = 0.3

// DefaultSize is the default λ (Eq. 48).
func DefaultSize(dim int) int { return 4 + int(3*portable.Log(float64(dim))) }

// Strategy holds one run at a time. Each restart reuses its memory.
type Strategy struct {
	// AsFirstReleased estimates β more often and more slowly, so that Paper mode's saved runs keep their bits.
	AsFirstReleased bool

	space  *search.Space
	random *search.Source
	rates

	generation   int
	mean, scales []float64
	sigma        float64
	factor       soa.Matrix // no rows if correlations are not learnt
	// lengths holds the length of each of the factor's columns, as last inspected.
	lengths []float64
	// The evolution paths: p_σ, p_c for the scales, and p_c for the factor. All are in terms of z.
	pSigma, pcD, pc []float64
	// beta is dd-CMA's damping β. It slows the scales once there are strong correlations for them to spoil.
	beta     float64
	history  history
	progress progress

	// z and y = z·factor have a spare row for p_c.
	z, y       soa.Matrix
	rowWeights soa.Matrix
	sorter     *kernels.Sorter
	order      []int32
	// By row: ‖z‖², the squared distance outside the box in standard deviations, and the rank with its penalty.
	norms, excess, penalized []float64
	ones                     []float64
	vectors                  soa.Matrix
	covariance               soa.Matrix
}

// New returns a strategy for populations of up to capacity that draws from its owner's source.
func New(space *search.Space, random *search.Source, capacity int) *Strategy {
	return newStrategy(space, random, capacity, space.Dim <= MaxCorrelated)
}

func newStrategy(space *search.Space, random *search.Source, capacity int, correlated bool) *Strategy {
	dim := space.Dim
	padded := func() []float64 { return soa.NewVector(soa.Pad(dim)) }
	s := &Strategy{
		space: space, random: random, rates: rates{weights: make([]float64, capacity)},
		mean: padded(), scales: padded(), pSigma: padded(), pcD: padded(), pc: padded(), ones: padded(), lengths: padded(),
		z: soa.NewMatrix(capacity+1, dim), rowWeights: soa.NewMatrix(2, capacity+1), vectors: soa.NewMatrix(3, dim),
		sorter: kernels.NewSorter(capacity), order: make([]int32, capacity), norms: make([]float64, capacity), excess: make([]float64, capacity), penalized: make([]float64, capacity),
	}
	for j := range dim {
		s.ones[j] = 1
	}
	s.y, s.progress.mean = s.z, make([]float64, dim)
	if correlated {
		s.factor, s.covariance, s.y = soa.NewMatrix(dim, dim), soa.NewMatrix(dim, dim), soa.NewMatrix(capacity+1, dim)
	}
	return s
}

func (s *Strategy) correlated() bool { return s.factor.Rows > 0 }

// Size is λ, the number of points in a generation.
func (s *Strategy) Size() int { return s.lambda }

// Generation counts the generations that have been told.
func (s *Strategy) Generation() int { return s.generation }

// Start begins a run of size points a generation, spread by sigma box widths
// around centre. A nil centre is drawn from the middle half of the box.
func (s *Strategy) Start(size int, centre []float64, sigma float64) {
	s.configure(min(size, len(s.order)), s.space.Dim)
	sigma = min(sigma, maxInitialSigma*s.muEff/math.Sqrt(float64(s.space.Dim)))
	s.generation, s.sigma, s.beta = 0, sigma, 1
	s.history.reset()
	s.progress.reset()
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
	clear(s.pSigma)
	clear(s.pcD)
	clear(s.pc)
	clear(s.factor.Data)
	for j := range s.factor.Rows {
		s.factor.Row(j)[j] = 1
	}
}

// Rescale replaces the box widths, in which a run that has just started measures σ.
func (s *Strategy) Rescale(widths []float64) { copy(s.scales, widths) }

// Ask writes a generation into the Size rows of x.
func (s *Strategy) Ask(x soa.Matrix) {
	s.random.Normals(s.z.Slice(0, s.lambda).Data)
	s.sample(x)
}

func (s *Strategy) sample(x soa.Matrix) {
	if s.correlated() {
		kernels.Product(s.y.Slice(0, s.lambda), s.z.Slice(0, s.lambda), s.factor, 0)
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
	size, dim := max(s.lambda, MinSize), s.space.Dim
	c.Length(&size, dim)
	correlated := c.Tuned(s.factor.Rows, dim*search.Bit(dim <= 256)) > 0
	if size < MinSize {
		c.Fail(errors.New("its population is too small"))
		return
	}
	if size > len(s.order) || correlated != s.correlated() {
		if correlated && !c.Holds(dim, dim) {
			return
		}
		larger := newStrategy(s.space, s.random, max(size, len(s.order)), correlated)
		larger.AsFirstReleased = s.AsFirstReleased
		*s = *larger
	}
	c.Int(&s.generation, 0, math.MaxInt)
	c.Float(&s.sigma, &s.beta)
	c.Floats(s.mean[:dim], s.scales[:dim], s.lengths[:dim], s.pSigma[:dim], s.pcD[:dim], s.pc[:dim])
	c.Matrix(s.factor, s.z.Slice(0, size))
	s.history.visit(c)
	s.progress.visit(c)
	if c.Reading() {
		s.configure(size, dim)
		s.sample(soa.NewMatrix(size, dim))
	}
}
