package formula

import (
	"math"

	"github.com/expr-lang/expr/ast"

	"github.com/ampo-go/ampo/internal/lanes"
)

// Lowering runs a formula once with its variables unknown, and records the
// arithmetic on them in a graph. Loops unroll, and lists, names and fixed
// indices disappear. Both sides of a choice that depends on the point are kept.

const (
	// maxSteps limits the nodes visited and the elements made in lowering one
	// formula. It is below maxElements, so no error of the machine's is lost.
	maxSteps = 2_000_000
	// maxOperations limits what one graph holds besides its inputs.
	maxOperations = 250_000
)

type kind uint8

const (
	unknownKind kind = iota // of what cannot be lowered
	floatKind
	fixedKind // an integer that does not depend on the point
	wholeKind // one that does, held exactly in a float
	truthKind // 1 or 0
	listKind
)

// value is a lowered node.
type value struct {
	kind  kind
	node  lanes.Node
	fixed int
	// size bounds the magnitude of a wholeKind.
	size  float64
	items []value
	// row is set for a list that the point chose from a table.
	row *tableRow
}

func floatValue(n lanes.Node) value { return value{kind: floatKind, node: n} }
func truthValue(n lanes.Node) value { return value{kind: truthKind, node: n} }
func fixedValue(i int) value        { return value{kind: fixedKind, fixed: i} }
func listValue(items []value) value { return value{kind: listKind, items: items} }

func (v value) isInteger() bool { return v.kind == fixedKind || v.kind == wholeKind }
func (v value) isNumber() bool  { return v.kind == floatKind || v.isInteger() }

type lowering struct {
	*lanes.Graph
	// names holds x, the constants, the lets, and the "#" names of the innermost loop.
	names map[string]value
	// valid is 0 in the lanes that must be left to the interpreter, which may well report an error.
	valid lanes.Node
	// incomplete is set once a part could not be lowered, even if its value goes unused.
	incomplete bool
	// branches is set by a choice that depends on the point.
	branches bool
	// retyped is set where the closures might take an integer for a float, or the
	// reverse. Unless it is, they give the graph's bits, the signs of zeros included.
	retyped bool
	steps   int
	maxSize int
}

// newLowering gives a graph with an input for each variable.
func newLowering(dim int) *lowering {
	inputs := make([]lanes.Node, dim)
	for j := range inputs {
		inputs[j] = lanes.Node(j)
	}
	return newLoweringIn(lanes.NewGraph(dim), inputs)
}

func newLoweringIn(g *lanes.Graph, variables []lanes.Node) *lowering {
	dim := len(variables)
	x := make([]value, dim)
	for j, node := range variables {
		x[j] = floatValue(node)
	}
	return &lowering{Graph: g, maxSize: dim + maxOperations, names: map[string]value{
		"x": listValue(x), "n": fixedValue(dim), "pi": floatValue(g.Constant(math.Pi)), "e": floatValue(g.Constant(math.E)),
	}}
}

// formula lowers a whole formula to its numbers: one, or for a family all that its nested lists hold.
func (l *lowering) formula(root ast.Node, family bool) (numbers []lanes.Node, ok bool) {
	l.valid, l.incomplete, l.steps = l.Constant(1), false, 0
	var collect func(v value) bool
	collect = func(v value) bool {
		if v.isNumber() {
			numbers = append(numbers, l.number(v))
			return true
		}
		if !family || v.kind != listKind || !l.afford(len(v.items)) {
			return false
		}
		for _, item := range v.items {
			if !collect(item) {
				return false
			}
		}
		return true
	}
	ok = collect(l.lower(root)) && !l.exhausted()
	return numbers, ok
}

func (l *lowering) exhausted() bool { return l.steps > maxSteps || l.Size() > l.maxSize }

// afford counts steps, and reports whether lowering may go on.
func (l *lowering) afford(steps int) bool {
	l.steps = min(l.steps+min(steps, maxSteps+1), maxSteps+1)
	return !l.exhausted()
}

func (l *lowering) require(condition lanes.Node) { l.valid = l.Binary(lanes.Mul, l.valid, condition) }

func (l *lowering) bind(name string, v value) (restore func()) {
	outer := l.names[name]
	l.names[name] = v
	return func() { l.names[name] = outer }
}

