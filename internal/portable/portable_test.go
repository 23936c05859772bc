package portable

import (
	"flag"
	"hash/fnv"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
)

var samples = flag.Int("samples", 500, "arguments drawn from each range")

type draw func(r *rand.Rand) float64

func between(low, high float64) draw {
	return func(r *rand.Rand) float64 { return math.FMA(high-low, float64(r.Uint64()>>11)/(1<<53), low) }
}

// binades draws values from 2^low to 2^high, evenly by exponent.
func binades(low, high int) draw {
	return func(r *rand.Rand) float64 { return math.Ldexp(between(1, 2)(r), low+r.IntN(high-low)) }
}

// nearAxis draws the hardest arguments: those next to a multiple of π/2.
func nearAxis(r *rand.Rand) float64 { return math.Round(binades(0, 45)(r)) * (math.Pi / 2) }

// hardestAngle is the float64 closest to a multiple of π/2.
func hardestAngle(*rand.Rand) float64 { return 6381956970095103 * 0x1p797 }

var angles = []draw{between(-7, 7), between(-1e3, 1e3), binades(-1074, 0), binades(10, 44), binades(40, 1024), nearAxis, hardestAngle}

var elementary = []struct {
	name     string
	ours     func(float64) float64
	standard func(float64) float64
	exact    func(*big.Float) *big.Float
	bound    float64
	ranges   []draw
}{
	{"Sin", Sin, math.Sin, exactSin, 2.5, angles},
	{"Cos", Cos, math.Cos, exactCos, 2.5, angles},
	{"Exp", Exp, math.Exp, exactExp, 1, []draw{between(-1, 1), between(-746, 709.78), between(-746, -707), binades(-1074, 0)}},
	{"Log", Log, math.Log, exactLog, 1, []draw{between(0.3, 3), between(0.999, 1.001), binades(-1074, 1024), binades(-1074, -1020)}},
}

func TestErrorBounds(t *testing.T) {
	for _, f := range elementary {
		r, worst := rand.New(rand.NewPCG(1, 2)), 0.0
		for _, next := range f.ranges {
			for range *samples {
				x := next(r)
				off := ulps(f.ours(x), f.exact(exact(x)))
				if off > f.bound {
					t.Errorf("%s(%v) = %v is off by %.2f ULP", f.name, x, f.ours(x), off)
				}
				worst = max(worst, off)
			}
		}
		t.Logf("%s: at worst %.2f ULP", f.name, worst)
	}
}

var specials = []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, math.Copysign(0, -1)}

func TestSpecialValues(t *testing.T) {
	more := map[string][]float64{
		"Sin": {5e-324, -5e-324},
		"Cos": {5e-324, math.Pi},
		"Exp": {1, 709.79, -745.2, 1e300, -1e300},
		"Log": {1, -1, -5e-324},
	}
	for _, f := range elementary {
		for _, x := range append(more[f.name], specials...) {
			if got, want := f.ours(x), f.standard(x); !kerneltest.Same(got, want) {
				t.Errorf("%s(%v) = %v, want %v", f.name, x, got, want)
			}
		}
	}
}

func TestVersine(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, next := range []draw{between(-1, 1), binades(-20, 60)} {
		for range *samples {
			x := next(r)
			want := exactCos(new(big.Float).Mul(exact(x), exactTurn))
			want.Sub(exact(1), want)
			rounded, _ := want.Float64()
			got := Versine(x)
			if !(math.Abs(got-rounded) <= 2e-15) || rounded < 0.5 && rounded > 1e-20 && ulps(got, want) > 4 {
				t.Errorf("Versine(%v) = %v, want %v", x, got, rounded)
			}
		}
	}
}

func TestPow(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, base := range []draw{between(0.5, 2), between(0, 100), binades(-1074, 1024)} {
		for i := range *samples {
			x := base(r)
			logarithm := between(-1, 1)(r) * []float64{5, 700}[i%2]
			y := logarithm / Log(x)
			want := exactExp(exact(0).Mul(exact(y), exactLog(exact(x))))
			if off := ulps(Pow(x, y), want); off > 1+math.Abs(logarithm)/16 {
				t.Errorf("Pow(%v, %v) is off by %.2f ULP", x, y, off)
			}
		}
	}
}

func TestPowExactCases(t *testing.T) {
	for _, x := range append([]float64{1, -1, 2, -2, 0.25}, specials...) {
		for _, y := range append([]float64{1, -1, 2, 3, -3, 5000, -5001, 1e300}, specials...) {
			if got, want := Pow(x, y), math.Pow(x, y); !kerneltest.Same(got, want) {
				t.Errorf("Pow(%v, %v) = %v, want %v", x, y, got, want)
			}
		}
	}
	for n := range 23 {
		if got := Pow(10, float64(n)); got != math.Pow10(n) {
			t.Errorf("Pow(10, %d) = %v", n, got)
		}
	}
	if got := Pow(-2, 0.5); !math.IsNaN(got) {
		t.Errorf("Pow(-2, 0.5) = %v", got)
	}
}

// A build that fuses or reorders an operation changes this digest.
func TestSameBitsInEveryBuild(t *testing.T) {
	r, digest := rand.New(rand.NewPCG(1, 2)), fnv.New64a()
	for range 5000 {
		x, huge := between(-40, 40)(r), binades(30, 1024)(r)
		for _, v := range []float64{Sin(x), Cos(x), Sin(huge), Versine(x), Exp(x), Log(huge), Log(x + 41), Pow(x+41, x)} {
			digest.Write(strconv.AppendUint(nil, math.Float64bits(v), 16))
		}
	}
	if got := digest.Sum64(); got != 0x25fbf0a20f6e3ba5 {
		t.Errorf("digest is %#x", got)
	}
}
