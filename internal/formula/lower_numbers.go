package formula

import (
	"math"

	"github.com/ampo-go/ampo/internal/lanes"
)

// maxWhole leaves room for floats to hold the sum of two integers exactly.
const maxWhole = min(1<<52, math.MaxInt/2)

// number returns a number as a float.
func (l *lowering) number(v value) lanes.Node {
	if v.kind == fixedKind {
		return l.Constant(float64(v.fixed))
	}
	return v.node
}

func (v value) magnitude() float64 {
	if v.kind == fixedKind {
		return math.Abs(float64(v.fixed))
	}
	return v.size
}

// whole is the integer in n, whose magnitude is at most size.
func (l *lowering) whole(n lanes.Node, size float64) value {
	if v, ok := l.Value(n); ok && math.Abs(v) < maxWhole {
		return fixedValue(int(v))
	}
	if size >= maxWhole {
		l.require(l.Binary(lanes.Less, l.Unary(lanes.Abs, n), l.Constant(maxWhole)))
	}
	return value{kind: wholeKind, node: n, size: min(size, maxWhole)}
}

// unsigned turns −0, which integers lack, into 0.
func (l *lowering) unsigned(n lanes.Node) lanes.Node { return l.Binary(lanes.Add, n, l.Constant(0)) }

func (l *lowering) negative(n lanes.Node) lanes.Node { return l.Binary(lanes.Mul, n, l.Constant(-1)) }

func (l *lowering) isNegative(n lanes.Node) lanes.Node { return l.Binary(lanes.Less, n, l.Constant(0)) }

func (l *lowering) not(n lanes.Node) lanes.Node { return l.Binary(lanes.Sub, l.Constant(1), n) }

func (l *lowering) truth(truth bool) value {
	if truth {
		return truthValue(l.Constant(1))
	}
	return truthValue(l.Constant(0))
}

func (l *lowering) prefix(operator string, a value) value {
	switch {
	case operator == "+" && a.isNumber():
		return a
	case operator == "-" && a.isInteger():
		return l.operator("-", fixedValue(0), a)
	case operator == "-" && a.isNumber():
		return floatValue(l.negative(a.node))
	case (operator == "!" || operator == "not") && a.kind == truthKind:
		return truthValue(l.not(a.node))
	}
	return value{}
}

func (l *lowering) operator(operator string, a, b value) value {
	switch {
	case a.kind == truthKind && b.kind == truthKind:
		return l.logic(operator, a.node, b.node)
	case !a.isNumber() || !b.isNumber():
		return value{}
	case a.kind == fixedKind && b.kind == fixedKind:
		if v := l.fixedOperator(operator, a.fixed, b.fixed); v.kind != unknownKind {
			return v
		}
		// Integers that round to one float must not compare as equal.
		l.incomplete = l.incomplete || a.fixed != b.fixed && float64(a.fixed) == float64(b.fixed)
	case a.isInteger() && b.isInteger():
		if v := l.wholeOperator(operator, a, b); v.kind != unknownKind {
			return v
		}
	}
	return l.floatOperator(operator, l.number(a), l.number(b))
}

func (l *lowering) logic(operator string, a, b lanes.Node) value {
	switch operator {
	case "&&", "and":
		return truthValue(l.Binary(lanes.Mul, a, b))
	case "||", "or":
		return truthValue(l.Binary(lanes.Greater, a, b))
	case "==", "!=":
		return l.floatOperator(operator, a, b)
	}
	return value{}
}

// fixedOperator leaves to floats what gives no integer, as wholeOperator does.
func (l *lowering) fixedOperator(operator string, a, b int) value {
	switch operator {
	case "+":
		return fixedValue(a + b)
	case "-":
		return fixedValue(a - b)
	case "*":
		if productFits(a, b) {
			return fixedValue(a * b)
		}
		l.retyped = true
	case "%":
		if b != 0 {
			return fixedValue(a % b)
		}
		l.retyped = true
	case "..":
		return l.span(a, b)
	}
	return value{}
}

func (l *lowering) wholeOperator(operator string, a, b value) value {
	result := func() lanes.Node { return l.floatOperator(operator, l.number(a), l.number(b)).node }
	switch operator {
	case "+", "-":
		return l.whole(result(), a.magnitude()+b.magnitude())
	case "*":
		return l.whole(l.unsigned(result()), a.magnitude()*b.magnitude())
	case "%":
		l.incomplete = l.incomplete || a.magnitude() > maxWhole
		// A divisor of 0 gives NaN, which an unbounded size has the lane check for.
		return l.whole(l.unsigned(result()), math.Inf(1))
	}
	return value{}
}