func (l *lowering) lower(node ast.Node) (v value) {
	if l.afford(1) {
		v = l.lowerNode(node)
	}
	l.incomplete = l.incomplete || v.kind == unknownKind
	l.retyped = l.retyped || v.kind == fixedKind && v.magnitude() >= maxWhole
	return v
}

func (l *lowering) lowerAll(nodes []ast.Node) []value {
	values := make([]value, len(nodes))
	for i, node := range nodes {
		values[i] = l.lower(node)
	}
	return values
}

func (l *lowering) lowerNode(node ast.Node) value {
	switch node := node.(type) {
	case *ast.IntegerNode:
		return fixedValue(node.Value)
	case *ast.FloatNode:
		return floatValue(l.Constant(node.Value))
	case *ast.BoolNode:
		return l.truth(node.Value)
	case *ast.IdentifierNode:
		return l.names[node.Value]
	case *ast.PointerNode:
		return l.names["#"+node.Name]
	case *ast.PredicateNode:
		return l.lower(node.Node)
	case *ast.ArrayNode:
		return listValue(l.lowerAll(node.Nodes))
	case *ast.MemberNode:
		return l.element(l.lower(node.Node), l.lower(node.Property))
	case *ast.SliceNode:
		return l.slice(node)
	case *ast.UnaryNode:
		return l.prefix(node.Operator, l.lower(node.Node))
	case *ast.BinaryNode:
		return l.infix(node)
	case *ast.ConditionalNode:
		return l.conditional(node)
	case *ast.VariableDeclaratorNode:
		defer l.bind(node.Name, l.lower(node.Value))()
		return l.lower(node.Expr)
	case *ast.BuiltinNode:
		return l.call(node.Name, node.Arguments)
	case *ast.CallNode:
		if name, ok := node.Callee.(*ast.IdentifierNode); ok {
			return l.call(name.Value, node.Arguments)
		}
	}
	return value{}
}

func (l *lowering) call(name string, nodes []ast.Node) value {
	switch name {
	case "sum", "map", "filter", "count", "all", "any", "none":
		return l.loop(name, nodes)
	case "reduce":
		return l.reduce(nodes)
	}
	args := l.lowerAll(nodes)
	if len(args) == 1 && args[0].kind == listKind {
		return l.ofList(name, args[0].items)
	}
	return l.function(name, args)
}

// settled returns a truth that does not depend on the point.
func (l *lowering) settled(v value) (truth, ok bool) {
	if v.kind != truthKind {
		return false, false
	}
	number, ok := l.Value(v.node)
	return number != 0, ok
}

func (l *lowering) infix(node *ast.BinaryNode) value {
	left := l.lower(node.Left)
	if truth, ok := l.settled(left); ok {
		// The right side may be out of range where the left rules it out.
		switch node.Operator {
		case "&&", "and", "||", "or":
			if truth == (node.Operator == "||" || node.Operator == "or") {
				return left
			}
		}
	}
	return l.operator(node.Operator, left, l.lower(node.Right))
}

func (l *lowering) conditional(node *ast.ConditionalNode) value {
	condition := l.lower(node.Cond)
	switch truth, ok := l.settled(condition); {
	case condition.kind != truthKind:
		return value{}
	case ok:
		side := node.Exp2
		if truth {
			side = node.Exp1
		}
		v := l.lower(side)
		l.retyped = l.retyped || v.isInteger()
		return v
	}
	l.branches = true
	return l.choose(condition.node, l.lower(node.Exp1), l.lower(node.Exp2))
}

func (l *lowering) choose(condition lanes.Node, yes, no value) value {
	switch {
	case yes.isInteger() && no.isInteger():
		return l.whole(l.Choose(condition, l.number(yes), l.number(no)), max(yes.magnitude(), no.magnitude()))
	case yes.isNumber() && no.isNumber():
		return floatValue(l.Choose(condition, l.number(yes), l.number(no)))
	case yes.kind == truthKind && no.kind == truthKind:
		return truthValue(l.Choose(condition, yes.node, no.node))
	case yes.kind == listKind && no.kind == listKind && len(yes.items) == len(no.items) && l.afford(len(yes.items)):
		items := make([]value, len(yes.items))
		for i := range items {
			items[i] = l.choose(condition, yes.items[i], no.items[i])
		}
		return listValue(items)
	}
	return value{}
}
