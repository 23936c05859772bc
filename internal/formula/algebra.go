package formula

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/ampo-go/ampo/internal/lanes"
)

// Algebra rewrites lowered formulas. Unlike the graph, it takes 0·x for 0 and 1·x for x,
// so that a result depends only on the inputs that matter to it.
type Algebra struct {
	*lanes.Graph
	Zero, One lanes.Node
}

// NewAlgebra returns the algebra of g.
func NewAlgebra(g *lanes.Graph) Algebra {
	return Algebra{Graph: g, Zero: g.Constant(0), One: g.Constant(1)}
}

func (g Algebra) add(a, b lanes.Node) lanes.Node {
	switch g.Zero {
	case a:
		return b
	case b:
		return a
	}
	return g.Binary(lanes.Add, a, b)
}

// Minus is a − b.
func (g Algebra) Minus(a, b lanes.Node) lanes.Node {
	switch g.Zero {
	case b:
		return a
	case a:
		return g.scaled(-1, b)
	}
	return g.Binary(lanes.Sub, a, b)
}

// Times is a·b.
func (g Algebra) Times(a, b lanes.Node) lanes.Node {
	switch {
	case a == g.Zero || b == g.Zero:
		return g.Zero
	case a == g.One:
		return b
	case b == g.One:
		return a
	}
	return g.Binary(lanes.Mul, a, b)
}

func (g Algebra) scaled(factor float64, a lanes.Node) lanes.Node {
	return g.Times(g.Constant(factor), a)
}

func (g Algebra) over(a, b lanes.Node) lanes.Node {
	if a == g.Zero || b == g.One {
		return a
	}
	return g.Binary(lanes.Div, a, b)
}

// Substitute returns root with some of its nodes replaced.
func (g Algebra) Substitute(root lanes.Node, replacements map[lanes.Node]lanes.Node) lanes.Node {
	return g.transform(root, replacements, func(n lanes.Node, s lanes.Step, x []lanes.Node) lanes.Node {
		switch s.Op {
		case lanes.Input, lanes.Constant:
			return n
		case lanes.Add:
			return g.add(x[0], x[1])
		case lanes.Sub:
			return g.Minus(x[0], x[1])
		case lanes.Mul:
			return g.Times(x[0], x[1])
		case lanes.Div:
			return g.over(x[0], x[1])
		}
		s.Operands = x
		return g.Apply(s)
	})
}

// transform maps each node below root, except those given, from what its operands were mapped to.
func (g Algebra) transform(root lanes.Node, given map[lanes.Node]lanes.Node,
	rule func(n lanes.Node, s lanes.Step, mapped []lanes.Node) lanes.Node,
) lanes.Node {
	done := map[lanes.Node]lanes.Node{}
	var visit func(n lanes.Node) lanes.Node
	visit = func(n lanes.Node) lanes.Node {
		if result, ok := given[n]; ok {
			return result
		}
		if result, ok := done[n]; ok {
			return result
		}
		s := g.Step(n)
		mapped := make([]lanes.Node, len(s.Operands))
		for i, operand := range s.Operands {
			mapped[i] = visit(operand)
		}
		done[n] = rule(n, s, mapped)
		return done[n]
	}
	return visit(root)
}

// Derivative returns the derivative of root with respect to a node. Jumps count as flat.
func (g Algebra) Derivative(root, variable lanes.Node) lanes.Node {
	return g.transform(root, map[lanes.Node]lanes.Node{variable: g.One}, g.chainRule)
}