func (l *lowering) floatOperator(operator string, a, b lanes.Node) value {
	switch operator {
	case "+":
		return floatValue(l.Binary(lanes.Add, a, b))
	case "-":
		return floatValue(l.Binary(lanes.Sub, a, b))
	case "*":
		return floatValue(l.Binary(lanes.Mul, a, b))
	case "/":
		return floatValue(l.Binary(lanes.Div, a, b))
	case "%":
		return floatValue(l.Call("mod", math.Mod, a, b))
	case "<":
		return truthValue(l.Binary(lanes.Less, a, b))
	case "<=":
		return truthValue(l.Binary(lanes.LessEqual, a, b))
	case ">":
		return truthValue(l.Binary(lanes.Less, b, a))
	case ">=":
		return truthValue(l.Binary(lanes.LessEqual, b, a))
	case "==":
		return truthValue(l.Binary(lanes.Equal, a, b))
	case "!=":
		return truthValue(l.not(l.Binary(lanes.Equal, a, b)))
	}
	return value{}
}

// function relies on the type checker for the number of arguments.
func (l *lowering) function(name string, args []value) value {
	for _, arg := range args {
		if !arg.isNumber() {
			return value{}
		}
	}
	switch {
	case name == "min" || name == "max" || name == "mean":
		return l.ofList(name, args)
	case len(args) == 1:
		return l.ofNumber(name, args[0])
	case name == timesName:
		return l.operator("*", args[0], args[1])
	case name == "mod":
		return l.operator("%", args[0], args[1])
	case name == "pow":
		return floatValue(l.Binary(lanes.Pow, l.number(args[0]), l.number(args[1])))
	case binary[name] != nil:
		return floatValue(l.Call(name, binary[name], l.number(args[0]), l.number(args[1])))
	}
	return value{}
}

var kernelFunctions = map[string]lanes.Op{
	"abs": lanes.Abs, "sqrt": lanes.Sqrt, "floor": lanes.Floor,
	"sin": lanes.Sin, "cos": lanes.Cos, "exp": lanes.Exp, "log": lanes.Log, "ln": lanes.Log,
}

func (l *lowering) ofNumber(name string, v value) value {
	a := l.number(v)
	switch {
	case name == "abs" && v.kind == fixedKind:
		return fixedValue(max(v.fixed, -v.fixed))
	case name == "abs" && v.kind == wholeKind:
		return l.whole(l.Unary(lanes.Abs, a), v.size)
	case name == "int" && v.isInteger():
		return v
	case name == "int":
		return l.whole(l.unsigned(l.trunc(a)), math.Inf(1))
	case name == "float":
		return floatValue(a)
	case name == "ceil":
		return floatValue(l.ceil(a))
	case name == "trunc":
		return floatValue(l.trunc(a))
	case name == "round":
		return floatValue(l.round(a))
	case name == "sign":
		return floatValue(l.sign(a))
	}
	if op, ok := kernelFunctions[name]; ok {
		return floatValue(l.Unary(op, a))
	}
	if f, ok := unary[name]; ok {
		return floatValue(l.Call(name, func(a, _ float64) float64 { return f(a) }, a, a))
	}
	return value{}
}

func (l *lowering) ceil(a lanes.Node) lanes.Node {
	return l.negative(l.Unary(lanes.Floor, l.negative(a)))
}

func (l *lowering) trunc(a lanes.Node) lanes.Node {
	return l.Choose(l.isNegative(a), l.ceil(a), l.Unary(lanes.Floor, a))
}

func (l *lowering) round(a lanes.Node) lanes.Node {
	whole := l.trunc(a)
	away := l.Binary(lanes.LessEqual, l.Constant(0.5), l.Unary(lanes.Abs, l.Binary(lanes.Sub, a, whole)))
	return l.Choose(away, l.Binary(lanes.Add, whole, l.sign(a)), whole)
}

func (l *lowering) sign(a lanes.Node) lanes.Node {
	return l.Choose(l.isNegative(a), l.Constant(-1), l.Choose(l.Binary(lanes.Less, l.Constant(0), a), l.Constant(1), a))
}

// extreme keeps a when either is NaN, as the machine does.
func (l *lowering) extreme(largest bool, a, b value) value {
	op := lanes.Lesser
	if largest {
		op = lanes.Greater
	}
	n := l.Binary(op, l.number(b), l.number(a))
	switch {
	case a.kind == fixedKind && b.kind == fixedKind && largest:
		return fixedValue(max(a.fixed, b.fixed))
	case a.kind == fixedKind && b.kind == fixedKind:
		return fixedValue(min(a.fixed, b.fixed))
	case a.isInteger() && b.isInteger():
		return l.whole(n, max(a.magnitude(), b.magnitude()))
	}
	return floatValue(n)
}
