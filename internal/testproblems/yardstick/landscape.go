package yardstick

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
)

// source draws one problem's random parts. Each has its own, so adding a problem changes no other.
type source struct{ *rand.Rand }

func newSource(name string, seed uint64) source {
	hash := fnv.New64a()
	hash.Write([]byte(name))
	return source{rand.New(rand.NewPCG(seed, hash.Sum64()))}
}

func (s source) between(low, high float64) float64 { return low + (high-low)*s.Float64() }

func (s source) sign() float64 { return float64(2*s.IntN(2) - 1) }

// rotation draws an orthogonal matrix by Gram–Schmidt.
func (s source) rotation(n int) []vector {
	rows := make([]vector, n)
	for i := range rows {
		row := tabulate(n, func(int) float64 { return s.NormFloat64() })
		for _, earlier := range rows[:i] {
			along := dot(row, earlier)
			row = tabulate(n, func(j int) float64 { return row[j] - along*earlier[j] })
		}
		length := math.Sqrt(dot(row, row))
		rows[i] = tabulate(n, func(j int) float64 { return row[j] / length })
	}
	return rows
}

// placement says where in the box an optimum is drawn.
type placement int

const (
	anywhere placement = iota
	// nearCorner is within 5% of the box's width of a bound, in every variable.
	nearCorner
	// onBounds holds every third variable against a bound.
	onBounds
	// nearOrigin is within ±5 however wide the box, as when a user has no idea of the bounds.
	nearOrigin
)

// landscape puts a shape, which is least at the origin and 0 there, in the box ±reach.
type landscape struct {
	name  string
	dim   int
	reach float64
	place placement
	shape function
	// aligned leaves the shape unrotated.
	aligned bool
	// start adds a guess that is off by up to 2 in each variable.
	start bool
	// integers is how many of the first variables are whole.
	integers int
}

func (l landscape) build(seed uint64) entry {
	e := entry{problem: problem{Name: fmt.Sprintf("%s-%d", l.name, l.dim), Lower: all(l.dim, -l.reach), Upper: all(l.dim, l.reach)}}
	random := newSource(e.Name, seed)
	snap := func(i int, v float64) float64 {
		if i < l.integers {
			v = math.Round(v)
		}
		return min(max(v, -l.reach), l.reach)
	}
	optimum := tabulate(l.dim, func(i int) float64 { return snap(i, l.coordinate(i, random)) })
	if l.start {
		e.Start = tabulate(l.dim, func(i int) float64 { return snap(i, optimum[i]+random.between(-2, 2)) })
	}
	if l.integers > 0 {
		e.Integer = whole(l.dim, 0, l.integers-1)
	}
	rows := random.rotation(l.dim)
	e.minimiser, e.Func = optimum, func(x vector) float64 {
		offset := tabulate(l.dim, func(i int) float64 { return x[i] - optimum[i] })
		// A slope toward the bound makes it bind, rather than merely touch the optimum.
		slope := 0.0
		for i := 0; l.place == onBounds && i < l.dim; i += 3 {
			slope += math.Abs(offset[i])
		}
		if l.aligned {
			return l.shape(offset) + slope
		}
		return l.shape(tabulate(l.dim, func(i int) float64 { return dot(rows[i], offset) })) + slope
	}
	return e
}

func (l landscape) coordinate(i int, random source) float64 {
	switch {
	case l.place == anywhere, l.place == onBounds && i%3 != 0:
		return random.between(-l.reach, l.reach)
	case l.place == nearCorner:
		return random.sign() * l.reach * random.between(0.9, 1)
	case l.place == onBounds:
		return random.sign() * l.reach
	}
	return random.between(-5, 5)
}

// inUnits restates an entry with its variables in units from 1e-4 to 1e4.
func (e entry) inUnits() entry {
	units, f := logGrid(1e-4, 1e4, e.Dim()), e.Func
	for i, unit := range units {
		e.Lower[i], e.Upper[i] = e.Lower[i]*unit, e.Upper[i]*unit
	}
	e.minimiser = tabulate(e.Dim(), func(i int) float64 { return e.minimiser[i] * units[i] })
	e.Func = func(x vector) float64 { return f(tabulate(len(x), func(i int) float64 { return x[i] / units[i] })) }
	return e
}
