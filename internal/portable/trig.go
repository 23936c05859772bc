package portable

import (
	"math"
	"math/bits"
)

// FastTrigLimit is the largest argument that [Sin] and [Cos] reduce in floating point.
const FastTrigLimit = 0x1p40

// π/2 is the sum of these, to 160 bits.
const (
	halfPi1 = 1.5707963267948966
	halfPi2 = 6.123233995736766e-17
	halfPi3 = -1.4973849048591698e-33
)

const signBit = 1 << 63

// Sin returns the sine of x, within 2.5 ULP for every x.
func Sin(x float64) float64 {
	r, quadrant := reduce(math.Abs(x))
	return math.Float64frombits(math.Float64bits(sinInQuadrant(r, quadrant)) ^ math.Float64bits(x)&signBit)
}

// Cos returns the cosine of x, within 2.5 ULP for every x.
func Cos(x float64) float64 {
	r, quadrant := reduce(math.Abs(x))
	return sinInQuadrant(r, quadrant+1)
}

// Versine returns 1 − cos(2π·turns), within 2e-15, and within 4 ULP where it is below 1/2.
func Versine(turns float64) float64 {
	p, u := VersineFactors(turns)
	return float64(p * u)
}

// VersineFactors returns [Versine] as a product, for a caller to fuse with an addition.
func VersineFactors(turns float64) (p, u float64) {
	r := turns - math.RoundToEven(turns)
	u = float64(r * r)
	p = math.FMA(-0.0033961802287936094, u, 0.0361824882545648)
	p = math.FMA(p, u, -0.2819475362795055)
	p = math.FMA(p, u, 1.7143803765834034)
	p = math.FMA(p, u, -7.903535238065422)
	p = math.FMA(p, u, 26.426256707643574)
	p = math.FMA(p, u, -60.24464136896793)
	p = math.FMA(p, u, 85.45681720663697)
	p = math.FMA(p, u, -64.93939402266786)
	return math.FMA(p, u, 19.739208802178716), u
}

// sinInQuadrant returns sin(r + quadrant·π/2) for |r| ≤ π/4. It computes both
// polynomials, which is cheaper than a branch that cannot be predicted.
func sinInQuadrant(r float64, quadrant uint64) float64 {
	u := float64(r * r)
	s := math.FMA(1.5917848524808262e-10, u, -2.5051127944014188e-08)
	s = math.FMA(s, u, 2.755731608381636e-06)
	s = math.FMA(s, u, -0.00019841269836722418)
	s = math.FMA(s, u, 0.008333333333330925)
	s = math.FMA(s, u, -0.16666666666666666)
	s = math.FMA(s, float64(r*u), r)

	c := math.FMA(-1.1382456778061306e-11, u, 2.0876143827993133e-09)
	c = math.FMA(c, u, -2.7557317260008837e-07)
	c = math.FMA(c, u, 2.480158729874307e-05)
	c = math.FMA(c, u, -0.0013888888888887382)
	c = math.FMA(c, u, 0.041666666666666664)
	c = math.FMA(c, u, -0.5)
	c = math.FMA(c, u, 1)

	odd := -(quadrant & 1)
	return math.Float64frombits((math.Float64bits(s)&^odd | math.Float64bits(c)&odd) ^ quadrant<<62&signBit)
}

// reduce splits x ≥ 0 into r + quadrant·π/2. Only quadrant mod 4 is meaningful.
func reduce(x float64) (r float64, quadrant uint64) {
	if !(x <= FastTrigLimit) {
		return reduceHuge(x)
	}
	shifted := math.FMA(x, 2/math.Pi, rounder)
	k := shifted - rounder
	r = math.FMA(k, -halfPi1, x)
	r = math.FMA(k, -halfPi2, r)
	return math.FMA(k, -halfPi3, r), math.Float64bits(shifted)
}

// twoOverPi is 2/π in binary, with the point after the first word.
var twoOverPi = [...]uint64{
	0x0000000000000000, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041,
	0xfe5163abdebbc561, 0xb7246e3a424dd2e0, 0x06492eea09d1921c, 0xfe1deb1cb129a73e,
	0xe88235f52ebb4484, 0xe99c7026b45f7e41, 0x3991d639835339f4, 0x9c845f8bbdf9283b,
	0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7, 0x4f463f669e5fea2d,
	0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab,
}

// reduceHuge is Payne and Hanek's reduction. It multiplies x by the 192 bits of
// 2/π that matter: earlier ones add whole turns, later ones next to nothing.
func reduceHuge(x float64) (r float64, quadrant uint64) {
	if !(x <= math.MaxFloat64) {
		return math.NaN(), 0
	}
	mantissa, exponent := math.Float64bits(x)&(1<<52-1)|1<<52, int(math.Float64bits(x)>>52)-1075
	start := uint(exponent + 62)
	words, skip := twoOverPi[start/64:][:4], start%64
	window := func(i int) uint64 { return words[i]<<skip | words[i+1]>>(64-skip) }

	// The product, in quadrants, has its point after the top two bits.
	lowCarry, bottom := bits.Mul64(mantissa, window(2))
	highCarry, middle := bits.Mul64(mantissa, window(1))
	middle, carry := bits.Add64(middle, lowCarry, 0)
	top := mantissa*window(0) + highCarry + carry

	// Read as a signed number, the fraction is measured from the nearest quadrant.
	high, low := top<<2|middle>>62, middle<<2|bottom>>62
	negative := uint64(int64(high) >> 63)
	high, low = high^negative, low^negative
	zeros := uint(bits.LeadingZeros64(high))
	high = high<<zeros | low>>(64-zeros)

	head, tail := float64(int64(high>>11)), float64(float64(int64(high&(1<<11-1)))*0x1p-11)
	r = math.FMA(head, halfPi1, math.FMA(head, halfPi2, float64(tail*halfPi1)))
	scale := math.Float64frombits(uint64(1023-53-zeros)<<52 | negative&signBit)
	return float64(r * scale), (top + 1<<61) >> 62
}
