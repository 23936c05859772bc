package formula

import (
	"math"

	"github.com/expr-lang/expr/ast"
)

// The language's machine boxes every number, which costs more than all of the
// solver. So for loops too long to unroll for the kernels, and for lone points
// that meet a choice, a formula of arithmetic, choices, sums and products is also
// turned into closures that give the same values and allocate nothing.
// Any other formula, and any point at
// which a closure fails, is left to the machine.

// frame is what the closures read and write during one evaluation.
type frame struct {
	x []float64
	// floats and ints have a slot for each let and each loop.
	floats []float64
	ints   []int
	failed bool
}

func newFrame(slots int) frame {
	// The spare room keeps the slots of two workers off one cache line.
	const line = 16
	return frame{floats: make([]float64, slots, slots+line), ints: make([]int, slots, slots+line)}
}

type (
	number  func(*frame) float64
	integer func(*frame) int
	truth   func(*frame) bool
)

// term is a translated node. An integer is also a number, and the zero term
// stands for a node that cannot be translated.
type term struct {
	number  number
	integer integer
	truth   truth
}

func integerTerm(i integer) term {
	return term{integer: i, number: func(f *frame) float64 { return float64(i(f)) }}
}

func floatConstant(v float64) term { return term{number: func(*frame) float64 { return v }} }

func integerConstant(v int) term {
	return term{integer: func(*frame) int { return v }, number: floatConstant(float64(v)).number}
}

type translator struct {
	dim, slots int
	// names holds the constants, the lets, and "#" and "#index" of the innermost loop.
	names map[string]term
}

// translate returns nil for a formula that needs the machine.
func translate(root ast.Node, dim int) (_ number, slots int) {
	t := translator{dim: dim, names: map[string]term{
		"n": integerConstant(dim), "pi": floatConstant(math.Pi), "e": floatConstant(math.E),
	}}
	result := t.term(root)
	return result.number, t.slots
}

func (t *translator) newSlot() int {
	t.slots++
	return t.slots - 1
}

func (t *translator) bind(name string, value term) (restore func()) {
	outer := t.names[name]
	t.names[name] = value
	return func() { t.names[name] = outer }
}

func (t *translator) term(node ast.Node) term {
	switch node := node.(type) {
	case *ast.IntegerNode:
		return integerConstant(node.Value)
	case *ast.FloatNode:
		return floatConstant(node.Value)
	case *ast.IdentifierNode:
		return t.names[node.Value]
	case *ast.PointerNode:
		return t.names["#"+node.Name]
	case *ast.PredicateNode:
		return t.term(node.Node)
	case *ast.MemberNode:
		return t.coordinate(node)
	case *ast.UnaryNode:
		return unaryTerm(node.Operator, t.term(node.Node))
	case *ast.BinaryNode:
		return binaryTerm(node.Operator, t.term(node.Left), t.term(node.Right))
	case *ast.ConditionalNode:
		return choiceTerm(t.term(node.Cond).truth, t.term(node.Exp1), t.term(node.Exp2))
	case *ast.VariableDeclaratorNode:
		return t.let(node)
	case *ast.BuiltinNode:
		return t.call(node.Name, node.Arguments)
	case *ast.CallNode:
		if name, ok := node.Callee.(*ast.IdentifierNode); ok {
			return t.call(name.Value, node.Arguments)
		}
	}
	return term{}
}

func (t *translator) coordinate(node *ast.MemberNode) term {
	index := t.term(node.Property).integer
	if index == nil || !isPoint(node.Node) {
		return term{}
	}
	if fixed, ok := node.Property.(*ast.IntegerNode); ok {
		i := fixed.Value
		return term{number: func(f *frame) float64 { return f.x[i] }}
	}
	return term{number: func(f *frame) float64 {
		i := index(f)
		if i < 0 {
			i += len(f.x)
		}
		if i < 0 || i >= len(f.x) {
			f.failed = true
			return 0
		}
		return f.x[i]
	}}
}

func (t *translator) let(node *ast.VariableDeclaratorNode) term {
	value, slot := t.term(node.Value), t.newSlot()
	if value.number == nil {
		return term{}
	}
	stored := term{number: func(f *frame) float64 { return f.floats[slot] }}
	store := func(f *frame) { f.floats[slot] = value.number(f) }
	if value.integer != nil {
		stored = integerTerm(func(f *frame) int { return f.ints[slot] })
		store = func(f *frame) { f.ints[slot] = value.integer(f) }
	}
	defer t.bind(node.Name, stored)()
	switch body := t.term(node.Expr); {
	case body.integer != nil:
		return integerTerm(func(f *frame) int { store(f); return body.integer(f) })
	case body.number != nil:
		return term{number: func(f *frame) float64 { store(f); return body.number(f) }}
	}
	return term{}
}

func (t *translator) call(name string, nodes []ast.Node) term {
	switch name {
	case "sum":
		return sumTerm(t.loop(nodes))
	case "prod":
		return productTerm(t.loop(nodes))
	case timesName:
		return binaryTerm("*", t.term(nodes[0]), t.term(nodes[1]))
	case "len":
		if isPoint(nodes[0]) {
			return integerConstant(t.dim)
		}
		return term{}
	}
	args := make([]term, len(nodes))
	for i, node := range nodes {
		if args[i] = t.term(node); args[i].number == nil {
			return term{}
		}
	}
	if name == "pow" {
		if two, ok := nodes[1].(*ast.IntegerNode); ok && two.Value == 2 {
			return squareTerm(args[0].number)
		}
	}
	return functionTerm(name, args)
}

// loop gives body a value for each i from first to last, with i in an integer slot.
type loop struct {
	first, last integer
	slot        int
	body        term
}

// loop translates a list, alone or with a formula for each element. The list is
// x or a range, or a map of one of them.
func (t *translator) loop(nodes []ast.Node) loop {
	if mapped, ok := nodes[0].(*ast.BuiltinNode); ok && mapped.Name == "map" && len(nodes) == 1 {
		nodes = mapped.Arguments
	}
	slot := t.newSlot()
	counter := term{
		integer: func(f *frame) int { return f.ints[slot] },
		number:  func(f *frame) float64 { return float64(f.ints[slot]) },
	}
	var l loop
	var index term
	if isPoint(nodes[0]) {
		element := term{number: func(f *frame) float64 { return f.x[f.ints[slot]] }}
		l, index = loop{integerConstant(0).integer, integerConstant(t.dim - 1).integer, slot, element}, counter
	} else if span, ok := nodes[0].(*ast.BinaryNode); ok && span.Operator == ".." {
		l = loop{t.term(span.Left).integer, t.term(span.Right).integer, slot, counter}
	}
	if l.first == nil || l.last == nil {
		return loop{}
	}
	if len(nodes) == 2 {
		defer t.bind("#", l.body)()
		defer t.bind("#index", index)()
		l.body = t.term(nodes[1])
	}
	return l
}

// span returns the first i and the number of turns.
func (l loop) span(f *frame) (first, count int) {
	first, last := l.first(f), l.last(f)
	if last < first || f.failed {
		return 0, 0
	}
	if uint(last-first) >= maxElements {
		f.failed = true
		return 0, 0
	}
	return first, last - first + 1
}
