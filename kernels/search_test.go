package kernels

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/soa"
)

// guardedBox is narrower than the test rows, so that both bounds take effect.
func guardedBox(c *kerneltest.Case) *Box {
	b := &Box{bounds: kerneltest.Guarded[float64](c, 2*soa.Pad(c.N)), snap: 0x1.8p-448}
	lower, upper := splitBox(b.bounds)
	for j := range c.N {
		lower[j], upper[j] = -float64(c.Rand.IntN(3)), float64(c.Rand.IntN(3))
	}
	return b
}

func TestRowKernelsMatchReference(t *testing.T) {
	const rows = 5
	for name, run := range map[string]func(c *kerneltest.Case, box *Box, x, y soa.Matrix, listed []int32){
		"Copy":  func(_ *kerneltest.Case, _ *Box, x, y soa.Matrix, _ []int32) { Copy(x, y) },
		"Clamp": func(_ *kerneltest.Case, box *Box, x, _ soa.Matrix, _ []int32) { box.Clamp(x) },
		"CopyRows": func(c *kerneltest.Case, _ *Box, x, y soa.Matrix, listed []int32) {
			CopyRows(x, y, listed, c.Indices(len(listed), rows))
		},
		"KeepWinners": func(c *kerneltest.Case, _ *Box, x, y soa.Matrix, _ []int32) {
			costs, trialCosts := c.Floats(rows, 1), c.Floats(rows, 1)
			trialCosts[1] = costs[1]
			KeepWinners(x, costs, y, trialCosts)
			copy(y.Data, costs)
		},
		"CrossRows": func(c *kerneltest.Case, _ *Box, x, _ soa.Matrix, listed []int32) {
			CrossRows(x, listed, c.Indices(len(listed), rows), c.Words(len(listed)*x.Stride()/8))
		},
		"Draw": func(c *kerneltest.Case, box *Box, x, _ soa.Matrix, listed []int32) {
			box.Draw(x, listed, c.Words(len(listed)*x.Stride()))
		},
		"LocalStep": func(c *kerneltest.Case, box *Box, x, _ soa.Matrix, listed []int32) {
			box.LocalStep(x, listed, c.Floats(len(listed), 1))
		},
		"LocalStepEach": func(c *kerneltest.Case, box *Box, x, _ soa.Matrix, listed []int32) {
			box.LocalStepEach(x, listed, c.Floats(len(listed), 1), c.Matrix(len(listed), c.N, 2))
		},
		"GlobalStep": func(c *kerneltest.Case, box *Box, x, y soa.Matrix, listed []int32) {
			box.GlobalStep(x, y, listed, c.Floats(len(listed), 1), c.Floats(x.Stride(), 2), 0.1)
		},
		"Initialize": func(c *kerneltest.Case, box *Box, x, y soa.Matrix, listed []int32) {
			box.Initialize(x, y, listed, c.Words(len(listed)*x.Stride()))
		},
		"Sample": func(c *kerneltest.Case, box *Box, x, y soa.Matrix, _ []int32) {
			excess := c.Floats(rows, 1)
			box.Sample(x, excess, y, c.Floats(x.Stride(), 2), c.Floats(x.Stride(), 1), c.Floats(x.Stride(), 1))
			copy(y.Data, excess)
		},
		"ScaleRows": func(c *kerneltest.Case, _ *Box, x, y soa.Matrix, _ []int32) { ScaleRows(x, y, c.Floats(rows, 1)) },
		"ColumnSquares": func(c *kerneltest.Case, _ *Box, x, y soa.Matrix, _ []int32) {
			ColumnSquares(x.PaddedRow(rows-1), y, c.Floats(rows, 1))
		},
		"RowSquares": func(c *kerneltest.Case, _ *Box, x, y soa.Matrix, _ []int32) {
			sums := c.Floats(rows, 1)
			RowSquares(sums, y, c.Floats(y.Stride(), 1))
			copy(x.Data, sums)
		},
	} {
		t.Run(name, func(t *testing.T) {
			kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
				x, y := c.Matrix(rows, c.N, 3), c.Matrix(rows, c.N, 3)
				run(c, guardedBox(c), x, y, c.Indices(c.Rand.IntN(8), rows))
				return slices.Concat(x.Data, y.Data)
			})
		})
	}
}

func matrixOf(rows ...[]float64) soa.Matrix {
	m := soa.NewMatrix(len(rows), len(rows[0]))
	for i, row := range rows {
		copy(m.Row(i), row)
	}
	return m
}

func TestStepsFollowTheirFormulas(t *testing.T) {
	kerneltest.EachBackend(t, func(t *testing.T) {
		box := NewBox([]float64{-4, -4, -4}, []float64{4, 4, 4})
		x := matrixOf([]float64{1, -3, 1e-160}, []float64{1, 2, 3})
		steps := matrixOf([]float64{0, 0, 0}, []float64{1, -1, 8})
		box.LocalStep(x, []int32{0}, []float64{0.5})
		box.GlobalStep(x, steps, []int32{1}, []float64{0.5}, matrixOf([]float64{3, 0, 3}).Data, 0.25)
		got := slices.Concat(x.Row(0), x.Row(1), steps.Row(1))
		if want := []float64{1.5, -4, 0, 2.25, 0.75, 4, 1.25, -1.25, 2}; !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestOrderIsAStableSort(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		values := c.Floats(c.N, 10)
		for i := range c.N / 2 {
			values[c.Rand.IntN(c.N)] = values[i]
		}
		padded := soa.Pad(c.N)
		sorter := &Sorter{kerneltest.Guarded[int64](c, padded), kerneltest.Guarded[int64](c, padded), make([]int32, padded)}
		got, want := kerneltest.Guarded[int32](c, c.N), make([]int32, c.N)
		sorter.Order(got, values)
		for i := range want {
			want[i] = int32(i)
			if math.IsNaN(values[i]) {
				values[i] = math.Inf(1)
			}
		}
		slices.SortStableFunc(want, func(a, b int32) int { return cmp.Compare(values[a], values[b]) })
		if !slices.Equal(got, want) {
			t.Fatalf("%v is ordered %v, want %v", values, got, want)
		}
		return nil
	})
}

func TestMisfitArgumentsPanicInsteadOfCorruptingMemory(t *testing.T) {
	box, x := NewBox([]float64{0}, []float64{1}), soa.NewMatrix(2, 1)
	for name, call := range map[string]func(){
		"row past the end": func() { box.LocalStep(x, []int32{2}, []float64{1}) },
		"negative row":     func() { CopyRows(x, x, []int32{0}, []int32{-1}) },
		"too few words":    func() { box.Draw(x, []int32{0}, make([]uint64, 7, 8)) },
		"other stride":     func() { box.Clamp(soa.NewMatrix(1, 9)) },
		"short data":       func() { box.Clamp(soa.Matrix{Data: x.Data, Rows: 3, Cols: 1}) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func TestAnyBelowFindsTheOneValueThatIs(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		values := kerneltest.Guarded[float64](c, c.N)
		for i := range values {
			values[i] = []float64{-5e-324, math.NaN(), math.Inf(-1)}[i%3]
			found := AnyBelow(values, 0)
			values[i] = math.Copysign(0, -1)
			if !found || AnyBelow(values, 0) {
				t.Fatalf("wrong about value %d of %d", i, c.N)
			}
		}
		return nil
	})
}
