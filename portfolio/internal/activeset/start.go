package activeset

import (
	"cmp"
	"slices"
)

// slack is the rounding allowed in a sum of bounds: ten times 0.1 must count as 1.
const slack = 1e-12

// start moves the sizes to a nearby portfolio that meets the bounds and beats
// the risk-free rate.
func (s *Solver) start() error {
	var lowest, highest, total float64
	for i := range s.legs {
		leg := &s.legs[i]
		leg.Size = min(max(leg.Size, leg.Lower), leg.Upper)
		lowest, highest, total = lowest+leg.Lower, highest+leg.Upper, total+leg.Size
	}
	if lowest > 1+slack || highest < 1-slack {
		return ErrInfeasible
	}
	if total > 1+slack {
		kept := max(1-lowest, 0) / (total - lowest)
		for i := range s.legs {
			leg := &s.legs[i]
			leg.Size = leg.Lower + float64(kept*(leg.Size-leg.Lower))
		}
	} else if total < 1-slack {
		s.fill(s.growHeld(1-total), func(i int) float64 { return s.excess[i] / s.model.Volatility[s.legs[i].Asset] })
	}
	if s.portfolioExcess() > 0 {
		return nil
	}
	for i := range s.legs {
		s.legs[i].Size = s.legs[i].Lower
	}
	s.fill(1-lowest, func(i int) float64 { return s.excess[i] })
	if s.portfolioExcess() > 0 {
		return nil
	}
	return ErrNoExcess
}

// growHeld spreads an amount over the legs that are between their bounds, and returns what did not fit.
func (s *Solver) growHeld(amount float64) float64 {
	var held float64
	for _, leg := range s.legs {
		if leg.inside() {
			held += leg.Size
		}
	}
	growth := amount / held
	for i := range s.legs {
		if leg := &s.legs[i]; leg.inside() {
			amount -= leg.grow(float64(growth * leg.Size))
		}
	}
	return amount
}

// fill gives an amount to the legs of highest merit.
func (s *Solver) fill(amount float64, merit func(i int) float64) {
	if amount <= slack {
		return
	}
	order := make([]int, len(s.legs))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(merit(b), merit(a)) })
	s.Work += 200 * float64(len(order))
	for _, i := range order {
		if amount -= s.legs[i].grow(amount); amount <= slack {
			return
		}
	}
}

func (l Leg) inside() bool { return l.Lower < l.Size && l.Size < l.Upper }

// grow adds as much of an amount as fits, and returns that.
func (l *Leg) grow(amount float64) float64 {
	if room := l.Upper - l.Size; room <= amount+slack {
		l.Size = l.Upper
		return room
	}
	l.Size += amount
	return amount
}

func (s *Solver) portfolioExcess() (sum float64) {
	for i, leg := range s.legs {
		sum += float64(leg.Size * s.excess[i])
	}
	return sum
}
