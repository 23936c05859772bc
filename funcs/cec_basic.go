package funcs

import (
	"math"

	"github.com/ampo-go/ampo/funcs/internal/folds"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// basic is one of the functions that the CEC suite is built from.
type basic int

const (
	elliptic basic = iota
	bentCigar
	discus
	rosenbrock
	cecAckley
	weierstrass
	cecGriewank
	cecRastrigin
	schwefel
	katsuura
	happyCat
	hgBat
	griewankRosenbrock
	scaffer
)

// scale takes the box of ±100 to the function's customary one.
func (b basic) scale() float64 {
	switch b {
	case rosenbrock:
		return 0.02048
	case weierstrass:
		return 0.005
	case cecGriewank:
		return 6
	case cecRastrigin:
		return 0.0512
	case schwefel:
		return 10
	case katsuura, happyCat, hgBat, griewankRosenbrock:
		return 0.05
	}
	return 1
}

// weight is what the function's fold needs to know about variable j of n.
func (b basic) weight(j, n int) float64 {
	switch {
	case b == elliptic:
		return portable.Pow(10, float64(6*j)/float64(max(n-1, 1)))
	case b == bentCigar && j > 0, b == discus && j == 0:
		return 1e6
	case b == cecGriewank:
		return griewankWeight(j)
	case b == schwefel:
		return 1 / float64(10000*n)
	case b == katsuura:
		return float64(j + 1)
	}
	return 1
}

// part is a basic function of n variables.
type part struct {
	basic basic
	n     int
	// start is where its variables begin in the rotated tile. A spare block follows them.
	start   int
	weights []float64 // a tile
	power   float64   // Katsuura's
}

func newPart(b basic, n, start int) part {
	weights := soa.NewVector(n * soa.Lanes)
	for j := range n {
		weight := b.weight(j, n)
		for lane := range soa.Lanes {
			weights[j*soa.Lanes+lane] = weight
		}
	}
	return part{b, n, start, weights, 10 / portable.Pow(float64(n), 1.2)}
}

func (p *part) eval(dst *folds.Block, tile []float64) {
	size := p.n * soa.Lanes
	tile = tile[p.start:][:size+soa.Lanes]
	z, next := tile[:size], tile[soa.Lanes:]
	var other folds.Block
	switch p.basic {
	case elliptic, bentCigar, discus:
		folds.WeightedSquares.Apply(dst, z, p.weights)
	case rosenbrock:
		folds.Rosenbrock.Apply(dst, z[:size-soa.Lanes], next)
	case cecAckley:
		folds.Squares.Apply(dst, z, z)
		folds.Versines.Apply(&other, z, z)
		finishAckley(dst[:], other[:], p.n, 0.2)
	case weierstrass:
		folds.Weierstrass.Apply(dst, z, z)
	case cecGriewank:
		folds.Squares.Apply(dst, z, z)
		folds.Cosines.Apply(&other, z, p.weights)
		finishGriewank(dst[:], other[:])
	case cecRastrigin:
		folds.Rastrigin.Apply(dst, z, z)
	case schwefel:
		folds.Schwefel.Apply(dst, z, p.weights)
	case katsuura:
		p.evalKatsuura(dst, z)
	case happyCat, hgBat:
		folds.LessOneSquared.Apply(dst, z, z)
		folds.LessOne.Apply(&other, z, z)
		p.finishGroove(dst, &other)
	case griewankRosenbrock:
		copy(tile[size:], z) // the last variable's neighbour is the first
		folds.GriewankRosenbrock.Apply(dst, z, next)
	case scaffer:
		copy(tile[size:], z)
		folds.Scaffer.Apply(dst, z, next)
	}
}

// evalKatsuura takes the product's power through logarithms, in runs too short to overflow.
func (p *part) evalKatsuura(dst *folds.Block, z []float64) {
	const run = 64 * soa.Lanes
	*dst = folds.Block{}
	for from := 0; from < len(z); from += run {
		var product folds.Block
		folds.Katsuura.Apply(&product, z[from:min(from+run, len(z))], p.weights[from:])
		kernels.Log(product[:], product[:])
		for lane, logarithm := range product {
			dst[lane] += float64(logarithm * p.power)
		}
	}
	kernels.Exp(dst[:], dst[:])
	height := 10 / float64(p.n*p.n)
	for lane, product := range dst {
		dst[lane] = (product - 1) * height
	}
}

// finishGroove turns the sums of squares into HappyCat or HGBat.
func (p *part) finishGroove(squares, sums *folds.Block) {
	n := float64(p.n)
	for lane, q := range squares {
		var groove float64
		if p.basic == happyCat {
			groove = math.Sqrt(math.Sqrt(math.Abs(q - n)))
		} else {
			groove = math.Sqrt(math.Abs(square(q) - square(sums[lane])))
		}
		squares[lane] = groove + (float64(q/2)+sums[lane])/n + 0.5
	}
}
