package kernels

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ampo-go/ampo/internal/kerneltest"
)

func TestFillMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		g := NewGenerator(uint64(c.N))
		words := kerneltest.Guarded[uint64](c, c.N)
		g.Fill(words)
		var halves []float64
		for _, word := range append(words[:c.N:c.N], g[0][0], g[1][3], g[2][4], g[3][7]) {
			halves = append(halves, float64(word>>32), float64(word&math.MaxUint32))
		}
		return halves
	})
}

func TestUniformMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		dst := c.Floats(c.N, 1)
		Uniform(dst, c.Words(c.N))
		return dst
	})
}

func TestGaussianMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		dst, words := c.Floats(c.N, 1), c.Words(GaussianWords(c.N))
		if c.N > 0 {
			words[0], words[1] = 0, math.MaxUint64
		}
		Gaussian(dst, words)
		return dst
	})
}

func TestGeneratorKnownAnswers(t *testing.T) {
	// The outputs of the authors' C programs: xoshiro256++ from the state 1, 2, 3, 4, and SplitMix64 from 1234567.
	want := []uint64{41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205,
		9973669472204895162, 14011001112246962877, 12406186145184390807, 15849039046786891736, 10450023813501588000}
	kerneltest.EachBackend(t, func(t *testing.T) {
		for lane := range 8 {
			g := NewGenerator(9)
			g[0][lane], g[1][lane], g[2][lane], g[3][lane] = 1, 2, 3, 4
			words := make([]uint64, 8*len(want))
			g.Fill(words)
			for i := range want {
				if words[8*i+lane] != want[i] {
					t.Fatalf("lane %d, output %d is %d, want %d", lane, i, words[8*i+lane], want[i])
				}
			}
		}
	})
	g := NewGenerator(1234567)
	if got := [3]uint64{g[0][0], g[1][0], g[2][0]}; got != [3]uint64{6457827717110365317, 3203168211198807973, 9817491932198370423} {
		t.Errorf("seeding gives %d", got)
	}
}

func TestGaussianIsBoxMuller(t *testing.T) {
	g, words, z := NewGenerator(2), make([]uint64, 16), make([]float64, 16)
	for range 5000 {
		g.Fill(words)
		Gaussian(z, words)
		for i := range 8 {
			radius := math.Sqrt(-2 * math.Log(1-uniform(words[i])))
			sin, cos := math.Sincos(uniform(words[i+8]) * math.Pi / 2)
			if math.Abs(math.Abs(z[i])-radius*sin) > 1e-11 || math.Abs(math.Abs(z[i+8])-radius*cos) > 1e-11 {
				t.Fatalf("got ±(%v, %v), want (%v, %v)", z[i], z[i+8], radius*sin, radius*cos)
			}
		}
	}
}

func TestDistributions(t *testing.T) {
	const n = 1 << 18
	for name, d := range map[string]struct {
		draw func([]float64, []uint64)
		cdf  func(float64) float64
	}{
		"uniform":  {Uniform, distuv.UnitUniform.CDF},
		"gaussian": {Gaussian, distuv.UnitNormal.CDF},
	} {
		g, words, sample := NewGenerator(3), make([]uint64, n), make([]float64, n)
		g.Fill(words)
		d.draw(sample, words)
		for _, lag := range []int{1, 8, 16} {
			if r := stat.Correlation(sample[lag:], sample[:n-lag], nil); math.Abs(r) > 4/math.Sqrt(n) {
				t.Errorf("%s: correlation %g at lag %d", name, r, lag)
			}
		}
		slices.Sort(sample)
		var distance float64
		for i, v := range sample {
			distance = max(distance, math.Abs(d.cdf(v)-(float64(i)+0.5)/n))
		}
		if distance > 1.95/math.Sqrt(n) {
			t.Errorf("%s: Kolmogorov–Smirnov distance %g is significant at 0.1%%", name, distance)
		}
	}
}
