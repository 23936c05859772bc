package kernels

import (
	"math"

	"github.com/ampo-go/ampo/soa"
)

// Box is a pair of bounds for each coordinate, laid out for the kernels. Its
// padding is [0, 0], so the padding of the rows that it moves becomes zero.
type Box struct {
	bounds []float64 // a padded row of lower bounds, then one of upper bounds
	// snap is added and taken away again, to round tiny values to its last place.
	snap float64
}

// NewBox copies the bounds.
func NewBox(lower, upper []float64) *Box {
	bounds := soa.NewMatrix(2, len(lower))
	copy(bounds.Row(0), lower)
	copy(bounds.Row(1), upper)
	// The square of 2⁻⁵⁰⁰ is still a normal number. Only a minute box needs less.
	b := &Box{bounds: bounds.Data, snap: 0x1.8p-448}
	for i := range lower {
		if width := upper[i] - lower[i]; width > 0 {
			b.snap = min(b.snap, width*0x1p-100)
		}
	}
	return b
}

func (b *Box) stride() int { return len(b.bounds) / 2 }

// values returns the data of x, whose rows must be as long as the box's.
func (b *Box) values(x *soa.Matrix) []float64 {
	if soa.Pad(x.Cols) != b.stride() {
		panic("kernels: the rows and the box differ in length")
	}
	return matrixValues(x)
}

// Clamp limits every row of x to the box. A NaN becomes the lower bound.
func (b *Box) Clamp(x soa.Matrix) { clampRows(b.values(&x), b.bounds) }

func clampRowsGo(x, box []float64) {
	lower, upper := splitBox(box)
	for ; len(x) > 0; x = x[len(lower):] {
		for j, v := range x[:len(lower)] {
			x[j] = clamp(v, lower[j], upper[j])
		}
	}
}

// Draw fills the listed rows uniformly, and uses a padded row of words for each:
//
//	x[j] = lower[j] + Uniform(word)·(upper[j] − lower[j])
func (b *Box) Draw(x soa.Matrix, rows []int32, words []uint64) {
	checkRows(rows, x.Rows)
	drawRows(b.values(&x), b.bounds, rows, words[:len(rows)*b.stride():len(words)])
}

func drawRowsGo(x, box []float64, rows []int32, words []uint64) {
	lower, upper := splitBox(box)
	for i, r := range rows {
		row := rowOf(x, r, len(lower))
		for j, word := range words[i*len(lower):][:len(lower)] {
			row[j] = math.FMA(upper[j]-lower[j], uniform(word), lower[j])
		}
	}
}

// Initialize is [Box.Draw] for x and, at a tenth of the size, for steps. They
// share each word: its top 40 bits go to x and the other 24 to steps.
func (b *Box) Initialize(x, steps soa.Matrix, rows []int32, words []uint64) {
	checkRows(rows, min(x.Rows, steps.Rows))
	initializeRows(b.values(&x), b.values(&steps), b.bounds, rows, words[:len(rows)*b.stride():len(words)])
}

func initializeRowsGo(x, steps, box []float64, rows []int32, words []uint64) {
	lower, upper := splitBox(box)
	for i, r := range rows {
		row, step := rowOf(x, r, len(lower)), rowOf(steps, r, len(lower))
		for j, word := range words[i*len(lower):][:len(lower)] {
			width := upper[j] - lower[j]
			row[j], step[j] = math.FMA(width, uniform(word>>24<<24), lower[j]), math.FMA(width, uniform(word<<40), lower[j])*0.1
		}
	}
}

func splitBox(box []float64) (lower, upper []float64) {
	lower = box[:len(box)/2]
	return lower, box[len(lower):][:len(lower)]
}

// clamp follows VMAXPD and VMINPD, which differ from max and min on NaN and ±0.
func clamp(v, lower, upper float64) float64 {
	if !(v > lower) {
		v = lower
	}
	if !(v < upper) {
		v = upper
	}
	return v
}
