// Package kerneltest runs a kernel on every back end, with awkward values and
// between guard pages, and compares the results bit for bit.
package kerneltest

import (
	"math"
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/soa"
)

// Lengths returns 0 to 70 and some large lengths.
func Lengths() []int {
	lengths := []int{127, 256, 1000, 4099}
	for n := range 71 {
		lengths = append(lengths, n)
	}
	return lengths
}

// EachBackend runs test as a subtest on every supported back end.
func EachBackend(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	for _, kind := range backend.Supported() {
		t.Run(kind.String(), func(t *testing.T) {
			defer backend.Use(kind)()
			test(t)
		})
	}
}

// Same reports whether a and b have the same bits. All NaNs count as one, since
// their payload depends on the order of an instruction's operands.
func Same(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

// Case hands a kernel its inputs. Every back end gets the same ones.
type Case struct {
	// N is the length under test.
	N int
	// Rand is seeded from N.
	Rand *rand.Rand

	tb       testing.TB
	awkward  bool
	atEnd    bool
	releases []func()
}

// Compare calls run for each of [Lengths] on each back end, with ordinary and
// with awkward values, and with its buffers against a guard page at either end.
// What run returns must equal what it returns on the Go back end.
func Compare(t *testing.T, run func(c *Case) []float64) {
	t.Helper()
	for _, n := range Lengths() {
		for variant := range 4 {
			var want []float64
			for _, kind := range backend.Supported() {
				c := &Case{N: n, Rand: rand.New(rand.NewPCG(uint64(n), uint64(variant))),
					tb: t, awkward: variant&1 != 0, atEnd: variant&2 != 0}
				got := c.runOn(kind, run)
				if kind == backend.Go {
					want = got
				}
				if len(got) != len(want) {
					t.Fatalf("%v, length %d: %d results, want %d", kind, n, len(got), len(want))
				}
				for i := range want {
					if !Same(got[i], want[i]) {
						t.Fatalf("%v, length %d, awkward values %t: result %d is %v, want %v",
							kind, n, c.awkward, i, got[i], want[i])
					}
				}
			}
		}
	}
}

func (c *Case) runOn(kind backend.Kind, run func(c *Case) []float64) []float64 {
	defer backend.Use(kind)()
	results := append([]float64(nil), run(c)...)
	for _, release := range c.releases {
		release()
	}
	return results
}

// Guarded returns n zeros next to a guard page.
func Guarded[T float64 | uint64 | int64 | int32](c *Case, n int) []T {
	var zero T
	memory, release, err := guardedBytes(n*int(unsafe.Sizeof(zero)), c.atEnd)
	if err != nil {
		c.tb.Fatal(err)
	}
	c.releases = append(c.releases, release)
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), n)
}

var awkwardValues = []float64{
	math.NaN(), math.Inf(1), math.Inf(-1), 0, math.Copysign(0, -1),
	5e-324, -3e-310, 1e-160, -1e300, math.MaxFloat64, 0.5, -1,
}

// Floats returns n guarded values within ±scale. In an awkward case some are
// NaN, infinite, −0, subnormal or huge instead.
func (c *Case) Floats(n int, scale float64) []float64 {
	values := Guarded[float64](c, n)
	for i := range values {
		values[i] = (2*c.Rand.Float64() - 1) * scale
		if c.awkward && c.Rand.IntN(8) == 0 {
			values[i] = awkwardValues[c.Rand.IntN(len(awkwardValues))]
		}
	}
	return values
}

// Matrix returns a matrix filled by [Case.Floats], padding included.
func (c *Case) Matrix(rows, cols int, scale float64) soa.Matrix {
	return soa.Matrix{Data: c.Floats(rows*soa.Pad(cols), scale), Rows: rows, Cols: cols}
}

// Words returns n guarded random words.
func (c *Case) Words(n int) []uint64 {
	words := Guarded[uint64](c, n)
	for i := range words {
		words[i] = c.Rand.Uint64()
	}
	return words
}

// Indices returns n guarded indices below limit.
func (c *Case) Indices(n, limit int) []int32 {
	indices := Guarded[int32](c, n)
	for i := range indices {
		indices[i] = int32(c.Rand.IntN(limit))
	}
	return indices
}
