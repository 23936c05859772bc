package formula

import (
	"cmp"
	"math"
	"regexp"
	"strconv"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"
)

var numberedVariable = regexp.MustCompile(`^x[0-9]+$`)

// LeastDim is the fewest variables that give a formula each one that it names by
// number, and at least 1. Faults in the text are left to [Compile].
func LeastDim(text string) int {
	dim := 1
	if tree, err := parse(text); err == nil {
		_ = rewrite(tree, math.MaxInt)
		ast.Walk(&tree.Node, visitor(func(place *ast.Node) {
			if node, ok := (*place).(*ast.MemberNode); ok && isPoint(node.Node) {
				if index, ok := node.Property.(*ast.IntegerNode); ok {
					dim = max(dim, index.Value+1)
				}
			}
		}))
	}
	return dim
}

// rewrite turns x1 into x[0], % and ^ into calls, and a sum that uses #index
// into the sum of a map, where the language has it. It refuses the variables
// that do not exist. Rewriting a tree again changes nothing.
func rewrite(tree *parser.Tree, dim int) (err error) {
	refuse := func(node ast.Node, name string) {
		err = cmp.Or(err, errorAt(tree, node, "there is no %s: in dimension %d the variables are x1 to x%[2]d, or x[0] to x[%d]", name, dim, dim-1))
	}
	ast.Walk(&tree.Node, visitor(func(place *ast.Node) {
		switch node := (*place).(type) {
		case *ast.VariableDeclaratorNode:
			if numberedVariable.MatchString(node.Name) {
				err = cmp.Or(err, errorAt(tree, node, "cannot redeclare %s: x and a number names a variable", node.Name))
			}
		case *ast.IdentifierNode:
			if numberedVariable.MatchString(node.Value) {
				k, _ := strconv.Atoi(node.Value[1:])
				if k < 1 || k > dim {
					refuse(node, node.Value)
				}
				ast.Patch(place, &ast.MemberNode{Node: &ast.IdentifierNode{Value: "x"}, Property: &ast.IntegerNode{Value: k - 1}})
			}
		case *ast.MemberNode:
			if index, ok := node.Property.(*ast.IntegerNode); ok && isPoint(node.Node) && index.Value >= dim {
				refuse(node, node.String())
			}
		case *ast.BuiltinNode:
			if node.Name == "sum" && len(node.Arguments) == 2 && ast.Find(node.Arguments[1], isIndex) != nil {
				terms := &ast.BuiltinNode{Name: "map", Arguments: node.Arguments}
				terms.SetLocation(node.Location())
				node.Arguments = []ast.Node{terms}
			}
		case *ast.BinaryNode:
			if name, ok := operatorFunctions[node.Operator]; ok {
				ast.Patch(place, call(name, node.Left, node.Right))
			}
		}
	}))
	return err
}

var operatorFunctions = map[string]string{"%": "mod", "^": "pow", "**": "pow"}

type visitor func(*ast.Node)

func (v visitor) Visit(place *ast.Node) { v(place) }

func call(name string, arguments ...ast.Node) ast.Node {
	return &ast.CallNode{Callee: &ast.IdentifierNode{Value: name}, Arguments: arguments}
}

func isPoint(node ast.Node) bool {
	name, ok := node.(*ast.IdentifierNode)
	return ok && name.Value == "x"
}

func isIndex(node ast.Node) bool {
	pointer, ok := node.(*ast.PointerNode)
	return ok && pointer.Name == "index"
}
