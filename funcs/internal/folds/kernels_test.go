package folds

import (
	"fmt"
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/soa"
)

// scaleFor varies the size of the inputs with the length under test.
func scaleFor(c *kerneltest.Case) float64 {
	return []float64{1, 2000, 1e-11, 30, 3e12}[c.N%5]
}

// guardedRows returns rows whose last is padded for some lengths and not for others.
func guardedRows(c *kerneltest.Case, rows, cols int) []float64 {
	if c.Rand.IntN(2) == 0 {
		return c.Floats((rows-1)*soa.Pad(cols)+cols, scaleFor(c))
	}
	return c.Matrix(rows, cols, scaleFor(c)).Data
}

func TestRowFoldsMatchReference(t *testing.T) {
	for fold := SumSquares; fold <= SumPrefixSquares; fold++ {
		t.Run(fmt.Sprint(fold), func(t *testing.T) {
			kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
				rows, cols := 1+c.Rand.IntN(11), c.N+1
				frame := NewFrame(cols)
				for j := range cols {
					frame.Origin[j], frame.Weights[j] = c.Rand.Float64()*scaleFor(c), c.Rand.Float64()
				}
				dst := c.Floats(rows, 1)
				frame.Fold(fold, dst, guardedRows(c, rows, cols))
				return dst
			})
		})
	}
}

func TestTileFoldsMatchReference(t *testing.T) {
	for fold := Squares; fold <= Katsuura; fold++ {
		t.Run(fmt.Sprint(fold), func(t *testing.T) {
			kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
				size := min(c.N, 500) * lanes
				x, y, dst := c.Floats(size, scaleFor(c)), c.Floats(size, 1), c.Floats(lanes, 1)
				fold.Apply((*Block)(dst), x, y)
				// One NaN hides the rest of a fold, so compare single terms too.
				for j := range min(c.N, 8) {
					var term Block
					fold.Apply(&term, x[j*lanes:][:lanes], y[j*lanes:])
					dst = append(dst, term[:]...)
				}
				return dst
			})
		})
	}
}

func TestTransposeMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		tile, rows := c.Floats(c.N*lanes, 1), 1+c.Rand.IntN(lanes)
		Transpose(tile, guardedRows(c, rows, c.N), rows)
		return tile
	})
}

func TestShiftMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		dst, distance := c.Floats(c.N*lanes, 1), c.Floats(lanes, 1)
		Shift(dst, (*Block)(distance), c.Floats(c.N*lanes, 100), c.Floats(c.N, 80), 0.05)
		return append(dst, distance...)
	})
}

func TestRotationMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		var rows []SparseRow
		var inputs []int
		for _, output := range c.Rand.Perm(c.N) {
			if c.Rand.IntN(4) == 0 {
				inputs = make([]int, c.Rand.IntN(10))
				for j := range inputs {
					inputs[j] = c.Rand.IntN(c.N)
				}
			}
			factors := make([]float64, len(inputs))
			for j := range factors {
				factors[j] = c.Rand.Float64()
			}
			rows = append(rows, SparseRow{output, inputs, factors})
		}
		dst := c.Floats(c.N*lanes, 1)
		NewRotation(rows).Apply(dst, c.Floats(c.N*lanes, 100))
		return dst
	})
}

func TestBlendMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		count := 1 + c.N%6
		dst, distances, decays := c.Floats(lanes, 1), c.Floats(count*lanes, scaleFor(c)), c.Floats(count, 1)
		for i, d := range distances {
			distances[i] = d * d
		}
		for j, decay := range decays {
			decays[j] = -decay * decay
		}
		Blend((*Block)(dst), distances, c.Floats(count*lanes, 1000), decays)
		return dst
	})
}
