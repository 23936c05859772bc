package formula

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/ampo-go/ampo/internal/lanes"
)

// Model is a formula whose variables have names of the user's choice, x and n among them.
// Text in quotes is a name too, so that a name may hold spaces.
type Model struct {
	// Names lists the variables in the order in which they first appear.
	Names []Name
	root  ast.Node
}

// Name is a variable of a [Model].
type Name struct {
	Text string
	// Quoted is set if it was written in quotes.
	Quoted bool
}

// ParseModel reads a model. Unless isTaken says that they are variables, pi is
// the constant, and so is an e that is raised to anything but a plain number.
func ParseModel(text string, isTaken func(name string) bool) (*Model, error) {
	tree, err := parse(text)
	if err != nil {
		if strings.Contains(err.Error(), equalityHint) {
			err = errors.New(strings.Replace(err.Error(), equalityHint, "; give only the right side of the equation", 1))
		}
		return nil, err
	}
	m := &Model{}
	notVariables := renameLets(&tree.Node)
	ast.Walk(&tree.Node, visitor(func(place *ast.Node) {
		switch node := (*place).(type) {
		case *ast.CallNode:
			notVariables[node.Callee] = true
			if name, ok := node.Callee.(*ast.IdentifierNode); ok && functions[name.Value] == nil && err == nil {
				err = errorAt(tree, name, "there is no function %s; functions are in lower case, and a product needs its *", name.Value)
			}
		case *ast.BinaryNode:
			if operatorFunctions[node.Operator] == "pow" && isNamed(node.Left, "e") && !isLiteral(node.Right) && !isTaken("e") {
				notVariables[node.Left] = true
			}
			if slices.Contains([]string{"+", "-", "*"}, node.Operator) {
				node.Left, node.Right = asNumber(node.Left), asNumber(node.Right)
			}
		case *ast.IdentifierNode:
			if node.Value == "pi" && !isTaken("pi") {
				notVariables[node] = true
			}
		}
	}))
	if err != nil {
		return nil, shorten(err)
	}
	ast.Walk(&tree.Node, visitor(func(place *ast.Node) {
		switch node := (*place).(type) {
		case *ast.IdentifierNode:
			if !notVariables[node] {
				m.number(place, Name{Text: node.Value})
			}
		case *ast.StringNode:
			m.number(place, Name{Text: node.Value, Quoted: true})
		}
	}))
	f, err := compile(tree, max(len(m.Names), 1), false)
	if err != nil {
		return nil, err
	}
	m.root = f.root
	return m, nil
}

// renameLets gives each let a name that no variable can have, and returns the uses of those names.
func renameLets(root *ast.Node) map[ast.Node]bool {
	uses := map[ast.Node]bool{}
	ast.Walk(root, visitor(func(place *ast.Node) {
		let, ok := (*place).(*ast.VariableDeclaratorNode)
		if !ok {
			return
		}
		name := let.Name
		let.Name += " "
		ast.Walk(&let.Expr, visitor(func(place *ast.Node) {
			if use, ok := (*place).(*ast.IdentifierNode); ok && use.Value == name {
				use.Value, uses[use] = let.Name, true
			}
		}))
	}))
	return uses
}

// asNumber turns a comparison into 1 or 0, as in h*(t > t0).
func asNumber(node ast.Node) ast.Node {
	comparison, ok := node.(*ast.BinaryNode)
	if !ok || !slices.Contains([]string{"<", "<=", ">", ">=", "==", "!=", "&&", "||", "and", "or"}, comparison.Operator) {
		return node
	}
	return &ast.ConditionalNode{Cond: node, Exp1: &ast.FloatNode{Value: 1}, Exp2: &ast.FloatNode{}}
}

func isNamed(node ast.Node, name string) bool {
	identifier, ok := node.(*ast.IdentifierNode)
	return ok && identifier.Value == name
}

func isLiteral(node ast.Node) bool {
	switch node.(type) {
	case *ast.IntegerNode, *ast.FloatNode:
		return true
	}
	return false
}

// number replaces a name by the coordinate that stands for it.
func (m *Model) number(place *ast.Node, name Name) {
	index := slices.IndexFunc(m.Names, func(n Name) bool { return n.Text == name.Text })
	if index < 0 {
		index, m.Names = len(m.Names), append(m.Names, name)
	}
	ast.Patch(place, &ast.MemberNode{Node: &ast.IdentifierNode{Value: "x"}, Property: &ast.IntegerNode{Value: index}})
}

// Lower adds the model to g, with a node for each of its names. It is NaN where an index is out of range.
func (m *Model) Lower(g *lanes.Graph, variables []lanes.Node) (lanes.Node, error) {
	l := newLoweringIn(g, variables)
	numbers, ok := l.formula(m.root, false)
	if !ok || l.incomplete {
		return 0, errors.New("the formula must be arithmetic on numbers, with lists of fixed length and at most 250,000 operations")
	}
	return g.Choose(l.valid, numbers[0], g.Constant(math.NaN())), nil
}
