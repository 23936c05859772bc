package marketdata

import (
	"math"
	"slices"
	"time"
)

const secondsPerDay = 24 * 60 * 60

// period is a spacing of dates. Its perYear is 0 if the dates do not give one.
type period struct {
	name    string
	perYear float64
	// A step of shortest to longest days is one period.
	shortest, longest float64
}

var (
	daily    = period{"daily", 252, 0.9, 5}
	intraday = period{name: "intraday"}
	periods  = []period{
		daily,
		{"weekly", 52, 4, 10},
		{"fortnightly", 26, 11, 14.5},
		{"semi-monthly", 24, 12, 19},
		{"monthly", 12, 25, 36},
		{"quarterly", 4, 84, 98},
		{"half-yearly", 2, 175, 190},
		{"yearly", 1, 355, 375},
	}
)

func periodOfStep(days float64) period {
	for _, p := range periods {
		if p.spans(days) && (p != daily || days < 1.5) {
			return p
		}
	}
	return period{}
}

func (p period) spans(days float64) bool { return p.shortest <= days && days <= p.longest }

// inferPeriod names the spacing of sorted dates, if at least four steps in five have it.
func inferPeriod(dates []int64) period {
	steps := stepsInDays(dates)
	if len(steps) == 0 {
		return period{}
	}
	usual := medianAbs(steps)
	if usual < daily.shortest {
		return intraday
	}
	share := func(p period) float64 {
		n := 0
		for _, step := range steps {
			if p.spans(step) {
				n++
			}
		}
		return float64(n) / float64(len(steps))
	}
	p, nextDay := periodOfStep(usual), share(period{longest: 1.5})
	if usual < 4 && nextDay >= 0.3 {
		p = daily
	}
	if share(p) < 0.8 {
		return period{}
	}
	if p == daily && nextDay >= 0.9 && slices.ContainsFunc(dates, isWeekend) {
		p.perYear = 365
	}
	return p
}

func isWeekend(date int64) bool {
	day := time.Unix(date, 0).UTC().Weekday()
	return day == time.Saturday || day == time.Sunday
}

func stepsInDays(dates []int64) []float64 {
	steps := make([]float64, max(0, len(dates)-1))
	for i := range steps {
		steps[i] = float64(dates[i+1]-dates[i]) / secondsPerDay
	}
	return steps
}

// medianAbs returns the lower median of the magnitudes, or 0 of none.
func medianAbs(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	sizes := make([]float64, len(values))
	for i, v := range values {
		sizes[i] = math.Abs(v)
	}
	slices.Sort(sizes)
	return sizes[(len(sizes)-1)/2]
}
