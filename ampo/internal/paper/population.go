// Package paper is AMPO as published. Equation and algorithm numbers are the paper's.
package paper

import (
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// MinMain is the smallest main population: a leader and one other.
const MinMain = 2

// Rules are the parameters of the main population.
type Rules struct {
	// The probabilities that the leader, or a local individual, makes its partner local. Both are published as 0.8.
	LeaderToLocal, LocalToLocal float64
	// Decay is γ, which shrinks a local σ, and Inertia is w, which carries a global step over. They are published as 0.9 and 0.1.
	Decay, Inertia float64
	// PerCoordinate draws Eq. 6's z for each coordinate. The published results need one z for each individual.
	PerCoordinate bool
	// MeasureSteps reports the mean steps of Eq. 15 and 16.
	MeasureSteps bool
}

// Published holds the values in section III-B of the paper.
var Published = Rules{LeaderToLocal: 0.8, LocalToLocal: 0.8, Decay: 0.9, Inertia: 0.1}

// Main is the main population: the random, global and local groups and the leader.
type Main struct {
	rules  Rules
	space  *search.Space
	random *search.Source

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
	settled bool    // no random individual was left to transform
	lists   [6][]int32
	factors []float64
	// normals and ones serve a local step that draws for each coordinate.
	normals soa.Matrix
	ones    []float64
}

// NewMain returns a population that lives in the rows of x and draws from its owner's source.
func NewMain(space *search.Space, random *search.Source, x soa.Matrix, rules Rules) *Main {
	m := &Main{
		rules: rules, space: space, random: random,
		X: x, steps: soa.NewMatrix(x.Rows, x.Cols), sigma: make([]float64, x.Rows), roles: make([]search.Group, x.Rows),
		best: search.NewPoint(x.Cols), sorter: kernels.NewSorter(x.Rows), order: make([]int32, x.Rows),
		factors: make([]float64, x.Rows),
	}
	for i := range m.lists {
		m.lists[i] = make([]int32, x.Rows)
	}
	if rules.PerCoordinate {
		m.normals, m.ones = soa.NewMatrix(x.Rows, x.Cols), slices.Repeat([]float64{1}, x.Rows)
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
	m.random.Initialize(m.space.Box, &m.X, &m.steps, rows)
	sigma := m.sigma
	for k, u := range m.random.Uniforms(len(rows)) {
		sigma[rows[k]] = 0.1 + float64(0.9*u)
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
