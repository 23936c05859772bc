package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/lanes"
	"github.com/ampo-go/ampo/internal/portable"
)

// walk gives values to those open parameters below n for which it finds a scale.
func (g *guesser) walk(n lanes.Node, a aim) {
	if g.visits--; g.visits < 0 || !g.isOpen(n) {
		return
	}
	f := g.about(n)
	switch f.Op {
	case lanes.Input:
		if isFinite(a.value) {
			g.assign(int(n), a.value)
		}
	case lanes.Add, lanes.Sub:
		g.walkSum(n, a)
	case lanes.Mul, lanes.Div, lanes.Sqrt, lanes.Abs:
		g.walkProduct(n, a)
	case lanes.Lesser, lanes.Greater:
		if g.isOpen(f.Operands[0]) && g.isOpen(f.Operands[1]) {
			g.walk(f.Operands[0], a)
		}
		g.walkCrossing(n)
	case lanes.Less, lanes.LessEqual, lanes.Equal:
		g.walkCrossing(n)
	case lanes.Choice:
		g.walk(f.Operands[2], a)
		g.walk(f.Operands[1], a)
		g.walk(f.Operands[0], anyAim)
	case lanes.Exp:
		g.walk(f.Operands[0], g.exponentAim(f, a, 1))
	case lanes.Pow:
		g.walkPower(f, a)
	case lanes.Log:
		g.walkLogarithm(f.Operands[0], a.value)
	case lanes.Sin, lanes.Cos:
		g.walk(f.Operands[0], g.angleAim(n))
	default:
		g.walkFunction(f, a)
	}
}

// walkCrossing makes the two sides of a comparison meet near the first row.
func (g *guesser) walkCrossing(n lanes.Node) {
	if g.isOpen(n) {
		g.walkSum(n, aim{value: 0, change: unset})
	}
}

// orderedParts puts first what varies with the data, since that gives the rest its scale.
func (g *guesser) orderedParts(n lanes.Node, unfold func(lanes.Node) []part) []part {
	parts, ok := g.parts[n]
	if !ok {
		turn := func(p part) int {
			switch f := g.about(p.node); {
			case f.Op == lanes.Input:
				return 3
			case !f.varies():
				return 2
			case f.Op == lanes.Add || f.Op == lanes.Sub:
				return 1
			}
			return 0
		}
		parts = slices.DeleteFunc(unfold(n), func(p part) bool { return p.count == 0 })
		slices.SortStableFunc(parts, func(p, q part) int { return cmp.Compare(turn(p), turn(q)) })
		g.parts[n] = parts
	}
	return parts
}

// isLast reports whether no part after parts[i] has an open parameter of its own.
func (g *guesser) isLast(parts []part, i int) bool {
	others := g.open &^ g.about(parts[i].node).parameters
	return !slices.ContainsFunc(parts[i+1:], func(p part) bool { return g.about(p.node).parameters&others != 0 })
}

// walkProduct lets the factors find their own scales, and has the last one meet the aim.
func (g *guesser) walkProduct(n lanes.Node, a aim) {
	parts := g.orderedParts(n, g.factors)
	if g.eager && g.about(n).varies() && math.IsNaN(a.value) && math.IsNaN(a.change) {
		a.value = g.sign(0.8) * g.spread()
	}
	for i, p := range parts {
		switch {
		case !g.isOpen(p.node):
			continue
		case !g.isLast(parts, i) || math.IsNaN(a.value) && math.IsNaN(a.change):
			g.walk(p.node, anyAim)
			continue
		}
		rest := pair{1, 1}
		for _, other := range parts {
			if !g.isOpen(other.node) {
				v := g.value(other.node)
				rest = pair{rest[0] * lanes.Power(v[0], other.count), rest[1] * lanes.Power(v[1], other.count)}
			}
		}
		g.walk(p.node, g.factorAim(p, rest, a))
	}
}

