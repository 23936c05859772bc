package kernels

import (
	"math"

	"github.com/ampo-go/ampo/soa"
)

// gaussianBlock is the number of deviates made at once: a pair in each lane.
const gaussianBlock = 2 * soa.Lanes

// GaussianWords is the number of random words that [Gaussian] needs for n values.
func GaussianWords(n int) int { return (n + gaussianBlock - 1) &^ (gaussianBlock - 1) }

// Gaussian turns random words into standard normal deviates by the Box–Muller
// method, which has no branches. They are accurate to 1e-11 and reach ±8.4.
func Gaussian(dst []float64, words []uint64) {
	words = words[:GaussianWords(len(dst)):len(words)]
	whole := len(dst) &^ (gaussianBlock - 1)
	boxMuller(dst[:whole], words, &boxMullerSeries)
	if whole < len(dst) {
		var last [gaussianBlock]float64
		boxMuller(last[:], words[whole:], &boxMullerSeries)
		copy(dst[whole:], last[:])
	}
}

const quarterTurn, quarterTurn2 = math.Pi / 2, math.Pi * math.Pi / 4

// boxMullerSeries holds the Taylor coefficients, in the square of the argument,
// of 2·artanh(s)/s, sin(πa/2)/a and cos(πa/2).
var boxMullerSeries = func() (series [3][8]float64) {
	sin, cos := quarterTurn, 1.0
	for i := range 8 {
		series[0][i], series[1][i], series[2][i] = 2/float64(2*i+1), sin, cos
		sin *= -quarterTurn2 / float64((2*i+2)*(2*i+3))
		cos *= -quarterTurn2 / float64((2*i+1)*(2*i+2))
	}
	return series
}()

// boxMullerGo draws an angle within ±45°, turns it by 45° into the first
// quadrant, and takes the two signs from the low bits of the angle's word.
func boxMullerGo(dst []float64, words []uint64, series *[3][8]float64) {
	const halfRoot2 = 0x3fe6a09e667f3bcd
	artanh, sine, cosine := &series[0], &series[1], &series[2]
	for ; len(dst) >= gaussianBlock; dst, words = dst[gaussianBlock:], words[gaussianBlock:] {
		out, in := (*[gaussianBlock]float64)(dst), (*[gaussianBlock]uint64)(words)
		// Short loops let the processor work on several of the long chains at once.
		var radii, ratios [soa.Lanes]float64
		for i := range soa.Lanes {
			shifted := math.Float64bits(1-uniform(in[i])) + (0x3ff<<52 - halfRoot2)
			mantissa := math.Float64frombits(shifted&(1<<52-1) + halfRoot2)
			radii[i], ratios[i] = float64(1023-int(shifted>>52)), (1-mantissa)/(mantissa+1)
		}
		for i, s := range &ratios {
			x := s * s
			radii[i] = math.FMA(radii[i], math.Ln2, s*seriesAt(x, math.FMA(artanh[7], x, artanh[6]), artanh))
		}
		for i, square := range &radii {
			word := in[i+soa.Lanes]
			angle := uniform(word) - 0.5
			radius, x := math.Sqrt(square), angle*angle
			sin, cos := float64(angle*seriesAt(x, sine[6], sine)), seriesAt(x, cosine[6], cosine)
			out[i] = math.Float64frombits(math.Float64bits(radius*(cos+sin)) ^ word<<63)
			out[i+soa.Lanes] = math.Float64frombits(math.Float64bits(radius*(cos-sin)) ^ word>>1<<63)
		}
	}
}

// seriesAt is Horner's rule over the first six coefficients, from the sum of the later ones.
func seriesAt(x, later float64, c *[8]float64) float64 {
	return math.FMA(math.FMA(math.FMA(math.FMA(math.FMA(math.FMA(later, x, c[5]), x, c[4]), x, c[3]), x, c[2]), x, c[1]), x, c[0])
}
