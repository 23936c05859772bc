package lanes

import "slices"

// The kinds of node that [Graph.Step] reports besides the operations that can be applied.
const (
	Input    = input
	Constant = constant
	Choice   = choose
	Call     = call
)

// Step is how a node is computed.
type Step struct {
	Op Op
	// Operands are lower nodes. Sin, Cos and Exp have one, their whole argument, and a Call has two.
	Operands []Node
	// Name and Function are those of a Call.
	Name     string
	Function Function
}

// Step describes a node, for those who analyse a graph.
func (g *Graph) Step(id Node) Step {
	n := g.nodes[id]
	operands, count := n.operands()
	s := Step{Op: n.op, Operands: slices.Clone(operands[:count])}
	switch n.op {
	case Sin, Cos, Exp:
		if s.Operands = s.Operands[:1]; n.b != g.Constant(1) {
			s.Operands[0] = g.Binary(Mul, n.a, n.b)
		}
	case call:
		s.Function = g.functions[n.c]
		for name, index := range g.named {
			if index == n.c {
				s.Name = name
			}
		}
	}
	return s
}

// Apply adds a step, which is neither an Input nor a Constant, to the graph.
func (g *Graph) Apply(s Step) Node {
	switch x := s.Operands; {
	case s.Op == call:
		return g.Call(s.Name, s.Function, x[0], x[1])
	case s.Op == choose:
		return g.Choose(x[0], x[1], x[2])
	case len(x) == 1:
		return g.Unary(s.Op, x[0])
	default:
		return g.Binary(s.Op, x[0], x[1])
	}
}

// Eval returns the value of a step, which is neither an Input nor a Constant, from those of its operands.
func (s *Step) Eval(operands [3]float64) float64 {
	if s.Op == call {
		return s.Function(operands[0], operands[1])
	}
	slots := [4]float64{0, operands[0], operands[1], operands[2]}
	if len(s.Operands) == 1 {
		slots[2] = 1
	}
	runOne([]instruction{{int32(s.Op), 0, 1, 2, 3}}, slots[:], nil)
	return slots[0]
}
