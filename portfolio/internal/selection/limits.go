// Package selection chooses which assets to hold, and on which side, under the
// limits that make the Sharpe problem non-convex. The sizes on any one choice
// come from package activeset.
package selection

import (
	"cmp"
	"math"
	"slices"

	"github.com/ampo-go/ampo/portfolio/internal/activeset"
)

// slack is the rounding allowed in a weight or a sum of weights.
const slack = 1e-12

// Limits apply to the absolute weights, which add up to 1. None is optional:
// MaxAssets is at most the number of assets, and MaxWeight at most 1.
type Limits struct {
	Short                bool
	MaxAssets            int
	MinWeight, MaxWeight float64
}

// Counts returns the fewest and the most holdings that the limits allow. Every
// count between them is possible, and there is none if the limits are impossible.
func (l Limits) Counts() (fewest, most int) {
	return int(min(math.Ceil((1-slack)/l.MaxWeight), math.MaxInt32)),
		int(min(math.Floor((1+slack)/l.MinWeight), float64(l.MaxAssets)))
}

func (l Limits) sides() []float64 {
	if l.Short {
		return []float64{1, -1}
	}
	return []float64{1}
}

func (l Limits) leg(asset int, side, size float64) activeset.Leg {
	return activeset.Leg{Asset: asset, Side: side, Lower: l.MinWeight, Upper: l.MaxWeight, Size: size}
}

// byReturn lists a leg for each asset on its better side, the highest mean return first.
func (l Limits) byReturn(mean []float64) []activeset.Leg {
	legs := make([]activeset.Leg, len(mean))
	for i := range legs {
		if legs[i] = l.leg(i, 1, 0); l.Short && mean[i] < 0 {
			legs[i].Side = -1
		}
	}
	slices.SortStableFunc(legs, func(a, b activeset.Leg) int {
		return cmp.Compare(b.Side*mean[b.Asset], a.Side*mean[a.Asset])
	})
	return legs
}

// Richest returns the portfolio of highest mean return within the limits.
func (l Limits) Richest(mean []float64) []activeset.Leg {
	fewest, _ := l.Counts()
	legs := l.byReturn(mean)[:fewest]
	spare := max(1-float64(float64(fewest)*l.MinWeight), 0)
	for i := range legs {
		extra := min(spare, l.MaxWeight-l.MinWeight)
		legs[i].Size, spare = min(l.MinWeight+extra, l.MaxWeight), spare-extra
	}
	return legs
}

// Weights returns the net weight of each of n assets.
func Weights(legs []activeset.Leg, n int) []float64 {
	weights := make([]float64, n)
	for _, leg := range legs {
		weights[leg.Asset] += float64(leg.Side * leg.Size)
	}
	return weights
}
