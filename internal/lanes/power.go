package lanes

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
)

// maxSquared is the largest whole exponent that becomes multiplications.
const maxSquared = 64

func isSquared(y float64) bool { return math.Abs(y) <= maxSquared && y == float64(int(y)) }

// Power returns xʸ. Whole exponents multiply, so that 10⁶ is exact, and ±½ take the square root.
func Power(x, y float64) float64 {
	switch {
	case y == 2:
		return float64(x * x)
	case isSquared(y):
		power := 1.0
		for k := int(math.Abs(y)); k > 0; k, x = k/2, float64(x*x) {
			if k%2 == 1 {
				power = float64(power * x)
			}
		}
		if y < 0 {
			return 1 / power
		}
		return power
	case y == math.Trunc(y) || math.Abs(y) == 0.5:
		return math.Pow(x, y)
	}
	return portable.Pow(x, y)
}

// fixedPower spells out what [Power] does for an exponent that has a short way.
func (g *Graph) fixedPower(x Node, y float64) (_ Node, ok bool) {
	one := g.Constant(1)
	power := one
	switch {
	case isSquared(y):
		first := true
		for k := int(math.Abs(y)); k > 0; k, x = k/2, g.Binary(Mul, x, x) {
			if k%2 == 1 && first {
				power, first = x, false
			} else if k%2 == 1 {
				power = g.Binary(Mul, power, x)
			}
		}
	case math.Abs(y) == 0.5:
		// Unlike the root, the power is +Inf at −Inf and +0 at −0.
		root := g.Binary(Add, g.Unary(Sqrt, x), g.Constant(0))
		power = g.Choose(g.Binary(Equal, x, g.Constant(math.Inf(-1))), g.Constant(math.Inf(1)), root)
	default:
		return 0, false
	}
	if y < 0 {
		power = g.Binary(Div, one, power)
	}
	return power, true
}