// factorAim is the aim for a factor that, times the rest, meets a.
func (g *guesser) factorAim(p part, rest pair, a aim) aim {
	byValue := a.value / rest[0]
	if !isFinite(byValue) || rest[0] == 0 {
		byValue = a.value / rest[1]
	}
	if g.about(p.node).varies() {
		byChange := root(a.change/rest[1], p.count)
		if p.count > 0 {
			return aim{value: root(byValue, p.count), change: byChange, exact: a.exact}
		}
		if !isScale(byValue) {
			return aim{value: byChange, change: unset}
		}
		return aim{value: root(byValue, p.count), change: unset}
	}
	byChange := a.change / rest.change()
	if !a.exact && g.chance(0.15) { // as if the change were counted from zero
		byChange = a.change / rest[1]
	}
	switch {
	case isScale(byChange) && (a.exact || !isScale(byValue) || g.chance(0.5)):
		return aim{value: root(byChange, p.count), change: unset}
	case isScale(byValue):
		return aim{value: root(byValue, p.count), change: unset}
	}
	return anyAim
}

// root returns the number whose power is v, or −v if there is none.
func root(v, power float64) float64 {
	size := lanes.Power(math.Abs(v), 1/power)
	if math.Abs(math.Mod(power, 2)) == 1 {
		return math.Copysign(size, v)
	}
	return size
}

// walkSum makes each term cancel those before it, or match their size, and has the last one meet the aim.
func (g *guesser) walkSum(n lanes.Node, a aim) {
	parts := g.orderedParts(n, g.terms)
	for i, p := range parts {
		if !g.isOpen(p.node) {
			continue
		}
		var rest pair
		for _, other := range parts {
			if !g.isOpen(other.node) {
				v := g.value(other.node)
				rest = pair{rest[0] + float64(other.count*v[0]), rest[1] + float64(other.count*v[1])}
			}
		}
		t := g.termAim(p, rest, a, g.isLast(parts, i))
		g.walk(p.node, aim{value: t.value / p.count, change: t.change / p.count, exact: t.exact})
	}
}

// termAim is the aim for a term that is added to the rest.
func (g *guesser) termAim(p part, rest pair, a aim, isLast bool) aim {
	varies, t := g.about(p.node).varies(), anyAim
	if varies {
		t.change, t.exact = a.change, a.exact
		if rest.change() != 0 && isScale(a.change) && g.chance(0.6) { // a correction to the terms before it
			t.change *= g.sign(0.5) * g.logUniform(0.003, 1)
		}
	}
	size := math.Abs(cmp.Or(rest[1], rest[0]))
	switch {
	case isLast && isFinite(a.value) && (rest == pair{} || a.value == 0 || g.chance(0.8)):
		t.value = a.value - rest[0]
		if a.value == 0 && !varies {
			t.value += float64(g.uniform(-0.5, 0.5) * rest.change())
		}
	case varies && isScale(t.change):
	case !isScale(size):
		if isScale(a.value) {
			t.value = a.value * g.logUniform(0.05, 1.5)
		}
	case !varies && rest.change() != 0 && g.chance(cancelChance(p, rest)):
		t.value = float64(g.sign(0.5)*g.logUniform(0.03, 3)*rest.change()) - rest[0]
	case varies && g.chance(0.2):
		t.change = g.sign(0.5) * size * g.spread()
	default:
		t.value = g.sign(0.75) * math.Copysign(size, p.count) * g.spread()
	}
	return t
}

// cancelChance takes x − m mostly for a position, and x + k mostly for a scale.
func cancelChance(p part, rest pair) float64 {
	if p.count*rest[0] <= 0 {
		return 0.85
	}
	return 0.4
}

// exponentAim is the aim for the exponent of a power whose base has the given logarithm.
func (g *guesser) exponentAim(power *fact, a aim, logBase float64) aim {
	value := a.value
	if !isScale(value) {
		value = a.change
	}
	t := aim{value: portable.Log(math.Abs(value)) / logBase, change: unset}
	if power.varies() {
		t.change = g.sign(0.5) * g.logUniform(0.1, 6) / logBase
		if !isFinite(t.value) {
			t.value = 0
		}
	}
	return t
}

