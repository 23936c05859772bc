package formula

import (
	"slices"
	"strconv"

	"github.com/expr-lang/expr/ast"
)

// The parser reads a < m < b as a < m && m < b with one node for both m, and
// a ?: b likewise. Every walk of the tree visits such a node twice, so nesting
// doubles the time at each level. unsharer names a shared node that holds another.
type unsharer struct{ names int }

// visit reports whether the tree at place holds a shared node or a name for one.
func (u *unsharer) visit(place *ast.Node) (shares bool) {
	switch node := (*place).(type) {
	case *ast.BinaryNode:
		if links := chainLinks(node); links != nil {
			u.chain(place, links)
			return true
		}
	case *ast.ConditionalNode:
		if node.Cond == node.Exp1 {
			if u.visit(&node.Cond) {
				let := u.name(&node.Cond, &node.Exp1)
				let.Expr, *place = node, let
			}
			u.visit(&node.Exp2)
			return true
		}
	}
	for _, child := range children(*place) {
		shares = u.visit(child) || shares
	}
	return shares
}

// name puts a new name in both places of a node, and returns its let without a body.
func (u *unsharer) name(first, second *ast.Node) *ast.VariableDeclaratorNode {
	u.names++
	let := &ast.VariableDeclaratorNode{Name: "shared " + strconv.Itoa(u.names), Value: *first} // no formula can spell it
	ast.Patch(first, &ast.IdentifierNode{Value: let.Name})
	ast.Patch(second, &ast.IdentifierNode{Value: let.Name})
	return let
}

// chainLinks returns the comparisons of a chain in order, or nil for any other node.
func chainLinks(node *ast.BinaryNode) (links []*ast.BinaryNode) {
	for node.Operator == "&&" {
		left, leftOK := node.Left.(*ast.BinaryNode)
		right, rightOK := node.Right.(*ast.BinaryNode)
		if !leftOK || !rightOK {
			return nil
		}
		before := left
		if left.Operator == "&&" {
			before, _ = left.Right.(*ast.BinaryNode)
		}
		if before == nil || before.Right != right.Left {
			return nil
		}
		links, node = append(links, right), left
	}
	if links != nil {
		links = append(links, node)
	}
	slices.Reverse(links)
	return links
}

// chain puts each let just around the links that need it, so that && still spares the later ones.
func (u *unsharer) chain(place *ast.Node, links []*ast.BinaryNode) {
	last := len(links) - 1
	u.visit(&links[0].Left)
	u.visit(&links[last].Right)
	var rest ast.Node = links[last]
	named := false
	for i := last - 1; i >= 0; i-- {
		both := &ast.BinaryNode{Operator: "&&", Left: links[i], Right: rest}
		both.SetLocation(links[i].Location())
		rest = both
		if u.visit(&links[i].Right) {
			let := u.name(&links[i].Right, &links[i+1].Left)
			let.Expr, rest, named = both, let, true
		}
	}
	if named {
		*place = rest
	}
}

// children stands in for ast.Walk, which cannot skip a node.
func children(node ast.Node) (places []*ast.Node) {
	list := func(nodes []ast.Node) []*ast.Node {
		for i := range nodes {
			places = append(places, &nodes[i])
		}
		return places
	}
	switch node := node.(type) {
	case *ast.UnaryNode:
		return []*ast.Node{&node.Node}
	case *ast.ChainNode:
		return []*ast.Node{&node.Node}
	case *ast.PredicateNode:
		return []*ast.Node{&node.Node}
	case *ast.BinaryNode:
		return []*ast.Node{&node.Left, &node.Right}
	case *ast.MemberNode:
		return []*ast.Node{&node.Node, &node.Property}
	case *ast.SliceNode:
		return []*ast.Node{&node.Node, &node.From, &node.To}
	case *ast.VariableDeclaratorNode:
		return []*ast.Node{&node.Value, &node.Expr}
	case *ast.ConditionalNode:
		return []*ast.Node{&node.Cond, &node.Exp1, &node.Exp2}
	case *ast.PairNode:
		return []*ast.Node{&node.Key, &node.Value}
	case *ast.CallNode:
		return append(list(node.Arguments), &node.Callee)
	case *ast.BuiltinNode:
		return list(node.Arguments)
	case *ast.SequenceNode:
		return list(node.Nodes)
	case *ast.ArrayNode:
		return list(node.Nodes)
	case *ast.MapNode:
		return list(node.Pairs)
	}
	return nil
}
