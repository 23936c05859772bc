package paper

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

// smallestSigma ends the decay of σ long after it has stopped moving anything,
// and before it becomes a subnormal number. The paper has no such floor.
const smallestSigma = 0x1p-200

// Update is Algorithm 2: each group moves in its own way, and the leader stays.
func (m *Main) Update(report *search.Report) {
	randoms, globals, locals := m.groups()
	m.random.Draw(m.space.Box, &m.X, randoms)
	m.moveGlobals(globals, report)
	m.moveLocals(locals, report)
	report.Sizes[search.Random], report.Sizes[search.Global] = len(randoms), len(globals)
	report.Sizes[search.Local], report.Sizes[search.Leader] = len(locals), 1
}

// groups fills one list with globals from its front and with locals from its back.
// Random individuals are rare after a transformation.
func (m *Main) groups() (randoms, globals, locals []int32) {
	randoms = m.lists[0][:0]
	list := m.lists[1]
	front, back := 0, len(list)-1
	for i, role := range m.roles {
		if role == search.Random {
			randoms = append(randoms, int32(i))
			continue
		}
		list[front], list[back] = int32(i), int32(i)
		front += search.Bit(role == search.Global)
		back -= search.Bit(role == search.Local)
	}
	return randoms, list[:front], list[back+1:]
}

// moveGlobals is Eq. 3 and 4, with one r for each individual.
func (m *Main) moveGlobals(rows []int32, report *search.Report) {
	m.space.Box.GlobalStep(m.X, m.steps, rows, m.random.Uniforms(len(rows)), m.best.X, m.rules.Inertia)
	if m.rules.MeasureSteps {
		report.Steps[search.Global] = m.meanStep(rows, func(_, i, j int) float64 { return m.steps.Row(i)[j] })
	}
}

// moveLocals is Eq. 5 to 7.
func (m *Main) moveLocals(rows []int32, report *search.Report) {
	var draws []float64
	if m.rules.PerCoordinate {
		m.random.Normals(m.normals.Slice(0, len(rows)).Data)
		draws = m.ones[:len(rows)]
	} else {
		draws = m.random.Deviates(len(rows))
	}
	factors, sigmas, decay := m.factors[:len(rows)], m.sigma, m.rules.Decay
	for k, i := range rows {
		sigma := sigmas[i]
		if sigma > smallestSigma {
			sigma *= decay
		}
		sigmas[i], factors[k] = sigma, sigma*draws[k]
	}
	if m.rules.MeasureSteps {
		report.Steps[search.Local] = m.meanStep(rows, m.localStep)
	}
	if m.rules.PerCoordinate {
		m.space.Box.LocalStepEach(m.X, rows, factors, m.normals)
	} else {
		m.space.Box.LocalStep(m.X, rows, factors)
	}
}

// localStep is the step that the kth local, individual i, is about to take in coordinate j.
func (m *Main) localStep(k, i, j int) float64 {
	step := m.factors[k] * m.X.Row(i)[j]
	if m.rules.PerCoordinate {
		step *= m.normals.Row(k)[j]
	}
	return step
}

// meanStep is Eq. 15 and 16.
func (m *Main) meanStep(rows []int32, step func(k, i, j int) float64) float64 {
	var sum float64
	for k, i := range rows {
		for j := range m.X.Cols {
			sum += math.Abs(step(k, int(i), j))
		}
	}
	return sum / float64(max(len(rows)*m.X.Cols, 1))
}