// chainRule returns the derivative of n from those of its operands.
func (g Algebra) chainRule(n lanes.Node, s lanes.Step, d []lanes.Node) lanes.Node {
	flat := true
	for _, slope := range d {
		flat = flat && slope == g.Zero
	}
	if flat {
		return g.Zero
	}
	switch x := s.Operands; s.Op {
	case lanes.Add:
		return g.add(d[0], d[1])
	case lanes.Sub:
		return g.Minus(d[0], d[1])
	case lanes.Mul:
		return g.add(g.Times(d[0], x[1]), g.Times(x[0], d[1]))
	case lanes.Div:
		return g.over(g.Minus(d[0], g.Times(n, d[1])), x[1])
	case lanes.Lesser:
		return g.Choose(g.Binary(lanes.Less, x[0], x[1]), d[0], d[1])
	case lanes.Greater:
		return g.Choose(g.Binary(lanes.Less, x[1], x[0]), d[0], d[1])
	case lanes.Choice:
		return g.Choose(x[0], d[1], d[2])
	case lanes.Abs:
		return g.Choose(g.Binary(lanes.Less, x[0], g.Zero), g.scaled(-1, d[0]), d[0])
	case lanes.Sqrt:
		return g.Choose(d[0], g.over(d[0], g.scaled(2, n)), g.Zero)
	case lanes.Sin:
		return g.Times(d[0], g.Unary(lanes.Cos, x[0]))
	case lanes.Cos:
		return g.Times(g.scaled(-1, d[0]), g.Unary(lanes.Sin, x[0]))
	case lanes.Exp:
		return g.Times(d[0], n)
	case lanes.Log:
		return g.over(d[0], x[0])
	case lanes.Pow:
		ofLogarithm := g.add(g.over(g.Times(d[0], x[1]), x[0]), g.Times(d[1], g.Unary(lanes.Log, x[0])))
		return g.Choose(n, g.Times(n, ofLogarithm), g.Zero)
	case lanes.Call:
		return g.callRule(n, s, d)
	}
	return g.Zero
}

// callRule is chainRule for the functions that have no kernel.
func (g Algebra) callRule(n lanes.Node, s lanes.Step, d []lanes.Node) lanes.Node {
	a, b := s.Operands[0], s.Operands[1]
	square := g.Times(a, a)
	of := func(name string) lanes.Node {
		return g.Call(name, func(a, _ float64) float64 { return unary[name](a) }, a, a)
	}
	bell := func(height float64) lanes.Node { return g.scaled(height, g.Unary(lanes.Exp, g.scaled(-1, square))) }
	overRoot := func(of lanes.Node) lanes.Node { return g.over(d[0], g.Unary(lanes.Sqrt, of)) }
	switch s.Name {
	case "tan":
		return g.Times(d[0], g.add(g.One, g.Times(n, n)))
	case "asin":
		return overRoot(g.Minus(g.One, square))
	case "acos":
		return g.scaled(-1, overRoot(g.Minus(g.One, square)))
	case "atan":
		return g.over(d[0], g.add(g.One, square))
	case "sinh":
		return g.Times(d[0], of("cosh"))
	case "cosh":
		return g.Times(d[0], of("sinh"))
	case "tanh":
		return g.Times(d[0], g.Minus(g.One, g.Times(n, n)))
	case "asinh":
		return overRoot(g.add(square, g.One))
	case "acosh":
		return overRoot(g.Minus(square, g.One))
	case "atanh":
		return g.over(d[0], g.Minus(g.One, square))
	case "exp2":
		return g.Times(d[0], g.scaled(math.Ln2, n))
	case "expm1":
		return g.Times(d[0], g.Unary(lanes.Exp, a))
	case "log2":
		return g.over(d[0], g.scaled(math.Ln2, a))
	case "log10":
		return g.over(d[0], g.scaled(math.Ln10, a))
	case "log1p":
		return g.over(d[0], g.add(g.One, a))
	case "cbrt":
		return g.over(d[0], g.scaled(3, g.Times(n, n)))
	case "erf":
		return g.Times(d[0], bell(2/math.SqrtPi))
	case "erfc":
		return g.Times(d[0], bell(-2/math.SqrtPi))
	case "gamma":
		return g.Times(d[0], g.Times(n, g.Call("digamma", digamma, a, a)))
	case "lgamma":
		return g.Times(d[0], g.Call("digamma", digamma, a, a))
	case "atan2":
		return g.over(g.Minus(g.Times(d[0], b), g.Times(d[1], a)), g.add(square, g.Times(b, b)))
	case "hypot":
		return g.over(g.add(g.Times(d[0], a), g.Times(d[1], b)), n)
	case "mod":
		return g.Minus(d[0], g.Times(d[1], g.over(g.Minus(a, n), b)))
	}
	return g.Zero // of a look-up in a table
}

func digamma(a, _ float64) float64 { return mathext.Digamma(a) }
