package formula

import (
	"errors"
	"reflect"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/checker"
	"github.com/expr-lang/expr/parser"
)

// strictMiss is by how much equal sides miss a strict inequality: far below any
// real violation, yet not subnormal.
const strictMiss = 1e-300

// Constraint is feasible where its value is ≤ 0 or, for an equality, is 0.
type Constraint struct {
	Equality bool
	strict   bool
	formula  *Formula
}

// MustEval is as [Formula.MustEval].
func (c Constraint) MustEval(x []float64) float64 {
	v := c.formula.MustEval(x)
	if c.strict && v == 0 {
		return strictMiss
	}
	return v
}

// CompileConstraints reads a comparison, a chain of them such as 0 <= x1+x2 <= 1,
// several joined by "and", or a bare formula that is to be ≤ 0.
func CompileConstraints(text string, dim int) ([]Constraint, error) {
	tree, err := parse(text)
	if err != nil {
		return nil, err
	}
	if err := rewrite(tree, dim); err != nil {
		return nil, shorten(err)
	}
	var constraints []Constraint
	for _, part := range splitConstraint(tree.Node) {
		partTree := &parser.Tree{Node: part.excess, Source: tree.Source}
		if result, err := checker.Check(partTree, newConfig()); err == nil && result == reflect.TypeFor[bool]() {
			return nil, errors.New("true or false does not tell how far off a point is: " +
				"use <=, <, >=, > or ==, and min(a, b) <= 0 for a choice of two")
		}
		if part.formula, err = compile(partTree, dim); err != nil {
			return nil, err
		}
		constraints = append(constraints, part.Constraint)
	}
	return constraints, nil
}

// comparison is a constraint whose formula is still a tree.
type comparison struct {
	Constraint
	excess ast.Node
}

func splitConstraint(root ast.Node) []comparison {
	switch node := root.(type) {
	case *ast.VariableDeclaratorNode:
		parts := splitConstraint(node.Expr)
		for i := range parts {
			scoped := *node
			scoped.Expr = parts[i].excess
			parts[i].excess = &scoped
		}
		return parts
	case *ast.BinaryNode:
		excess := &ast.BinaryNode{Operator: "-", Left: node.Left, Right: node.Right}
		excess.SetLocation(node.Location())
		switch node.Operator {
		case "&&", "and":
			return append(splitConstraint(node.Left), splitConstraint(node.Right)...)
		case ">=", ">":
			excess.Left, excess.Right = excess.Right, excess.Left
			fallthrough
		case "<=", "<", "==":
			strict := node.Operator == "<" || node.Operator == ">"
			return []comparison{{Constraint{Equality: node.Operator == "==", strict: strict}, excess}}
		}
	}
	return []comparison{{excess: root}}
}
