package formula

import (
	"slices"

	"github.com/expr-lang/expr/ast"
)

func (l *lowering) span(first, last int) value {
	if last < first {
		l.retyped = true // an empty sum is an integer, whatever its terms
		return listValue(nil)
	}
	if !l.afford(int(min(uint(last-first), maxSteps)) + 1) {
		return value{}
	}
	items := make([]value, last-first+1)
	for i := range items {
		items[i] = fixedValue(first + i)
	}
	return listValue(items)
}

func (l *lowering) slice(node *ast.SliceNode) value {
	list := l.lower(node.Node)
	ends := [2]int{0, len(list.items)}
	for i, end := range []ast.Node{node.From, node.To} {
		if end == nil {
			continue
		}
		v := l.lower(end)
		if v.kind != fixedKind {
			return value{}
		}
		if ends[i] = v.fixed; v.fixed < 0 {
			ends[i] += len(list.items)
		}
	}
	if list.kind != listKind || ends[0] < 0 || ends[0] > ends[1] || ends[1] > len(list.items) {
		return value{}
	}
	return listValue(list.items[ends[0]:ends[1]])
}

// each lowers body for the items from number first on, with # and #index bound.
func (l *lowering) each(items []value, first int, body ast.Node, use func(value)) {
	defer l.bind("#", value{})()
	defer l.bind("#index", value{})()
	for i := first; i < len(items) && !l.exhausted(); i++ {
		l.names["#"], l.names["#index"] = items[i], fixedValue(i)
		use(l.lower(body))
	}
}

// loop lowers a function of a list, alone or with a formula for each element.
func (l *lowering) loop(name string, nodes []ast.Node) value {
	list := l.lower(nodes[0])
	if list.kind != listKind {
		return value{}
	}
	if len(nodes) == 1 {
		return l.ofList(name, list.items)
	}
	results := make([]value, 0, len(list.items))
	l.each(list.items, 0, nodes[1], func(v value) { results = append(results, v) })
	switch name {
	case "map":
		return listValue(results)
	case "filter":
		return l.filter(list.items, results)
	}
	return l.ofList(name, results)
}

func (l *lowering) filter(items, conditions []value) value {
	var kept []value
	for i, condition := range conditions {
		keep, ok := l.settled(condition)
		if !ok {
			return value{}
		}
		if keep {
			kept = append(kept, items[i])
		}
	}
	return listValue(kept)
}

func (l *lowering) reduce(nodes []ast.Node) value {
	list := l.lower(nodes[0])
	if len(list.items) == 0 {
		return value{}
	}
	start, first := list.items[0], 1
	if len(nodes) == 3 {
		start, first = l.lower(nodes[2]), 0
	}
	defer l.bind("#acc", start)()
	l.each(list.items, first, nodes[1], func(v value) { l.names["#acc"] = v })
	return l.names["#acc"]
}

// ofList combines the items in order, as the machine does.
func (l *lowering) ofList(name string, items []value) value {
	fold := func(result value, with func(a, b value) value) value {
		for _, item := range items {
			if !l.afford(1) {
				return value{}
			}
			result = with(result, item)
		}
		return result
	}
	operator := func(operator string) func(a, b value) value {
		return func(a, b value) value { return l.operator(operator, a, b) }
	}
	switch name {
	case "len":
		return fixedValue(len(items))
	case "sum":
		return fold(fixedValue(0), operator("+"))
	case "prod":
		return fold(floatValue(l.Constant(1)), operator("*"))
	case "mean":
		return l.operator("/", fold(floatValue(l.Constant(0)), operator("+")), fixedValue(max(len(items), 1)))
	case "all":
		return fold(l.truth(true), operator("and"))
	case "any":
		return fold(l.truth(false), operator("or"))
	case "none":
		return l.prefix("not", fold(l.truth(false), operator("or")))
	case "count":
		return fold(fixedValue(0), func(count, item value) value {
			if item.kind != truthKind {
				return value{}
			}
			return l.operator("+", count, l.whole(item.node, 1))
		})
	case "min", "max":
		if len(items) == 0 || !l.afford(len(items)) || slices.ContainsFunc(items, func(v value) bool { return !v.isNumber() }) {
			return value{}
		}
		first := items[0]
		items = items[1:]
		return fold(first, func(a, b value) value { return l.extreme(name == "max", a, b) })
	}
	return value{}
}
