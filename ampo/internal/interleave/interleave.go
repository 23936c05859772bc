// Package interleave runs several methods side by side, each in a lane, so that
// many evaluations can be under way although each method waits for its own batch.
//
// Evaluations are numbered round the lanes: with K of them, lane k has k, k + K, k + 2K and so on.
// They may be made in any order within a window of numbers, and are counted in order. A lane hears of the
// others' points only once those have left the window. So no point depends on when any value arrived.
package interleave

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/internal/splitmix"
	"github.com/ampo-go/ampo/soa"
)

// Method is the lanes as one method, whose pending batch is the next point to be counted.
// [Method.Take] and [Method.Put] work ahead of it.
type Method struct {
	space *search.Space
	build Builder
	// planned is the layout of a new run. A restored one keeps its own.
	planned, layout Layout
	lanes           []lane

	// log has an entry for each number from oldest on. It is nil until its point is first wanted.
	log             []*entry
	oldest, counted int

	pending soa.Matrix
	outcome search.Outcome
}

// Builder returns the method of one lane.
type Builder func(lane int, layout Layout) search.Method

type lane struct {
	search.Method
	// evals counts its evaluations before its pending batch, and heard is the first number that it has not heard of.
	evals, heard int
	lenient      bool
}

// entry is one evaluation.
type entry struct {
	x soa.Matrix
	// values has residuals only while its lane has a use for them.
	values                     search.Outcome
	group                      search.Group
	out, done, failed, lenient bool
}

// New returns the method.
func New(space *search.Space, layout Layout, build Builder) *Method {
	m := &Method{space: space, build: build, planned: layout}
	m.lay(layout)
	return m
}

func (m *Method) lay(layout Layout) {
	if layout == m.layout {
		return
	}
	m.layout, m.lanes = layout, make([]lane, layout.Lanes)
	for k := range m.lanes {
		m.lanes[k].Method = m.build(k, layout)
	}
}

// Start implements [search.Method].
func (m *Method) Start(seed uint64, points soa.Matrix, outcome *search.Outcome) error {
	m.lay(m.planned)
	m.log, m.oldest, m.counted = nil, 0, 0
	starts, laneSeed := *outcome, seed
	starts.Evals = 0
	for k := range m.lanes {
		m.lanes[k] = lane{Method: m.lanes[k].Method}
		if err := m.lanes[k].Start(laneSeed, points, &starts); err != nil {
			return err
		}
		laneSeed = splitmix.Next(&seed)
	}
	m.present()
	return nil
}

// Pending implements [search.Method].
func (m *Method) Pending() *soa.Matrix { return &m.pending }

// MaxBatch implements [search.Method].
func (*Method) MaxBatch() int { return 1 }

// Finder implements [search.Method].
func (m *Method) Finder(int) search.Group { return m.at(m.counted).group }

// NeedsResiduals implements [search.Method].
func (m *Method) NeedsResiduals() bool { return m.laneOf(m.counted).NeedsResiduals() }

// Hear implements [search.Method]. Lanes hear only of each other.
func (*Method) Hear([]float64, *search.Outcome) {}

// Advance implements [search.Method].
func (m *Method) Advance(outcome *search.Outcome, report *search.Report) {
	e := m.at(m.counted)
	if !e.done {
		m.Put(0, outcome, false)
	}
	report.Sizes[e.group], report.Lenient = 1, e.lenient
	m.counted++
	m.advanceLanes()
	m.present()
}

// Take hands out the first point that is neither out nor done, if there is one among the next so many.
// ahead is how far it comes after the pending point.
func (m *Method) Take(among int) (x []float64, ahead int, needsResiduals bool) {
	for ahead := range min(among, m.layout.Window) {
		if e := m.propose(m.counted + ahead); e != nil && !e.out && !e.done {
			e.out = true
			return e.x.Data, ahead, m.laneOf(m.counted + ahead).NeedsResiduals()
		}
	}
	return nil, 0, false
}

// Put takes the outcome of a point that was handed out, which is now that far ahead.
func (m *Method) Put(ahead int, outcome *search.Outcome, failed bool) {
	number := m.counted + ahead
	e := m.at(number)
	e.values.SetRow(0, outcome, 0)
	if m.laneOf(number).NeedsResiduals() {
		e.values.Residuals = soa.NewMatrix(1, m.space.Residuals)
		copy(e.values.Residuals.Row(0), outcome.Residuals.Row(0))
	}
	e.done, e.failed = true, failed
	m.advanceLanes()
}

