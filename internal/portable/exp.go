package portable

import "math"

// ln 2 is the sum of these, to 106 bits.
const (
	ln2High = 0.6931471805599453
	ln2Low  = 2.3190468138462996e-17
)

// Beyond these, the exponential is 0 or +Inf.
const (
	expFloor   = -746
	expCeiling = 710
)

// Exp returns eˣ, within 1 ULP.
func Exp(x float64) float64 {
	x = min(max(x, expFloor), expCeiling)
	k := math.FMA(x, math.Log2E, rounder) - rounder
	r := math.FMA(k, -ln2Low, math.FMA(k, -ln2High, x))
	return timesPowerOfTwo(math.FMA(math.FMA(expTail(r), r, 1), r, 1), k)
}

// expTail returns (eʳ − 1 − r)/r² for |r| ≤ ln(2)/2.
func expTail(r float64) float64 {
	p := math.FMA(2.51004110820149e-08, r, 2.7620121717381933e-07)
	p = math.FMA(p, r, 2.7557268406190795e-06)
	p = math.FMA(p, r, 2.4801521225986432e-05)
	p = math.FMA(p, r, 0.00019841269863088255)
	p = math.FMA(p, r, 0.0013888888917258759)
	p = math.FMA(p, r, 0.008333333333330055)
	p = math.FMA(p, r, 0.04166666666662404)
	p = math.FMA(p, r, 0.16666666666666669)
	return math.FMA(p, r, 0.5000000000000001)
}

// timesPowerOfTwo returns x·2ᵏ in two steps, since 2ᵏ itself may be out of range.
func timesPowerOfTwo(x, k float64) float64 {
	const biased = rounder + 1023
	half := math.FMA(k, 0.5, biased)
	rest := (k - (half - biased)) + biased
	x = float64(x * math.Float64frombits(math.Float64bits(half)<<52))
	return float64(x * math.Float64frombits(math.Float64bits(rest)<<52))
}

// Log returns the natural logarithm of x, within 1 ULP.
func Log(x float64) float64 {
	if !(x > 0 && x <= math.MaxFloat64) {
		return math.Log(x) // NaN or ±Inf everywhere
	}
	f, k := splitNearOne(x)
	// With s = f/(2+f), ln(1+f) = 2s + s³·tail = f − s·(f − s²·tail) = f − f²/2 + s·(f²/2 + s²·tail).
	s := f / (f + 2)
	u := float64(s * s)
	halfSquare := float64(float64(f*0.5) * f)
	small := math.FMA(s, math.FMA(logTail(u), u, halfSquare), float64(k*ln2Low))
	return math.FMA(k, ln2High, (small-halfSquare)+f)
}

// splitNearOne writes a positive, finite x as (1+f)·2ᵏ with 1+f between √½ and √2.
func splitNearOne(x float64) (f, k float64) {
	const sqrtHalf, one = 0x3fe6a09e667f3bcd, 0x3ff << 52
	bias := int64(1023)
	if x < 0x1p-1022 {
		x, bias = x*0x1p54, bias+54
	}
	word := math.Float64bits(x) + (one - sqrtHalf)
	return math.Float64frombits(word&(1<<52-1)+sqrtHalf) - 1, float64(int64(word>>52) - bias)
}

// logTail returns (2·atanh(s) − 2s)/s³ for u = s² ≤ 0.0295.
func logTail(u float64) float64 {
	p := math.FMA(0.14616576421644387, u, 0.15331711346672997)
	p = math.FMA(p, u, 0.18182889433757515)
	p = math.FMA(p, u, 0.22222211130560726)
	p = math.FMA(p, u, 0.28571428626001427)
	p = math.FMA(p, u, 0.3999999999989945)
	return math.FMA(p, u, 0.666666666666667)
}
