package portfolio

import (
	"cmp"
	"math"

	"github.com/ampo-go/ampo/portfolio/internal/selection"
)

// Problem is a market and the rules for holding it. The limits apply to
// absolute weights, as fractions of 1, and zero means no limit.
type Problem struct {
	Market *Market
	// PeriodsPerYear is 252 for daily returns, 52 for weekly and 12 for monthly. It must be set.
	PeriodsPerYear float64
	// RiskFree is a yearly rate: 0.042 for 4.2%.
	RiskFree float64
	// Short allows negative weights.
	Short bool

	// MaxAssets is the most assets to hold.
	MaxAssets int
	// MinWeight is the smallest holding, for an asset that is held at all.
	MinWeight float64
	// MaxWeight is the largest holding.
	MaxWeight float64
}

func (p Problem) validate() error {
	switch {
	case p.Market == nil || len(p.Market.mean) == 0:
		return invalidf("the problem has no market: use FromReturns or FromMoments")
	case !(p.PeriodsPerYear >= 1e-6 && p.PeriodsPerYear <= 1e12):
		return invalidf("the number of periods in a year must be from 1e-6 to 1e12, not %v", p.PeriodsPerYear)
	case !(math.Abs(p.RiskFree) <= largestReturn):
		return invalidf("the risk-free rate is %v", p.RiskFree)
	case p.MaxAssets < 0:
		return invalidf("the most assets to hold cannot be %d", p.MaxAssets)
	case !(p.MinWeight >= 0 && p.MinWeight <= 1):
		return invalidf("the smallest holding must be a fraction from 0 to 1, not %v", p.MinWeight)
	case !(p.MaxWeight >= 0 && p.MaxWeight <= 1):
		return invalidf("the largest holding must be a fraction from 0 to 1, not %v", p.MaxWeight)
	}
	limits := p.limits()
	fewest, most := limits.Counts()
	switch {
	case limits.MinWeight > limits.MaxWeight:
		return impossiblef("the smallest holding, %s, is above the largest, %s", percent(p.MinWeight), percent(p.MaxWeight))
	case fewest > len(p.Market.mean):
		return impossiblef("holdings of at most %s need %d assets, but there are only %d", percent(p.MaxWeight), fewest, len(p.Market.mean))
	case fewest > limits.MaxAssets:
		return impossiblef("holdings of at most %s need %d assets, but only %d may be held", percent(p.MaxWeight), fewest, p.MaxAssets)
	case fewest > most:
		return impossiblef("no number of holdings from %s to %s adds up to 100%%: %d fall short and %d exceed it",
			percent(p.MinWeight), percent(p.MaxWeight), most, fewest)
	}
	return nil
}

func (p Problem) limits() selection.Limits {
	n := len(p.Market.mean)
	return selection.Limits{
		Short: p.Short, MaxAssets: min(cmp.Or(p.MaxAssets, n), n),
		MinWeight: math.Abs(p.MinWeight), MaxWeight: cmp.Or(p.MaxWeight, 1), // Abs for −0
	}
}

// limited reports whether some weights that add up to 1 break a limit.
func (p Problem) limited() bool {
	limits := p.limits()
	return limits.MaxAssets < len(p.Market.mean) || limits.MinWeight > 0 || limits.MaxWeight < 1
}
