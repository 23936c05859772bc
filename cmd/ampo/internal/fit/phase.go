package fit

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/lanes"
	"github.com/ampo-go/ampo/internal/portable"
)

// phase is a parameter that shifts the argument of a sine or cosine equally in all rows,
// such as p in sin(w·t + p) or in sin(w·(t − p)).
type phase struct {
	parameter  int
	oscillator lanes.Node
	// The argument is unshifted + rate·p. isAngle is set if the rate is a constant.
	unshifted, rate scalar
	isAngle         bool
}

// oscillators lists the sines and cosines below the roots that depend on both the data and the parameters.
func (m *model) oscillators(roots ...lanes.Node) []lanes.Node {
	return slices.DeleteFunc(m.below(roots...), func(n lanes.Node) bool {
		f := m.about(n)
		return f.Op != lanes.Sin && f.Op != lanes.Cos || !f.varies() || f.parameters == 0
	})
}

func (m *model) phases() []*phase {
	var phases []*phase
	for _, oscillator := range m.oscillators(m.root) {
		argument := m.about(oscillator).Operands[0]
		for j := range m.about(argument).parameters.all() {
			if rate := m.Derivative(argument, lanes.Node(j)); m.isLinear(argument, only(j)) && !m.about(rate).varies() {
				phases = append(phases, &phase{
					parameter: j, oscillator: oscillator, isAngle: m.about(rate).parameters == 0,
					unshifted: m.newScalar(m.with(argument, only(j), m.Zero)), rate: m.newScalar(rate),
				})
			}
		}
	}
	return phases
}

// split writes the term that an amplitude multiplies as cos δ·inPhase + sin δ·quadrature, with δ = rate·p.
// That needs the term to be a multiple of the oscillator, and the phase to act nowhere else.
func (p *phase) split(m *model, amplitude int, term lanes.Node) (inPhase, quadrature lanes.Node, ok bool) {
	replaced := func(by lanes.Node) lanes.Node {
		return m.Substitute(term, map[lanes.Node]lanes.Node{p.oscillator: by})
	}
	holdsPhase := func(n lanes.Node) bool { return m.about(n).parameters.has(p.parameter) }
	if !holdsPhase(term) || holdsPhase(m.with(m.root, only(amplitude), m.Zero)) || holdsPhase(replaced(m.One)) ||
		replaced(m.Zero) != m.Zero || !m.isAffine(term, func(n lanes.Node) bool { return n == p.oscillator }) {
		return 0, 0, false
	}
	f := m.about(p.oscillator)
	argument := m.with(f.Operands[0], only(p.parameter), m.Zero)
	sin, cos := m.Unary(lanes.Sin, argument), m.Unary(lanes.Cos, argument)
	if f.Op == lanes.Sin {
		return replaced(sin), replaced(cos), true
	}
	return replaced(cos), replaced(m.Minus(m.Zero, sin)), true
}

// home is where the user would expect the phase among its equivalent values:
// near its start, in its bounds, near 0 for an angle, and near the first row for a time.
func (p *phase) home(s Setting, x []float64, d *dataset) float64 {
	switch {
	case s.hasStart():
		return s.Start
	case isFinite(s.Upper - s.Lower):
		return (s.Lower + s.Upper) / 2
	}
	rate, home := p.rate.at(x, d, 0), 0.0
	if !p.isAngle {
		home = -p.unshifted.at(x, d, 0) / rate
	}
	halfTurn := math.Pi / math.Abs(rate)
	return min(max(home, s.Lower+halfTurn), s.Upper-halfTurn)
}

// nearest moves v by whole periods to the place nearest to home.
func nearest(home, v, period float64) float64 { return v - float64(period*math.Round((v-home)/period)) }

// wave is an amplitude and a phase that the two coefficients from place on stand for.
type wave struct {
	*phase
	amplitude, place int
}

// recover sets the amplitude and the phase in x. If their bounds are in the way, it corrects the coefficients.
func (w wave) recover(x, coefficients []float64, settings []Setting, d *dataset) {
	c := coefficients[w.place:][:2]
	size, angle := polar(c[0], c[1])
	a, p := settings[w.amplitude], settings[w.parameter]
	rate, home := w.rate.at(x, d, 0), w.home(p, x, d)
	if a.Start < 0 {
		size, angle = -size, angle+math.Pi
	}
	leastMiss := math.Inf(1)
	for range 2 {
		shift := nearest(home, angle/rate, 2*math.Pi/math.Abs(rate))
		if !isFinite(shift) {
			shift = 0
		}
		miss := math.Abs(a.clamp(size)-size) + float64(math.Abs(size*rate)*math.Abs(p.clamp(shift)-shift))
		if !(miss >= leastMiss) {
			leastMiss, x[w.amplitude], x[w.parameter] = miss, a.clamp(size), p.clamp(shift)
		}
		size, angle = -size, angle+math.Pi
	}
	if leastMiss > 0 {
		angle = rate * x[w.parameter]
		c[0], c[1] = x[w.amplitude]*portable.Cos(angle), x[w.amplitude]*portable.Sin(angle)
	}
}

// polar is math.Hypot and math.Atan2 with the same bits on every CPU.
func polar(x, y float64) (radius, angle float64) {
	scale := max(math.Abs(x), math.Abs(y))
	if scale == 0 {
		return 0, 0
	}
	x, y = x/scale, y/scale
	radius = math.Sqrt(square(x) + square(y))
	switch {
	case math.Abs(y) == 1:
		angle = float64(y * (math.Pi / 2))
	case x < 0:
		angle = math.Pi
	}
	for range 4 { // each step cubes the error
		angle += (float64(y*portable.Cos(angle)) - float64(x*portable.Sin(angle))) / radius
	}
	return scale * radius, angle
}
