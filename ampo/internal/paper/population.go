// Package paper is AMPO as published. Equation and algorithm numbers are the paper's.
package paper

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// MinMain is the smallest main population: a leader and one other.
const MinMain = 2

// Rules are the parameters of the main population.
type Rules struct {
	LeaderToLocal, LocalToLocal float64
	Decay, Inertia              float64
	PerCoordinate               bool
	MeasureSteps                bool
}

// Main is the main population: the random, global and local groups and the leader.
type Main struct {
	rules   Rules
	space   *search.Space
	stepBox *kernels.Box
	random  *search.Source

	// X holds the positions.
	X      soa.Matrix
	steps  soa.Matrix
	sigma  []float64
	roles  []search.Group
	leader int // -1 before the first selection
	best   search.Point

	// The rest lives for one iteration.
	sorter  *kernels.Sorter
	order   []int32 // best first
	randoms int
	lists   [6][]int32
	factors []float64
	normals soa.Matrix
}

// NewMain returns a population that lives in the rows of x and draws from its owner's source.
func NewMain(space *search.Space, random *search.Source, x soa.Matrix, rules Rules) *Main {
	lower, upper := make([]float64, space.Dim), make([]float64, space.Dim)
	for j := range lower {
		lower[j], upper[j] = space.Lower[j]/10, space.Upper[j]/10
	}
	m := &Main{
		rules: rules, space: space, stepBox: kernels.NewBox(lower, upper), random: random,
		X: x, steps: soa.NewMatrix(x.Rows, x.Cols), sigma: make([]float64, x.Rows), roles: make([]search.Group, x.Rows),
		best: search.NewPoint(x.Cols), sorter: kernels.NewSorter(x.Rows), order: make([]int32, x.Rows),
		factors: make([]float64, x.Rows),
	}
	for i := range m.lists {
		m.lists[i] = make([]int32, x.Rows)
	}
	if rules.PerCoordinate {
		m.normals = soa.NewMatrix(x.Rows, x.Cols)
	}
	return m
}

// Start is Algorithm 1: everyone begins as a random individual.
func (m *Main) Start() {
	for i := range m.order {
		m.order[i], m.roles[i] = int32(i), search.Random
	}
	m.initialize(m.order)
	m.leader, m.best.Score = -1, search.Worst
}

// initialize draws positions, steps and σ by Eq. 11 to 13.
func (m *Main) initialize(rows []int32) {
	m.random.Draw(m.space.Box, m.X, rows)
	m.random.Draw(m.stepBox, m.steps, rows)
	for _, i := range rows {
		m.sigma[i] = 0.1 + float64(0.9*m.random.Uniform())
	}
}

// Role is the group of an individual.
func (m *Main) Role(row int) search.Group { return m.roles[row] }

// Visit saves or restores m.
func (m *Main) Visit(c *snapshot.Codec) {
	c.Matrix(m.X, m.steps)
	c.Floats(m.sigma)
	c.Int(&m.leader, -1, len(m.roles)-1)
	for i := range m.roles {
		role, least, most := int(m.roles[i]), search.Random, search.Local
		if i == m.leader {
			least, most = search.Leader, search.Leader
		}
		c.Int(&role, int(least), int(most))
		m.roles[i] = search.Group(role)
	}
	m.best.Visit(c)
}
