package funcs

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/funcs/internal/folds"
	"github.com/ampo-go/ampo/internal/portable"
)

// The official data has this structure, which the generated data copies.
//
// Shifts are uniform within ±80, except that the third of a composition is 0.
// A matrix splits the variables at random into groups, and mixes each group
// with a square block of its own. Blocks alternate between orthogonal ones and
// stretched ones, whose singular values run from 1 to 2. A hybrid's groups are
// its parts, and the first two hybrids have no stretched blocks. In a
// composition, the last block is the corner of a larger one, and may be close
// to singular.

// block describes the top left size×size corner of a full×full matrix.
type block struct {
	size, full int
	stretched  bool
}

// maxBlock is above the official data's largest block, and keeps the cost of a
// rotation in line with the dimension.
const maxBlock = 48

// simpleGroups are the official sizes for functions 1 to 16. Other dimensions repeat those of 30.
var simpleGroups = map[int][]int{
	10: {3, 3, 4},
	30: {2, 3, 4, 5, 7, 9},
	50: {3, 4, 5, 6, 6, 8, 8, 10},
}

var compositionGroups = []int{6, 6, 8, 8, 10, 10, 12, 12, 14, 14}

func blocksOf(number, dim int) []block {
	definition := cecDefinitions[number]
	var blocks []block
	switch first := definition.ingredients[0]; {
	case dim <= 4 && !first.isHybrid():
		return []block{{dim, dim, false}}
	case definition.isComposition():
		blocks = fillWithBlocks(dim, compositionGroups, true)
	case first.isHybrid():
		for i, size := range first.partSizes(dim) {
			for _, b := range fillWithBlocks(size, []int{maxBlock}, false) {
				b.stretched = number > 18 && i%2 == 1
				blocks = append(blocks, b)
			}
		}
	case simpleGroups[dim] != nil:
		blocks = fillWithBlocks(dim, simpleGroups[dim], false)
	default:
		blocks = fillWithBlocks(dim, simpleGroups[30], false)
	}
	return blocks
}

// fillWithBlocks cycles through sizes. The last block is cropped to fit, or else made smaller.
func fillWithBlocks(dim int, sizes []int, crop bool) []block {
	var blocks []block
	for i := 0; dim > 0; i++ {
		b := block{full: sizes[i%len(sizes)], stretched: i%2 == 1}
		b.size = min(b.full, dim)
		if !crop {
			b.full = b.size
		}
		blocks = append(blocks, b)
		dim -= b.size
	}
	return blocks
}

func generate(number, dim int, instance uint64) []placement {
	s := newStream(uint64(number), uint64(dim), instance)
	placements := make([]placement, len(cecDefinitions[number].ingredients))
	for i := range placements {
		p := placement{shift: make([]float64, dim), matrix: make([]folds.SparseRow, dim), shuffle: s.permutation(dim)}
		if i != 2 {
			for j := range p.shift {
				p.shift[j] = s.between(-80, 80)
			}
		}
		left := p.shuffle
		for _, b := range blocksOf(number, dim) {
			group, matrix := slices.Sorted(slices.Values(left[:b.size])), s.blockMatrix(b)
			for row, variable := range group {
				p.matrix[variable] = folds.SparseRow{Output: variable, Inputs: group, Factors: matrix[row][:b.size]}
			}
			left = left[b.size:]
		}
		placements[i] = p
	}
	return placements
}

// blockMatrix returns the full matrix of b.
func (s *stream) blockMatrix(b block) [][]float64 {
	left := s.orthogonal(b.full)
	if !b.stretched || b.full == 1 {
		return left
	}
	exponents := make([]float64, b.full)
	for i := range exponents {
		exponents[i] = s.uniform()
	}
	low, high := slices.Min(exponents), slices.Max(exponents)
	right, product := s.orthogonal(b.full), make([][]float64, b.full)
	for i := range product {
		product[i] = make([]float64, b.full)
	}
	for k, exponent := range exponents {
		singularValue := portable.Pow(2, (exponent-low)/(high-low))
		for i, row := range product {
			addScaled(row, left[i][k]*singularValue, right[k])
		}
	}
	return product
}

// orthogonal draws a uniformly random orthogonal matrix, by Gram–Schmidt on Gaussian rows.
func (s *stream) orthogonal(n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		row := make([]float64, n)
		for j := range row {
			row[j] = s.normal()
		}
		for _, earlier := range rows[:i] {
			addScaled(row, -dot(row, earlier), earlier)
		}
		norm := math.Sqrt(dot(row, row))
		for j := range row {
			row[j] /= norm
		}
		rows[i] = row
	}
	return rows
}

// dot and addScaled round the same way in every build, which gonum's do not.

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += float64(a[i] * b[i])
	}
	return sum
}

func addScaled(dst []float64, factor float64, x []float64) {
	for i := range dst {
		dst[i] += float64(factor * x[i])
	}
}
