package folds

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
)

// A term is what one coordinate x adds to a fold. Its second argument is a
// weight or the next coordinate.
type term func(x, y float64) float64

func weightedSquareTerm(x, w float64) float64 { return float64(x * x * w) }
func versineTerm(x, _ float64) float64        { return portable.Versine(x) }
func alpineTerm(x, _ float64) float64         { return math.Abs(math.FMA(portable.Sin(x), x, float64(x*0.1))) }
func griewankTerm(x, w float64) float64       { return portable.Cos(atMost(math.Abs(x*w), angleCap)) }

// angleCap keeps a cosine on its fast path. It is used only where a larger
// angle comes with a square so large that the cosine is lost in rounding.
const angleCap = portable.FastTrigLimit

// atMost returns limit for a NaN, as the vector instruction does.
func atMost(x, limit float64) float64 {
	if x < limit {
		return x
	}
	return limit
}

// csendesTerm meets angles of up to 2¹⁸⁰ near the optimum, but needs their sine
// to absolute accuracy only. So it converts them to turns with 265 bits of 1/2π,
// splitting each product exactly in two and dropping the whole turns. Then
// 2 + sin θ is 1 plus the versine of a quarter turn more.
func csendesTerm(x, _ float64) float64 {
	square := x * x
	sixth := square * square * square
	if sixth == 0 {
		return 0
	}
	angle := 1 / x
	turns := math.FMA(-7.801382953409857e-67, angle, 0.25)
	for _, piece := range [...]float64{4.026781963297056e-50, -5.360718141446502e-34, -9.839338337591243e-18, 0.15915494309189535} {
		high := float64(angle * piece)
		turns += offInteger(high) - offInteger(math.FMA(angle, -piece, high))
	}
	return float64(sixth * (portable.Versine(turns) + 1))
}

func offInteger(x float64) float64 { return x - math.RoundToEven(x) }

func rastriginTerm(x, _ float64) float64 {
	p, u := portable.VersineFactors(x)
	return math.FMA(math.FMA(p, u, -1), 10, math.FMA(x, x, 10))
}

func rosenbrockTerm(x, next float64) float64 {
	a, b := x+1, next+1
	valley, slope := float64(a*a)-b, a-1
	return float64(valley*100*valley) + float64(slope*slope)
}

func griewankRosenbrockTerm(x, next float64) float64 {
	r := rosenbrockTerm(x, next)
	return float64(r*r*(1.0/4000)) - portable.Cos(atMost(r, angleCap)) + 1
}

// scafferTerm uses sin²θ − ½ = −cos(2θ)/2.
func scafferTerm(x, next float64) float64 {
	q := float64(x*x) + float64(next*next)
	damping := math.FMA(0.001, q, 1)
	ripple := portable.Versine(float64(math.Sqrt(atMost(q, math.MaxFloat64))*(1/math.Pi))) - 1
	return math.FMA(0.5, ripple/(damping*damping), 0.5)
}

// schwefelTerm mirrors a coordinate beyond ±500 back inside, at a penalty.
func schwefelTerm(x, penalty float64) float64 {
	u := x + 420.9687462275036
	m, excess := math.Abs(u), 0.0
	if !(m <= 500) {
		excess = m - 500
		rest := math.FMA(math.RoundToEven(m*(1.0/500)), -500, m)
		if !(rest < 0) {
			rest -= 500
		}
		m = atMost(math.Abs(rest), 500)
	}
	wave := float64(math.Copysign(m, u) * portable.Sin(math.Sqrt(m)))
	return (418.9828872724338 - wave) + float64(excess*excess*penalty)
}

// weierstrassTerm is W(x) − W(0) = Σ 2⁻ᵏ·vₖ for k to 20, where vₖ is the versine
// of 3ᵏx turns. Tripling an angle takes v to v·(3 − 2v)². That can multiply an
// error by nine, so every seventh v comes from the polynomial instead.
func weierstrassTerm(x, _ float64) float64 {
	var sums [3]float64
	for chain := range sums {
		sum := portable.Versine(x)
		wave, weight := sum+sum, 0.5 // 2v, whose step needs no multiplication by 2
		for range 6 {
			wave, weight = float64((wave-3)*(wave-3)*wave), weight/2
			sum = math.FMA(wave, weight, sum)
		}
		sums[chain] = sum
		x = float64(offInteger(x) * 2187)
	}
	return math.FMA(math.FMA(sums[2], 0x1p-7, sums[1]), 0x1p-7, sums[0])
}

// katsuuraTerm is 1 + w·Σ tⱼ for j to 32, where tⱼ is the distance from x to the
// nearest multiple of 2⁻ʲ. So tⱼ₊₁ = min(tⱼ, 2⁻ʲ⁻¹ − tⱼ) exactly. The sum runs
// as four chains of eight, which the vector code overlaps.
func katsuuraTerm(x, w float64) float64 {
	total := 0.0
	for _, scale := range [...]float64{0x1p25, 0x1p17, 0x1p9, 0x1p1} {
		tooth := math.Abs(offInteger(float64(x * scale)))
		sum := tooth
		for _, period := range [...]float64{0x1p-1, 0x1p-2, 0x1p-3, 0x1p-4, 0x1p-5, 0x1p-6, 0x1p-7} {
			tooth = min(tooth, period-tooth)
			sum += tooth
		}
		total = math.FMA(total, 0x1p-8, sum)
	}
	return math.FMA(total*0.5, w, 1)
}
