package fit

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/ampo-go/ampo/internal/formula"
	"github.com/ampo-go/ampo/internal/lanes"
)

// set holds numbers below 64: those of parameters, or of columns.
type set uint64

func only(i int) set { return 1 << i }

func (s set) has(i int) bool { return s&only(i) != 0 }
func (s set) size() int      { return bits.OnesCount64(uint64(s)) }
func (s set) first() int     { return bits.TrailingZeros64(uint64(s)) }

func (s set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0 && yield(rest.first()); {
			rest &= rest - 1
		}
	}
}

// model is the formula as a graph. Its inputs are the free parameters, then the columns of a [dataset].
type model struct {
	formula.Algebra
	root       lanes.Node
	parameters []Setting
	predictors int
	facts      []*fact
}

// fact is what the structure of the graph says about a node.
type fact struct {
	lanes.Step
	parameters, columns set
}

// varies reports whether the node differs from row to row.
func (f *fact) varies() bool { return f.columns != 0 }

func (m *model) response() lanes.Node { return lanes.Node(len(m.parameters) + m.predictors) }
func (m *model) weight() lanes.Node   { return m.response() + 1 }
func (m *model) every() set           { return ^set(0) >> (64 - len(m.parameters)) }

func (m *model) about(n lanes.Node) *fact {
	for id := len(m.facts); id <= int(n); id++ {
		f := &fact{Step: m.Step(lanes.Node(id))}
		switch column := id - len(m.parameters); {
		case column < 0:
			f.parameters = only(id)
		case f.Op == lanes.Input:
			f.columns = only(min(column, 63)) // further columns share a place, which only makes guesses coarser
		}
		for _, operand := range f.Operands {
			f.parameters |= m.facts[operand].parameters
			f.columns |= m.facts[operand].columns
		}
		m.facts = append(m.facts, f)
	}
	return m.facts[n]
}

// below lists the roots and the nodes that they are computed from, operands first.
func (m *model) below(roots ...lanes.Node) []lanes.Node {
	seen := make([]bool, slices.Max(roots)+1)
	var nodes []lanes.Node
	var visit func(n lanes.Node)
	visit = func(n lanes.Node) {
		if !seen[n] {
			seen[n] = true
			for _, operand := range m.about(n).Operands {
				visit(operand)
			}
			nodes = append(nodes, n)
		}
	}
	for _, root := range roots {
		visit(root)
	}
	return nodes
}

// with returns root with the parameters in s replaced by a node.
func (m *model) with(root lanes.Node, s set, value lanes.Node) lanes.Node {
	replacements := map[lanes.Node]lanes.Node{}
	for j := range s.all() {
		replacements[lanes.Node(j)] = value
	}
	return m.Substitute(root, replacements)
}

// isAffine reports whether root is a sum of terms that each hold at most one of the chosen nodes, as a factor.
func (m *model) isAffine(root lanes.Node, chosen func(lanes.Node) bool) bool {
	const curved = 2
	degrees := make([]int, root+1)
	for _, n := range m.below(root) {
		f := m.about(n)
		var d [3]int
		for i, operand := range f.Operands {
			d[i] = degrees[operand]
		}
		switch {
		case chosen(n):
			degrees[n] = 1
		case f.Op == lanes.Add || f.Op == lanes.Sub:
			degrees[n] = max(d[0], d[1])
		case f.Op == lanes.Mul:
			degrees[n] = min(d[0]+d[1], curved)
		case f.Op == lanes.Div && d[1] == 0:
			degrees[n] = d[0]
		case f.Op == lanes.Choice && d[0] == 0:
			degrees[n] = max(d[1], d[2])
		case d != [3]int{}:
			degrees[n] = curved
		}
	}
	return degrees[root] < curved
}

func (m *model) isLinear(root lanes.Node, s set) bool {
	return m.isAffine(root, func(n lanes.Node) bool { return int(n) < len(m.parameters) && s.has(int(n)) })
}

// switches returns the parameters that can make the model jump, which no derivative shows.
func (m *model) switches() (s set) {
	for _, n := range m.below(m.root) {
		if f := m.about(n); f.Op == lanes.Less || f.Op == lanes.LessEqual || f.Op == lanes.Floor {
			s |= f.parameters
		}
	}
	return s
}

// scalar is a compiled node, for single values.
type scalar struct {
	machine *lanes.Machine
	inputs  []float64
}

func (m *model) newScalar(n lanes.Node) scalar {
	return scalar{m.Compile([]lanes.Node{n}).NewMachine(), make([]float64, m.weight()+1)}
}

func (s scalar) at(x []float64, d *dataset, row int) float64 {
	copy(s.inputs, x)
	for j, column := range d.columns {
		s.inputs[len(x)+j] = column[row]
	}
	s.machine.RunOne(s.inputs)
	return s.machine.OneOutput(0)
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// square rounds its product, so that no build fuses it with a sum.
func square(v float64) float64 { return float64(v * v) }
