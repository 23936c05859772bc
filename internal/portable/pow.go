package portable

import "math"

// Pow returns xʸ, within 1 + |y·ln x|/16 ULP. Its special cases are those of [math.Pow].
func Pow(x, y float64) float64 {
	size := math.Abs(x)
	if x == 0 || !(size <= math.MaxFloat64 && math.Abs(y) <= math.MaxFloat64) {
		return math.Pow(x, y) // 0, 1, ±Inf or NaN everywhere
	}
	sign := 1.0
	if x < 0 {
		if y != math.Trunc(y) {
			return math.NaN()
		}
		if math.Mod(y, 2) != 0 {
			sign = -1
		}
	}
	high, low := logPair(size)
	product := float64(y * high)
	if product < expFloor || product > expCeiling {
		return math.Copysign(Exp(product), sign)
	}
	return math.Copysign(expOfPair(product, math.FMA(y, low, math.FMA(y, high, -product))), sign)
}

// logPair returns ln x as the unevaluated sum high + low.
func logPair(x float64) (high, low float64) {
	f, k := splitNearOne(x)
	divisor, divisorLow := exactSum(2, f)
	s := f / divisor
	sLow := math.FMA(-s, divisorLow, math.FMA(-s, divisor, f)) / divisor
	u := float64(s * s)
	whole := float64(k * ln2High)
	high, low = exactSum(whole, s+s)
	low += math.FMA(k, ln2Low, math.FMA(k, ln2High, -whole))
	low += math.FMA(float64(s*u), logTail(u), float64((sLow+sLow)*(1+u)))
	return exactSum(high, low)
}

// expOfPair returns the exponential of the unevaluated sum high + low.
func expOfPair(high, low float64) float64 {
	k := math.FMA(high, math.Log2E, rounder) - rounder
	r, rLow := exactSum(math.FMA(k, -ln2High, high), math.FMA(k, -ln2Low, low))
	sum, sumLow := exactSum(1, r)
	return timesPowerOfTwo(sum+math.FMA(float64(r*r), expTail(r), math.FMA(rLow, sum, sumLow)), k)
}

// exactSum returns a + b rounded, and what the rounding lost (Knuth's TwoSum).
func exactSum(a, b float64) (sum, lost float64) {
	sum = a + b
	fromB := sum - a
	return sum, (a - (sum - fromB)) + (b - fromB)
}
