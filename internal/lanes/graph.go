// Package lanes runs straight-line arithmetic on many sets of inputs at once,
// one set in each vector lane. A lane's results do not depend on the other
// lanes or on the back end.
//
// It knows nothing of what an input means. A search puts a point in each lane;
// a fit can as well put a row of data in each, and the same parameters in all.
package lanes

import "math"

// Node is a value in a [Graph].
type Node int32

type node struct {
	op      Op
	a, b, c Node
	bits    uint64 // of a constant
}

// Graph collects operations. It folds those on constants, and gives equal ones the same Node.
type Graph struct {
	inputs    int
	nodes     []node
	known     map[node]Node
	functions []Function
	named     map[string]Node
}

// NewGraph returns a graph whose inputs are the nodes 0 to inputs-1.
func NewGraph(inputs int) *Graph {
	g := &Graph{inputs: inputs, nodes: make([]node, inputs), known: map[node]Node{}, named: map[string]Node{}}
	for i := range g.nodes {
		g.nodes[i].op = input
	}
	return g
}

// Size is the number of nodes.
func (g *Graph) Size() int { return len(g.nodes) }

func (g *Graph) intern(n node) Node {
	id, ok := g.known[n]
	if !ok {
		id = Node(len(g.nodes))
		g.nodes, g.known[n] = append(g.nodes, n), id
	}
	return id
}

// Constant is v in every lane.
func (g *Graph) Constant(v float64) Node {
	return g.intern(node{op: constant, bits: math.Float64bits(v)})
}

// Value returns the value of a node that is constant.
func (g *Graph) Value(n Node) (v float64, ok bool) {
	return math.Float64frombits(g.nodes[n].bits), g.nodes[n].op == constant
}

// Unary applies an operation that takes one operand.
func (g *Graph) Unary(op Op, a Node) Node {
	if op != Sin && op != Cos && op != Exp {
		return g.operation(op, a, a, a)
	}
	if product := g.nodes[a]; product.op == Mul {
		return g.operation(op, product.a, product.b, product.b)
	}
	return g.Binary(op, a, g.Constant(1))
}

// Binary applies an operation that takes two.
func (g *Graph) Binary(op Op, a, b Node) Node {
	if (op == Add || op == Mul) && a > b {
		a, b = b, a
	}
	if v, ok := g.Value(b); ok && op == Pow {
		if power, ok := g.fixedPower(a, v); ok {
			return power
		}
	}
	return g.operation(op, a, b, b)
}

// Choose is yes where the condition is not 0, and no elsewhere.
func (g *Graph) Choose(condition, yes, no Node) Node {
	switch v, ok := g.Value(condition); {
	case yes == no || ok && v != 0:
		return yes
	case ok:
		return no
	}
	return g.operation(choose, condition, yes, no)
}

// Call applies f to one lane at a time. Calls with the same name must have the same f.
func (g *Graph) Call(name string, f Function, a, b Node) Node {
	if u, ok := g.Value(a); ok {
		if v, ok := g.Value(b); ok {
			return g.Constant(f(u, v))
		}
	}
	index, ok := g.named[name]
	if !ok {
		index = Node(len(g.functions))
		g.functions, g.named[name] = append(g.functions, f), index
	}
	return g.intern(node{op: call, a: a, b: b, c: index})
}

func (g *Graph) operation(op Op, a, b, c Node) Node {
	var slots [4]float64
	for i, operand := range [...]Node{a, b, c} {
		v, ok := g.Value(operand)
		if !ok {
			return g.intern(node{op: op, a: a, b: b, c: c})
		}
		slots[i+1] = v
	}
	runOne([]instruction{{int32(op), 0, 1, 2, 3}}, slots[:], nil)
	return g.Constant(slots[0])
}
