package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/ampo"
)

var (
	// ErrImpossibleLimits is wrapped, like [ampo.ErrInvalid], by the error for limits that no portfolio meets.
	ErrImpossibleLimits = errors.New("impossible limits")
	// ErrNoExcessReturn is wrapped by the error for a problem in which no Sharpe ratio is positive.
	ErrNoExcessReturn = errors.New("no portfolio beats the risk-free rate")
	// ErrUnbounded is wrapped by the error for a problem in which a portfolio
	// without risk beats the risk-free rate.
	ErrUnbounded = errors.New("the Sharpe ratio is unbounded")
)

func invalidf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ampo.ErrInvalid, fmt.Sprintf(format, args...))
}

func impossiblef(format string, args ...any) error {
	return fmt.Errorf("%w: %w: %s", ampo.ErrInvalid, ErrImpossibleLimits, fmt.Sprintf(format, args...))
}

func percent(fraction float64) string { return fmt.Sprintf("%.6g%%", 100*fraction) }

// unbounded explains a riskless portfolio that beats the risk-free rate.
func (m *Market) unbounded(weights []float64) error {
	var held []int
	for i, weight := range weights {
		if math.Abs(weight) > min(1e-4, 0.01/float64(len(weights))) {
			held = append(held, i)
		}
	}
	slices.SortStableFunc(held, func(a, b int) int { return cmp.Compare(math.Abs(weights[b]), math.Abs(weights[a])) })
	moves := func(i int) bool { return m.covariance.Variance(i) > 0 }
	if len(held) > 0 && !slices.ContainsFunc(held, moves) {
		return fmt.Errorf("%w: the return of %q never moves, and holding it beats the risk-free rate", ErrUnbounded, m.names[held[0]])
	}
	if m.observations > 0 && m.observations <= len(m.names) && len(held) > 2 {
		return fmt.Errorf("%w: %d periods are too few for %d assets, so some mix of them shows no risk and beats the risk-free rate",
			ErrUnbounded, m.observations, len(m.names))
	}
	var parts []string
	for _, i := range held[:min(len(held), 5)] {
		parts = append(parts, fmt.Sprintf("%.3g%% of %q", 100*weights[i], m.names[i]))
	}
	if len(held) > len(parts) {
		parts = append(parts, fmt.Sprintf("%d more", len(held)-len(parts)))
	}
	return fmt.Errorf("%w: some assets repeat or cancel each other, so this mix shows no risk and beats the risk-free rate: %s",
		ErrUnbounded, strings.Join(parts, ", "))
}