// Window is how far ahead a point may be.
func (m *Method) Window() int { return m.layout.Window }

// Done returns the point that is that far ahead, with its outcome, which is nil if it is not in yet.
func (m *Method) Done(ahead int) (x []float64, outcome *search.Outcome, failed bool) {
	if e := m.at(m.counted + ahead); e != nil && e.done {
		return e.x.Data, &e.values, e.failed
	}
	return nil, nil, false
}

func (m *Method) laneOf(number int) *lane { return &m.lanes[number%len(m.lanes)] }

// number is that of a row of a lane's pending batch.
func (m *Method) number(k, row int) int { return (m.lanes[k].evals+row)*len(m.lanes) + k }

func (m *Method) at(number int) *entry {
	if number-m.oldest < len(m.log) {
		return m.log[number-m.oldest]
	}
	return nil
}

func (m *Method) newEntry() *entry {
	return &entry{x: soa.NewMatrix(1, m.space.Dim), values: search.NewOutcome(1, m.space.Constraints.Count())}
}

// propose returns the entry of a number, or nil if its lane has not got that far.
func (m *Method) propose(number int) *entry {
	if e := m.at(number); e != nil {
		return e
	}
	l := m.laneOf(number)
	row := number/len(m.lanes) - l.evals
	if row < 0 || row >= l.Pending().Rows {
		return nil
	}
	e := m.newEntry()
	copy(e.x.Data, l.Pending().PaddedRow(row))
	e.group, e.lenient = l.Finder(row), l.lenient
	for number-m.oldest >= len(m.log) {
		m.log = append(m.log, nil)
	}
	m.log[number-m.oldest] = e
	return e
}

// present makes the next point the pending batch. There is none only if its lane knows every point there is.
func (m *Method) present() {
	m.pending = soa.Matrix{Cols: m.space.Dim}
	if e := m.propose(m.counted); e != nil {
		m.pending = e.x
	}
}

// advanceLanes moves on each lane that has its values, and whose next point would lie in the window.
func (m *Method) advanceLanes() {
	needed := m.counted
	for k := range m.lanes {
		l := &m.lanes[k]
		rows := l.Pending().Rows
		if horizon := m.number(k, rows) - m.layout.Window + 1; rows > 0 && horizon <= m.counted && m.isComplete(k, rows) {
			m.tellOthers(k, horizon)
			var report search.Report
			l.Advance(m.gather(k, rows), &report)
			l.evals, l.lenient = l.evals+rows, report.Lenient
		}
		needed = min(needed, l.heard)
	}
	clear(m.log[:needed-m.oldest])
	m.log, m.oldest = m.log[needed-m.oldest:], needed
}

func (m *Method) isComplete(k, rows int) bool {
	for row := rows - 1; row >= 0; row-- {
		if e := m.at(m.number(k, row)); e == nil || !e.done {
			return false
		}
	}
	return true
}

// tellOthers tells lane k of the other lanes' evaluations before the horizon.
func (m *Method) tellOthers(k, horizon int) {
	for l := &m.lanes[k]; l.heard < horizon; l.heard++ {
		if e := m.at(l.heard); l.heard%len(m.lanes) != k {
			l.Hear(e.x.Data, &e.values)
		}
	}
}

// gather returns the outcome of a lane's batch.
func (m *Method) gather(k, rows int) *search.Outcome {
	if rows > len(m.outcome.F) {
		m.outcome = search.NewOutcome(rows, m.space.Constraints.Count())
	}
	outcome := &search.Outcome{Evals: m.lanes[k].evals + rows}
	if outcome.View(&m.outcome, 0, rows); m.lanes[k].NeedsResiduals() {
		outcome.Residuals = soa.NewMatrix(rows, m.space.Residuals)
	}
	for row := range rows {
		values := &m.at(m.number(k, row)).values
		if outcome.SetRow(row, values, 0); outcome.Residuals.Rows > 0 {
			copy(outcome.Residuals.Row(row), values.Residuals.Data)
		}
		values.Residuals = soa.Matrix{}
	}
	return outcome
}
