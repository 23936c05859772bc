package formula

import (
	"math"
	"reflect"

	"github.com/expr-lang/expr/ast"
)

// timesName is the function that stands in for * between integers, where the
// language would wrap around. No formula can spell it.
const timesName = "*"

// guardProducts replaces each product that may be of two integers, in a tree
// whose types are checked, and reports whether there was one.
func guardProducts(root *ast.Node) (changed bool) {
	ast.Walk(root, visitor(func(place *ast.Node) {
		node, ok := (*place).(*ast.BinaryNode)
		if ok && node.Operator == "*" && node.Left.Type() != floatType && node.Right.Type() != floatType {
			ast.Patch(place, call(timesName, node.Left, node.Right))
			changed = true
		}
	}))
	return changed
}

func productFits(a, b int) bool { return math.Abs(float64(a)*float64(b)) < math.MaxInt }

// times gives an integer if both factors are integers and the product fits.
func times(args ...any) (any, error) {
	if a, ok := args[0].(int); ok {
		if b, ok := args[1].(int); ok && productFits(a, b) {
			return a * b, nil
		}
	}
	a, err := toFloat(args[0])
	if err != nil {
		return nil, err
	}
	b, err := toFloat(args[1])
	return a * b, err
}

func timesType([]reflect.Type) (reflect.Type, error) { return anyType, nil }
