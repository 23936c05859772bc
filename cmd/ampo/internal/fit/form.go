package fit

import (
	"cmp"
	"slices"

	"github.com/ampo-go/ampo/internal/lanes"
)

// form writes the model as offset + Σ cₖ·basisₖ. At any values of the searched parameters,
// linear least squares gives the cₖ: this is Golub and Pereyra's variable projection.
type form struct {
	*model
	offset lanes.Node
	basis  []lanes.Node
	// solved holds the parameter that each cₖ gives.
	solved   []int
	searched set
	waves    []wave
	// values gives the weighted basis and target. slopes has the derivatives
	// with respect to the searched parameters between the two.
	values, slopes *lanes.Program
}

// plainForm solves for nothing.
func (m *model) plainForm() *form {
	f := &form{model: m, offset: m.root, searched: m.every()}
	f.compile()
	return f
}

// separatedForm solves for as many parameters as it can.
func (m *model) separatedForm(phases []*phase) *form {
	linear := m.linearParameters()
	f := &form{model: m, offset: m.with(m.root, linear, m.Zero), searched: m.every() &^ linear}
	for j := range linear.all() {
		f.addTerm(j, phases)
	}
	f.compile()
	return f
}

// linearParameters picks parameters in which the model is jointly linear. Where two exclude each
// other, as in a·(x + b), it takes the outer one, since that sets the scale of more of the model.
func (m *model) linearParameters() (linear set) {
	order := slices.Collect(m.every().all())
	left := make([]int, len(order))
	for j := range left {
		left[j] = m.about(m.with(m.root, only(j), m.Zero)).parameters.size()
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(left[i], left[j]) })
	for _, j := range order {
		if m.isLinear(m.root, linear|only(j)) {
			linear |= only(j)
		}
	}
	return linear
}

func (f *form) addTerm(j int, phases []*phase) {
	term := f.Derivative(f.root, lanes.Node(j))
	for _, p := range phases {
		if inPhase, quadrature, ok := p.split(f.model, j, term); ok && f.searched.has(p.parameter) {
			f.waves = append(f.waves, wave{phase: p, amplitude: j, place: len(f.basis)})
			f.basis, f.solved = append(f.basis, inPhase, quadrature), append(f.solved, j, p.parameter)
			f.searched &^= only(p.parameter)
			return
		}
	}
	f.basis, f.solved = append(f.basis, term), append(f.solved, j)
}

func (f *form) compile() {
	var outputs []lanes.Node
	for _, term := range f.basis {
		outputs = append(outputs, f.Times(f.weight(), term))
	}
	target := f.Times(f.weight(), f.Minus(f.response(), f.offset))
	f.values = f.Compile(append(outputs, target))
	for j := range f.searched.all() {
		outputs = append(outputs, f.Times(f.weight(), f.Derivative(f.root, lanes.Node(j))))
	}
	f.slopes = f.Compile(append(outputs, target))
}

// components returns the searched parameters of each term of the model, such as a peak's position and width.
func (f *form) components() []set {
	var sets []set
	nodes := slices.Clone(f.basis)
	for _, t := range f.terms(f.offset) {
		nodes = append(nodes, t.node)
	}
	for _, n := range nodes {
		if s := f.about(n).parameters & f.searched; s != 0 && !slices.Contains(sets, s) {
			sets = append(sets, s)
		}
	}
	return sets
}
