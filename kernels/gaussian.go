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
	for block := 0; block < len(dst); block += gaussianBlock {
		for i := block; i < block+soa.Lanes; i++ {
			shifted := math.Float64bits(1-uniform(words[i])) + (0x3ff<<52 - halfRoot2)
			exponent := float64(1023 - int(shifted>>52))
			mantissa := math.Float64frombits(shifted&(1<<52-1) + halfRoot2)
			s := (1 - mantissa) / (mantissa + 1)
			radius := math.Sqrt(math.FMA(exponent, math.Ln2, s*seriesAt(s*s, series[0][:])))

			word := words[i+soa.Lanes]
			angle := uniform(word) - 0.5
			sin := float64(angle * seriesAt(angle*angle, series[1][:7]))
			cos := seriesAt(angle*angle, series[2][:7])
			dst[i] = math.Float64frombits(math.Float64bits(radius*(cos+sin)) ^ word<<63)
			dst[i+soa.Lanes] = math.Float64frombits(math.Float64bits(radius*(cos-sin)) ^ word>>1<<63)
		}
	}
}

func seriesAt(x float64, coefficients []float64) float64 {
	sum := coefficients[len(coefficients)-1]
	for i := len(coefficients) - 2; i >= 0; i-- {
		sum = math.FMA(sum, x, coefficients[i])
	}
	return sum
}
