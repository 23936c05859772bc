package fit

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/lanes"
)

// guesser draws parameters at which the model does something over the data, whatever their units.
//
// For each term it picks two rows, anywhere from neighbours to the ends of a column. It then walks down
// the term with an aim for each node, and solves for a parameter when it meets one: in exp(−((x − m)/s)²),
// m is to cancel x near the first row, and s is to make the exponent change by about 1 on the way to the second.
type guesser struct {
	*form
	*random
	data  *dataset
	waves *spectra
	// ranks holds each row's place in the order of each predictor.
	ranks map[int][]int
	parts map[lanes.Node][]part

	x []float64
	// open holds the parameters that have no value yet.
	open set
	// eager makes products that have no aim come out near 1, as ratios such as s/x do.
	eager bool
	rows  [2]int
	// frequency is the last one drawn for this term, or 0.
	frequency float64
	// known holds the nodes' values in the two rows, where stamps equals now.
	known  []pair
	stamps []int
	now    int
	// visits counts down, in case the formula reuses its results so often that the walk would not end.
	visits int
}

// pair is a node's value in the guesser's two rows.
type pair [2]float64

func (p pair) change() float64 { return p[1] - p[0] }

// aim is what a node should be in the first row, and how it should change to the second. NaN leaves either free.
type aim struct {
	value, change float64
	// exact is set for a change that must be met, as a frequency must.
	exact bool
}

var (
	unset  = math.NaN()
	anyAim = aim{value: unset, change: unset}
)

// isScale reports whether v has a magnitude to go by.
func isScale(v float64) bool { return v != 0 && isFinite(v) }

func newGuesser(f *form, d *dataset, waves *spectra, r *random) *guesser {
	return &guesser{
		form: f, random: r, data: d, waves: waves, ranks: map[int][]int{}, parts: map[lanes.Node][]part{},
		known: make([]pair, f.Size()), stamps: make([]int, f.Size()),
	}
}

// draw gives new values to some parameters in x. Unless interest is nil, it holds the
// running total of how much each row deserves to be where a term does its work.
func (g *guesser) draw(x []float64, redrawn set, interest []float64) {
	for g.x, g.open, g.eager = x, redrawn, false; g.open != 0; {
		g.visits = 4 * len(g.known)
		for _, term := range g.basis {
			if g.isOpen(term) {
				g.pickRows(term, interest)
				g.walk(term, anyAim)
			}
		}
		if g.isOpen(g.offset) {
			g.pickRows(g.offset, interest)
			y := g.data.response()[g.rows[0]]
			if len(g.basis) > 0 {
				y *= g.sign(0.7) * g.spread()
			}
			g.walk(g.offset, aim{value: y, change: unset})
		}
		if g.eager = !g.eager && g.chance(0.7); g.open != 0 && !g.eager {
			// Nothing gives it a scale, but once it has a value the others may have one.
			g.assign(g.member(g.open), g.sign(0.8)*g.spread()*g.anyUnit())
		}
	}
}

// anyUnit is 1, or a value from the data, or the reciprocal of one.
func (g *guesser) anyUnit() float64 {
	v := g.data.columns[g.below(g.data.predictors()+1)][g.below(g.data.rows())]
	if !isScale(v) || g.chance(0.4) {
		return 1
	}
	return lanes.Power(math.Abs(v), g.sign(0.6))
}

func (g *guesser) isOpen(n lanes.Node) bool { return g.about(n).parameters&g.open != 0 }

func (g *guesser) pickRows(term lanes.Node, interest []float64) {
	g.now, g.frequency = g.now+1, 0
	columns, n := g.about(term).columns, g.data.rows()
	g.rows = [2]int{g.below(n), g.below(n)}
	if columns == 0 {
		return
	}
	column := g.member(columns)
	order := g.data.order(column)
	switch u := g.unit(); {
	case u < 0.15:
		g.rows[0] = int(order[g.below(2)*(n-1)])
	case u < 0.7 && interest != nil:
		row, _ := slices.BinarySearch(interest, g.unit()*interest[n-1])
		g.rows[0] = min(row, n-1)
	}
	from := g.rank(column, g.rows[0])
	for range 8 {
		distance := int(g.logUniform(1, 2*float64(n)))
		if g.chance(float64(from) / float64(n)) {
			distance = -distance
		}
		if g.rows[1] = int(order[min(max(from+distance, 0), n-1)]); g.rowsDiffer(columns) {
			return
		}
	}
}

func (g *guesser) rank(column, row int) int {
	if g.ranks[column] == nil {
		g.ranks[column] = make([]int, g.data.rows())
		for place, i := range g.data.order(column) {
			g.ranks[column][i] = place
		}
	}
	return g.ranks[column][row]
}

func (g *guesser) rowsDiffer(columns set) bool {
	for j := range columns.all() {
		if column := g.data.columns[j]; column[g.rows[0]] == column[g.rows[1]] {
			return false
		}
	}
	return true
}

// value is NaN while the node holds an open parameter.
func (g *guesser) value(n lanes.Node) pair {
	f := g.about(n)
	switch {
	case f.parameters&g.open != 0:
		return pair{unset, unset}
	case int(n) < len(g.x):
		return pair{g.x[n], g.x[n]}
	case f.Op == lanes.Input:
		column := g.data.columns[int(n)-len(g.x)]
		return pair{column[g.rows[0]], column[g.rows[1]]}
	case f.Op == lanes.Constant:
		v, _ := g.Value(n)
		return pair{v, v}
	case g.stamps[n] != g.now:
		var operands [2][3]float64
		for i, operand := range f.Operands {
			v := g.value(operand)
			operands[0][i], operands[1][i] = v[0], v[1]
		}
		g.known[n], g.stamps[n] = pair{f.Eval(operands[0]), f.Eval(operands[1])}, g.now
	}
	return g.known[n]
}

// assign closes a parameter, at v if its bounds allow.
func (g *guesser) assign(j int, v float64) {
	s := g.parameters[j]
	if s.clamp(v) != v && s.clamp(-v) == -v {
		v = -v
	}
	outside := s.clamp(v) != v
	switch {
	case isFinite(s.Upper-s.Lower) && (outside || g.chance(0.2)):
		v = g.uniform(s.Lower, s.Upper)
		if s.Lower > 0 && g.chance(0.5) {
			v = g.logUniform(s.Lower, s.Upper)
		}
	case outside:
		bound := s.clamp(v)
		v = bound + math.Copysign(max(math.Abs(bound), math.Abs(v))*g.logUniform(0.01, 10), bound-v)
	}
	g.x[j] = s.clamp(v)
	g.open &^= only(j)
}
