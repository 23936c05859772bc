package nist

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
)

// model is a set's formula, with the shape that its file must have.
type model struct {
	parameters, predictors int
	predict                func(b, x []float64) float64
	logResponse            bool
}

// Products are rounded before they are added, so that a solver's path is the same in every build.
// Only Roszman1, through math.Atan, may differ in its last bits.
var models = map[string]model{
	"Bennett5": curve(3, bennett),
	"BoxBOD":   curve(2, saturation),
	"Chwirut1": curve(3, chwirut),
	"Chwirut2": curve(3, chwirut),
	"DanWood":  curve(2, powerLaw),
	"ENSO":     curve(9, threeCycles),
	"Eckerle4": curve(3, eckerle),
	"Gauss1":   curve(8, twoPeaks),
	"Gauss2":   curve(8, twoPeaks),
	"Gauss3":   curve(8, twoPeaks),
	"Hahn1":    curve(7, rational),
	"Kirby2":   curve(5, rational),
	"Lanczos1": curve(6, threeDecays),
	"Lanczos2": curve(6, threeDecays),
	"Lanczos3": curve(6, threeDecays),
	"MGH09":    curve(4, kowalikOsborne),
	"MGH10":    curve(3, meyer),
	"MGH17":    curve(5, osborne),
	"Misra1a":  curve(2, saturation),
	"Misra1b":  curve(2, misra1b),
	"Misra1c":  curve(2, misra1c),
	"Misra1d":  curve(2, misra1d),
	"Nelson":   {parameters: 3, predictors: 2, predict: nelson, logResponse: true},
	"Rat42":    curve(3, logistic),
	"Rat43":    curve(4, richards),
	"Roszman1": curve(4, roszman),
	"Thurber":  curve(7, rational),
}

func curve(parameters int, predict func(b, x []float64) float64) model {
	return model{parameters: parameters, predictors: 1, predict: predict}
}

func decay(height, rate, t float64) float64 { return float64(height * portable.Exp(-rate*t)) }

func bennett(b, x []float64) float64 { return b[0] * portable.Pow(b[1]+x[0], -1/b[2]) }

func saturation(b, x []float64) float64 { return b[0] * (1 - portable.Exp(-b[1]*x[0])) }

func chwirut(b, x []float64) float64 {
	return portable.Exp(-b[0]*x[0]) / (b[1] + float64(b[2]*x[0]))
}

func powerLaw(b, x []float64) float64 { return b[0] * portable.Pow(x[0], b[1]) }

func threeCycles(b, x []float64) float64 {
	cycle := func(period, cos, sin float64) float64 {
		angle := 2 * math.Pi * x[0] / period
		return float64(cos*portable.Cos(angle)) + float64(sin*portable.Sin(angle))
	}
	return b[0] + cycle(12, b[1], b[2]) + cycle(b[3], b[4], b[5]) + cycle(b[6], b[7], b[8])
}

func eckerle(b, x []float64) float64 {
	z := (x[0] - b[2]) / b[1]
	return decay(b[0]/b[1], 0.5*z, z)
}

func twoPeaks(b, x []float64) float64 {
	u, v := (x[0]-b[3])/b[4], (x[0]-b[6])/b[7]
	return decay(b[0], b[1], x[0]) + decay(b[2], u, u) + decay(b[5], v, v)
}

// rational divides two polynomials of the same degree. The lower one's constant term is 1.
func rational(b, x []float64) float64 {
	degree := len(b) / 2
	above, below := 0.0, 0.0
	for k := degree; k > 0; k-- {
		above = float64((above + b[k]) * x[0])
		below = float64((below + b[degree+k]) * x[0])
	}
	return (b[0] + above) / (1 + below)
}

func threeDecays(b, x []float64) float64 {
	return decay(b[0], b[1], x[0]) + decay(b[2], b[3], x[0]) + decay(b[4], b[5], x[0])
}

func kowalikOsborne(b, x []float64) float64 {
	return b[0] * x[0] * (x[0] + b[1]) / (float64(x[0]*(x[0]+b[2])) + b[3])
}

func meyer(b, x []float64) float64 { return b[0] * portable.Exp(b[1]/(x[0]+b[2])) }

func osborne(b, x []float64) float64 {
	return b[0] + decay(b[1], b[3], x[0]) + decay(b[2], b[4], x[0])
}

func misra1b(b, x []float64) float64 {
	u := 1 + float64(b[1]*x[0]/2)
	return b[0] * (1 - 1/(u*u))
}

func misra1c(b, x []float64) float64 { return b[0] * (1 - 1/math.Sqrt(1+float64(2*b[1]*x[0]))) }

func misra1d(b, x []float64) float64 {
	u := float64(b[1] * x[0])
	return b[0] * u / (1 + u)
}

func nelson(b, x []float64) float64 { return b[0] - decay(b[1]*x[0], b[2], x[1]) }

func logistic(b, x []float64) float64 { return b[0] / (1 + portable.Exp(b[1]-float64(b[2]*x[0]))) }

func richards(b, x []float64) float64 {
	return b[0] / portable.Pow(1+portable.Exp(b[1]-float64(b[2]*x[0])), 1/b[3])
}

func roszman(b, x []float64) float64 {
	return b[0] - float64(b[1]*x[0]) - math.Atan(b[2]/(x[0]-b[3]))/math.Pi
}
