package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/internal/portable"
)

// The error bounds are tested in internal/portable; the kernels must give its bits.
var elementaryCases = []struct {
	name   string
	vector func(dst, src []float64)
	scalar func(float64) float64
}{
	{"Sin", Sin, portable.Sin},
	{"Cos", Cos, portable.Cos},
	{"Exp", Exp, portable.Exp},
	{"Log", Log, portable.Log},
}

func TestElementaryMatchesReference(t *testing.T) {
	for _, f := range elementaryCases {
		t.Run(f.name, func(t *testing.T) {
			kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
				dst := c.Floats(c.N, 1)
				f.vector(dst, c.Floats(c.N, 800))
				return dst
			})
		})
	}
}

func TestElementaryInPlaceAtEveryMagnitude(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var src []float64
	for range 3 * elementaryRun {
		src = append(src, 4*r.Float64())
	}
	for exponent := -1074; exponent < 1024; exponent++ {
		for range 11 {
			src = append(src, math.Ldexp(1+r.Float64(), exponent))
		}
	}
	for _, x := range src {
		src = append(src, -x)
	}
	kerneltest.EachBackend(t, func(t *testing.T) {
		for _, f := range elementaryCases {
			got := slices.Clone(src)
			f.vector(got, got)
			for i, x := range src {
				if want := f.scalar(x); !kerneltest.Same(got[i], want) {
					t.Fatalf("%s(%v) = %v, want %v", f.name, x, got[i], want)
				}
			}
		}
	})
}

func BenchmarkElementary(b *testing.B) {
	dst, src := make([]float64, 1024), make([]float64, 1024)
	for i := range src {
		src[i] = float64(i+1) / 16
	}
	for _, f := range elementaryCases {
		b.Run(f.name, func(b *testing.B) {
			for b.Loop() {
				f.vector(dst, src)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(len(src)), "ns/value")
		})
	}
}
