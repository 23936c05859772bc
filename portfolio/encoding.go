package portfolio

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/portfolio/internal/activeset"
	"github.com/ampo-go/ampo/portfolio/internal/selection"
)

// encoding maps the box [lower, 1]ⁿ to weights, up to a common factor. A variable
// within [idleLow, idleHigh] leaves its asset out; beyond, the distance times
// the asset's scale is its weight.
type encoding struct {
	lower, idleLow, idleHigh float64
	scale                    []float64
}

func newEncoding(model *activeset.Model, short bool, mode ampo.Mode) encoding {
	e := encoding{scale: slices.Repeat([]float64{1}, len(model.Mean))}
	if short {
		e.lower = -1
	}
	if mode == ampo.Paper {
		return e
	}
	// An idle zone makes exact zeros easy to hit. It is narrow because it is a
	// plateau, from which an asset that was dropped too early is slow to return.
	if e.idleHigh = 0.1; short {
		e.idleLow, e.idleHigh = -0.01, 0.01
	}
	// Each variable then stands for the same amount of risk.
	typical := math.Sqrt(model.TypicalVariance)
	for i, volatility := range model.Volatility {
		if volatility > 0 {
			e.scale[i] = typical / volatility
		}
	}
	return e
}

// decode writes a point's weights, fitted to the limits unless fitter is nil.
func (e *encoding) decode(weights, x []float64, fitter *selection.Fitter) {
	kernels.SoftThreshold(weights, x, e.scale, e.idleLow, e.idleHigh)
	if fitter != nil {
		fitter.Fit(weights)
	}
}

// encode returns a point that decodes to the weights.
func (e *encoding) encode(weights []float64) []float64 {
	x, largest := make([]float64, len(weights)), 0.0
	for i, weight := range weights {
		x[i] = math.Abs(weight) / e.scale[i]
		largest = max(largest, x[i])
	}
	for i, weight := range weights {
		x[i] = math.Copysign(min(e.idleHigh+(1-e.idleHigh)*x[i]/largest, 1), weight)
	}
	return x
}
