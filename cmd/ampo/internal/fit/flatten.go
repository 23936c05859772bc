package fit

import (
	"slices"

	"github.com/ampo-go/ampo/internal/lanes"
)

// part is a term of a sum with its multiple, or a factor of a product with its exponent.
type part struct {
	node  lanes.Node
	count float64
}

// mostParts keeps a formula that reuses its own results from unfolding without end.
const mostParts = 256

// terms unfolds a sum. A comparison counts as the difference of its sides.
func (m *model) terms(root lanes.Node) []part {
	return m.unfold(root, func(f *fact, isRoot bool) []float64 {
		switch {
		case f.Op == lanes.Add:
			return []float64{1, 1}
		case f.Op == lanes.Sub, isRoot && isComparison(f.Op):
			return []float64{1, -1}
		}
		return nil
	})
}

func isComparison(op lanes.Op) bool { return lanes.Lesser <= op && op <= lanes.Equal }

// factors unfolds a product, up to its sign.
func (m *model) factors(root lanes.Node) []part {
	return m.unfold(root, func(f *fact, _ bool) []float64 {
		switch f.Op {
		case lanes.Mul:
			return []float64{1, 1}
		case lanes.Div:
			return []float64{1, -1}
		case lanes.Sqrt:
			return []float64{0.5}
		case lanes.Abs:
			return []float64{1}
		}
		return nil
	})
}

// unfold replaces each node by its operands for as long as counts gives a count for each.
func (m *model) unfold(root lanes.Node, counts func(f *fact, isRoot bool) []float64) []part {
	var parts []part
	steps := 0
	var visit func(n lanes.Node, count float64)
	visit = func(n lanes.Node, count float64) {
		f := m.about(n)
		if inner := counts(f, n == root); inner != nil && f.parameters != 0 && steps < mostParts {
			steps++
			for i, c := range inner {
				visit(f.Operands[i], float64(count*c))
			}
		} else if i := slices.IndexFunc(parts, func(p part) bool { return p.node == n }); i >= 0 {
			parts[i].count += count
		} else {
			parts = append(parts, part{n, count})
		}
	}
	visit(root, 1)
	return parts
}