func (g *guesser) walkPower(f *fact, a aim) {
	base, exponent := f.Operands[0], f.Operands[1]
	if g.about(exponent).varies() {
		if g.isOpen(exponent) {
			g.walk(base, aim{value: g.logUniform(0.1, 10), change: unset})
			g.walk(exponent, g.exponentAim(f, a, portable.Log(math.Abs(g.value(base)[0]))))
		} else {
			g.walk(base, aim{value: portable.Exp(g.sign(0.5) * g.logUniform(0.1, 6) / g.value(exponent).change()), change: unset})
		}
		return
	}
	value := a.value
	if !isScale(value) {
		value = a.change
	}
	if !isScale(value) {
		g.walk(base, anyAim)
	}
	power := g.sign(0.7) * g.logUniform(0.3, 4)
	if b := g.value(base); !g.about(base).varies() && !g.isOpen(base) {
		power = portable.Log(math.Abs(value)) / portable.Log(b[0])
	} else if steep := g.sign(0.5) * g.logUniform(0.1, 6) / portable.Log(b[1]/b[0]); isScale(steep) && g.chance(0.4) {
		power = steep
	}
	g.walk(exponent, aim{value: power, change: unset})
	if !isScale(value) && g.about(base).varies() {
		value = g.spread()
	}
	g.walk(base, aim{value: lanes.Power(math.Abs(value), 1/g.value(exponent)[0]), change: unset})
}

func (g *guesser) walkLogarithm(argument lanes.Node, value float64) {
	t := anyAim
	if f := g.about(argument); !f.varies() || g.chance(0.3) {
		t.value = portable.Exp(value)
	} else if f.Op != lanes.Add && f.Op != lanes.Sub {
		t.value = g.spread()
	}
	if !isScale(t.value) {
		t = anyAim
	}
	g.walk(argument, t)
}

// angleAim mostly takes a frequency from a spectrum.
func (g *guesser) angleAim(oscillator lanes.Node) aim {
	t := aim{value: g.uniform(-math.Pi, math.Pi), change: g.sign(0.5) * g.logUniform(0.2, 2*math.Pi), exact: true}
	if carriers := g.waves.carriers[oscillator]; len(carriers) > 0 && g.chance(0.75) {
		c := carriers[g.below(len(carriers))]
		w := c.frequency(g.random)
		if g.frequency > 0 && g.chance(0.5) { // a product of waves has its peaks at the sum and the difference
			w = math.Abs(w - g.frequency)
		}
		g.frequency = w
		if change := g.sign(0.5) * w * g.value(c.node).change(); isScale(change) {
			t.change = change
		}
	}
	return t
}

// walkFunction treats the functions that have no kernel. Most of them bend where their argument is near 1.
func (g *guesser) walkFunction(f *fact, a aim) {
	switch argument := f.Operands[0]; f.Name {
	case "log2":
		g.walkLogarithm(argument, a.value*math.Ln2)
	case "log10":
		g.walkLogarithm(argument, a.value*math.Ln10)
	case "exp2":
		g.walk(argument, g.exponentAim(f, a, math.Ln2))
	case "cbrt":
		g.walk(argument, aim{value: lanes.Power(a.value, 3), change: unset})
	case "hypot", "atan2", "mod":
		other := f.Operands[1]
		if g.about(other).varies() {
			argument, other = other, argument
		}
		g.walk(argument, anyAim)
		g.walk(other, aim{value: g.value(argument)[1] * g.spread(), change: unset})
		g.walk(argument, aim{value: g.value(other)[1] * g.spread(), change: unset})
	default:
		g.walk(argument, aim{value: g.sign(0.6) * g.logUniform(0.1, 3), change: g.sign(0.5) * g.logUniform(0.2, 5)})
	}
}
