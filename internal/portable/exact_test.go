package portable

import (
	"math"
	"math/big"
)

// The references are power series in math/big, and share nothing with the code under test.

const (
	seriesBits    = 128
	reductionBits = 1300
)

func exact(x float64) *big.Float { return new(big.Float).SetPrec(seriesBits).SetFloat64(x) }

// oddSeries sums x + sign·x³/3 + x⁵/5 + …, which is atan x or atanh x.
func oddSeries(x *big.Float, sign float64) *big.Float {
	sum, power := new(big.Float).Copy(x), new(big.Float).Copy(x)
	ratio := new(big.Float).Mul(x, x)
	ratio.Mul(ratio, exact(sign))
	for n := 3.0; power.Sign() != 0 && power.MantExp(nil) > sum.MantExp(nil)-int(x.Prec()); n += 2 {
		power.Mul(power, ratio)
		sum.Add(sum, new(big.Float).Quo(power, exact(n)))
	}
	return sum
}

func reciprocal(n float64) *big.Float {
	return new(big.Float).SetPrec(reductionBits).Quo(exact(1), exact(n))
}

var (
	exactLn2 = new(big.Float).SetMantExp(oddSeries(reciprocal(3), 1), 1)
	// Euler: π/4 = atan(1/2) + atan(1/3).
	exactTurn = new(big.Float).SetMantExp(new(big.Float).Add(oddSeries(reciprocal(2), -1), oddSeries(reciprocal(3), -1)), 3)
)

// divide returns the truncated quotient of x and period, and the remainder.
func divide(x, period *big.Float) (*big.Int, *big.Float) {
	quotient, _ := new(big.Float).Quo(x, period).Int(nil)
	multiple := new(big.Float).Mul(new(big.Float).SetInt(quotient), period)
	return quotient, exact(0).Sub(x, multiple)
}

// taylor sums sign(n)·xⁿ/n!, with the signs repeating every four terms.
func taylor(x *big.Float, signs [4]float64) *big.Float {
	sum, term := exact(0), exact(1)
	for n := range 70 {
		sum.Add(sum, exact(0).Mul(term, exact(signs[n%4])))
		term.Mul(term, x).Quo(term, exact(float64(n+1)))
	}
	return sum
}

func exactSin(x *big.Float) *big.Float {
	_, r := divide(x, exactTurn)
	return taylor(r, [4]float64{0, 1, 0, -1})
}

func exactCos(x *big.Float) *big.Float {
	_, r := divide(x, exactTurn)
	return taylor(r, [4]float64{1, 0, -1, 0})
}

func exactExp(x *big.Float) *big.Float {
	k, r := divide(x, exactLn2)
	return exact(0).SetMantExp(taylor(r, [4]float64{1, 1, 1, 1}), int(k.Int64()))
}

func exactLog(x *big.Float) *big.Float {
	m := exact(0)
	k := x.MantExp(m)
	s := exact(0).Quo(exact(0).Sub(m, exact(1)), exact(0).Add(m, exact(1)))
	sum := exact(0).SetMantExp(oddSeries(s, 1), 1)
	return sum.Add(sum, exact(0).Mul(exact(float64(k)), exactLn2))
}

// ulps is the distance from got to want, in units of want's last place.
func ulps(got float64, want *big.Float) float64 {
	if math.IsNaN(got) {
		return math.Inf(1)
	}
	gap := exact(0).Sub(exact(got), want)
	distance, _ := gap.SetMantExp(gap, -max(want.MantExp(nil)-53, -1074)).Float64()
	return math.Abs(distance)
}
