package formula

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/checker"
	"github.com/expr-lang/expr/parser"
)

// strictMiss is by how much equal sides miss a strict inequality: far below any
// real violation, yet not subnormal.
const strictMiss = 1e-300

// maxFamily limits the constraints that one text gives through all(...).
const maxFamily = 100_000

// ErrLargeFamily is the refusal of an all(...) for its size, which may depend on the dimension.
var ErrLargeFamily = fmt.Errorf("all(...) is too large: it may give up to %d constraints", maxFamily)

// Constraint is feasible where its values are ≤ 0 or, for an equality, are 0.
type Constraint struct {
	Equality bool
	strict   bool
	formula  *Formula
}

// Count is the number of values: 1, or any number for all(...).
func (c Constraint) Count() int { return c.formula.count }

// CompileConstraints reads a comparison, a chain of them such as 0 <= x1+x2 <= 1,
// all(list, comparison), several joined by "and", or a bare formula that is to be ≤ 0.
func CompileConstraints(text string, dim int) ([]Constraint, error) {
	tree, err := parse(text)
	if err != nil {
		return nil, err
	}
	if err := rewrite(tree, dim); err != nil {
		return nil, shorten(err)
	}
	var constraints []Constraint
	room := maxFamily
	for _, part := range splitConstraint(tree.Node) {
		partTree := &parser.Tree{Node: part.excess, Source: tree.Source}
		if _, err := checker.Check(partTree, newConfig()); err == nil && part.member.Type() == reflect.TypeFor[bool]() {
			return nil, errors.New("true or false does not tell how far off a point is: " +
				"use <=, <, >=, > or ==, and min(a, b) <= 0 for a choice of two")
		}
		if t := part.member.Type(); part.family && t != nil && !mayBeNumber(t) {
			return nil, fmt.Errorf("all(...) gives %s for each element, not a comparison or a number", describe(t))
		}
		if part.formula, err = compile(partTree, dim, part.family); err != nil {
			return nil, err
		}
		if part.family {
			if part.formula.count, err = countMembers(part.shape, dim, room); err != nil {
				return nil, err
			}
			room -= part.Count()
		}
		constraints = append(constraints, part.Constraint)
	}
	return constraints, nil
}

func countMembers(shape ast.Node, dim, room int) (int, error) {
	l := newLowering(dim)
	members, ok := l.formula(shape, true)
	switch {
	case l.exhausted() || len(members) > room:
		return 0, ErrLargeFamily
	case !ok:
		return 0, errors.New("all(...) needs a list whose length is plain before the run, such as x, x[1:], 0..n-2 or a table")
	}
	return len(members), nil
}

// comparison is a constraint whose formula is still a tree.
type comparison struct {
	Constraint
	// excess is member inside the lets and the loops around it, and shape is 0 inside the same.
	excess, member, shape ast.Node
	family                bool
}

func splitConstraint(root ast.Node) []comparison {
	single := func(c Constraint, excess ast.Node) []comparison {
		return []comparison{{Constraint: c, excess: excess, member: excess, shape: &ast.IntegerNode{}}}
	}
	switch node := root.(type) {
	case *ast.VariableDeclaratorNode:
		return splitInside(node.Expr, false, func(body ast.Node) ast.Node {
			scoped := *node
			scoped.Expr = body
			return &scoped
		})
	case *ast.BuiltinNode:
		if node.Name != "all" {
			break
		}
		if predicate, ok := node.Arguments[1].(*ast.PredicateNode); ok {
			return splitInside(predicate.Node, true, func(body ast.Node) ast.Node {
				each := &ast.BuiltinNode{Name: "map", Arguments: []ast.Node{node.Arguments[0], &ast.PredicateNode{Node: body}}}
				each.SetLocation(node.Location())
				return each
			})
		}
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
			return single(Constraint{Equality: node.Operator == "==", strict: strict}, excess)
		}
	}
	return single(Constraint{}, root)
}

// splitInside splits the body of a let or a loop, and wraps each part in it again.
func splitInside(body ast.Node, loop bool, wrap func(ast.Node) ast.Node) []comparison {
	parts := splitConstraint(body)
	for i := range parts {
		part := &parts[i]
		part.excess, part.shape, part.family = wrap(part.excess), wrap(part.shape), part.family || loop
	}
	return parts
}
