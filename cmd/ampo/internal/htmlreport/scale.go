package htmlreport

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// scale maps values to positions on a linear plot axis. A logarithmic scale
// gives zero a line of its own below the smallest power of ten, where
// plot.LogScale would panic.
type scale struct {
	log      bool
	min, max float64
	// zero is the position of values ≤ 0 on a logarithmic scale.
	zero  float64
	ticks []plot.Tick
}

// newScale fits a scale to values. It is linear unless log is set and they
// span a factor of ten or include zero.
func newScale(values []float64, log bool) scale {
	low, high, leastPositive := math.Inf(1), math.Inf(-1), math.Inf(1)
	for _, v := range values {
		if drawable(v) {
			low, high = min(low, v), max(high, v)
			if v > 0 {
				leastPositive = min(leastPositive, v)
			}
		}
	}
	switch {
	case low > high:
		return linearScale(0, 1)
	case log && high > 0 && high >= 10*low:
		return logScale(low, leastPositive, high)
	}
	return linearScale(low, high)
}

func linearScale(low, high float64) scale {
	const tiny = 1e-300 // below this, a step loses its digits
	if high-low <= 1e-11*math.Abs(high) || high-low < tiny {
		middle := low/2 + high/2
		room := max(high-low, math.Abs(middle)/10)
		if room == 0 {
			room = 1
		}
		ticks := []plot.Tick{{Value: middle, Label: tickLabel(middle, 0)}}
		return scale{min: middle - room, max: middle + room, ticks: ticks}
	}
	step := roundStep((high - low) / 5)
	first, last := math.Floor(low/step), math.Ceil(high/step)
	s := scale{min: first * step, max: last * step}
	for k := first; k <= last; k++ {
		s.ticks = append(s.ticks, plot.Tick{Value: k * step, Label: tickLabel(k*step, step)})
	}
	return s
}

func logScale(low, leastPositive, high float64) scale {
	bottom, top := math.Floor(log10(leastPositive)), math.Ceil(log10(high))
	step := max(1, roundStep((top-bottom)/6))
	s := scale{log: true, min: bottom, max: top}
	if low <= 0 {
		s.zero = bottom - max(step, (top-bottom)/6)
		s.min = s.zero
		label := "0"
		if low < 0 {
			label = "≤ 0"
		}
		s.ticks = append(s.ticks, plot.Tick{Value: s.zero, Label: label})
	}
	for exponent := math.Ceil(bottom/step) * step; exponent <= top; exponent += step {
		label := "1e" + strconv.Itoa(int(exponent))
		if math.Abs(exponent) <= 3 {
			label = tickLabel(math.Pow10(int(exponent)), 0)
		}
		s.ticks = append(s.ticks, plot.Tick{Value: exponent, Label: label})
	}
	return s
}

// log10 is right for subnormal numbers too, which math.Log10 is not on amd64.
func log10(v float64) float64 {
	const slack = 1e9 // so that a power of ten gives a whole number
	return math.Round(math.Log2(v)*math.Log10(2)*slack) / slack
}

// roundStep is the least of 1, 2 and 5 times a power of ten that is at least v.
func roundStep(v float64) float64 {
	if v == 0 {
		return 0
	}
	power := math.Pow10(int(math.Floor(log10(v))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= v {
			return factor * power
		}
	}
	return 10 * power
}

// tickLabel takes its unit from the step between ticks, so that an axis has one.
func tickLabel(v, step float64) string {
	const digits = 13 // enough for the narrowest axis, and short of rounding errors
	switch {
	case v == 0:
		return "0"
	case step == 0 || step >= 1e9 && math.Abs(v) < 1e6*step:
		return strconv.FormatFloat(v, 'g', 8, 64)
	case step >= 5e5 && step < 1e9:
		return strconv.FormatFloat(v/1e6, 'g', digits, 64) + "M"
	case step >= 1e3 && step < 5e5:
		return strconv.FormatFloat(v/1e3, 'g', digits, 64) + "k"
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}

func (s scale) position(v float64) float64 {
	switch {
	case !s.log:
		return v
	case v <= 0:
		return s.zero
	}
	return log10(v)
}

// apply must follow the plot's Add, which widens the axes.
func (s scale) apply(a *plot.Axis) {
	a.Min, a.Max = s.min, s.max
	a.Tick.Marker = plot.ConstantTicks(s.ticks)
}
