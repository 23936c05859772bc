package funcs

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// structureOf lists a matrix's blocks by size and kind, as their singular values show.
func structureOf(p placement) []string {
	var blocks []string
	for output, row := range p.matrix {
		if row.Inputs[0] != output {
			continue
		}
		size := len(row.Inputs)
		block := mat.NewDense(size, size, nil)
		for i, variable := range row.Inputs {
			block.SetRow(i, p.matrix[variable].Factors)
		}
		var svd mat.SVD
		svd.Factorize(block, mat.SVDNone)
		values, kind := svd.Values(nil), "cropped"
		switch extremes := []float64{values[size-1], values[0]}; {
		case floats.EqualApprox(extremes, []float64{1, 1}, 1e-9):
			kind = "orthogonal"
		case floats.EqualApprox(extremes, []float64{1, 2}, 1e-9):
			kind = "stretched"
		}
		blocks = append(blocks, fmt.Sprint(size, " ", kind))
	}
	slices.Sort(blocks)
	return blocks
}

func TestGeneratedDataHasTheOfficialStructure(t *testing.T) {
	data := officialData(t)
	for number := 1; number <= cecCount; number++ {
		for _, dim := range []int{10, 30, 50} {
			official, err := data.placements(number, dim)
			if err != nil {
				t.Fatal(err)
			}
			for i, p := range generate(number, dim, 0) {
				if got, want := structureOf(p), structureOf(official[i]); !slices.Equal(got, want) {
					t.Errorf("cec%d, D = %d, component %d: blocks %q, want %q", number, dim, i, got, want)
				}
			}
		}
	}
}

func TestGeneratedData(t *testing.T) {
	want := []string{"2 cropped", "6 orthogonal", "6 stretched", "8 orthogonal", "8 stretched"}
	other := generate(23, 30, 2)
	for i, p := range generate(23, 30, 1) {
		if got := structureOf(p); !slices.Equal(got, want) {
			t.Errorf("component %d: blocks %q, want %q", i, got, want)
		}
		low, high := slices.Min(p.shift), slices.Max(p.shift)
		if atOrigin := low == 0 && high == 0; atOrigin != (i == 2) || low < -80 || high > 80 {
			t.Errorf("component %d: the shift spans %v to %v", i, low, high)
		}
		if i != 2 && slices.Equal(p.shift, other[i].shift) {
			t.Errorf("component %d is the same in two instances", i)
		}
	}
}
