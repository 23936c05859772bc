package funcs

import (
	"math"

	"github.com/ampo-go/ampo/funcs/internal/folds"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// formula is one of F01 to F17, by its number.
type formula int

const (
	bartelsConn formula = iota + 1
	bird
	easom
	eggCrate
	himmelblau
	sphere
	schwefel12
	schwefel220
	schwefel221
	schwefel222
	ackley
	alpine1
	csendes
	griewank
	quartic
	rastrigin
	salomon
)

func (f formula) planar() bool { return f <= himmelblau }

// singleFolds has the formulas that are one fold and nothing more.
var singleFolds = [...]folds.RowFold{
	sphere:      folds.SumSquares,
	schwefel12:  folds.SumPrefixSquares,
	schwefel220: folds.SumAbs,
	schwefel221: folds.MaxAbs,
	alpine1:     folds.SumAlpine,
	csendes:     folds.SumCsendes,
	quartic:     folds.SumQuartics,
	rastrigin:   folds.SumRastrigin,
}

// classic evaluates a formula, without noise.
type classic struct {
	formula formula
	frame   *folds.Frame
}

func newClassic(f formula, origin []float64) *classic {
	frame := folds.NewFrame(len(origin))
	copy(frame.Origin, origin)
	for j := range origin {
		switch f {
		case griewank:
			frame.Weights[j] = griewankWeight(j)
		case quartic:
			frame.Weights[j] = float64(j + 1)
		}
	}
	return &classic{f, frame}
}

// chunkRows is the length of the buffers on the stack.
const chunkRows = 32

func (c *classic) eval(dst, x []float64) {
	switch c.formula {
	case bartelsConn, bird, easom, eggCrate, himmelblau, schwefel222, ackley, griewank, salomon:
		stride := soa.Pad(len(c.frame.Origin))
		for from := 0; from < len(dst); from += chunkRows {
			dst, x := dst[from:min(from+chunkRows, len(dst))], x[from*stride:]
			if c.formula.planar() {
				c.evalPlanar(dst, x)
			} else {
				c.evalCompound(dst, x)
			}
		}
	default:
		c.frame.Fold(singleFolds[c.formula], dst, x)
	}
}

// evalCompound evaluates a chunk with a formula that has more to do after its folds.
func (c *classic) evalCompound(dst, x []float64) {
	var buffer [chunkRows]float64
	other := buffer[:len(dst)]
	switch c.formula {
	case schwefel222:
		c.frame.Fold(folds.SumAbs, dst, x)
		c.frame.Fold(folds.ProductAbs, other, x)
		for i, product := range other {
			dst[i] += product
		}
	case ackley:
		c.frame.Fold(folds.SumSquares, dst, x)
		c.frame.Fold(folds.SumVersines, other, x)
		finishAckley(dst, other, len(c.frame.Origin), 0.02)
	case griewank:
		c.frame.Fold(folds.SumSquares, dst, x)
		c.frame.Fold(folds.ProductCosines, other, x)
		finishGriewank(dst, other)
	case salomon:
		c.frame.Fold(folds.SumSquares, dst, x)
		for i, squares := range dst {
			buffer[i] = math.Sqrt(squares)
		}
		for from := 0; from < len(dst); from += soa.Lanes {
			var versines folds.Block
			radii := buffer[from : from+soa.Lanes]
			folds.Versines.Apply(&versines, radii, radii)
			for i := range min(soa.Lanes, len(dst)-from) {
				cosine := 1 - versines[i]
				dst[from+i] = 1 - cosine + float64(0.1*radii[i])
			}
		}
	}
}

// finishAckley turns the sums of squares into Ackley's function. It overwrites versines.
func finishAckley(squares, versines []float64, n int, decay float64) {
	perVariable := 1 / float64(n)
	for i, sum := range squares {
		squares[i] = -decay * math.Sqrt(sum*perVariable)
		versines[i] = 1 - float64(versines[i]*perVariable)
	}
	kernels.Exp(squares, squares)
	kernels.Exp(versines, versines)
	for i, funnel := range squares {
		squares[i] = float64(-20*funnel) - versines[i] + 20 + math.E
	}
}

func griewankWeight(j int) float64 { return 1 / math.Sqrt(float64(j+1)) }

// finishGriewank turns the sums of squares into Griewank's function.
func finishGriewank(squares, cosines []float64) {
	for i, sum := range squares {
		squares[i] = 1 + float64(sum*(1.0/4000)) - cosines[i]
	}
}
