// Package distinct stands between a method and the objective, and sees that each
// evaluation is of a new point. It answers for points that it has seen, fills
// batches up to the size that the user asked for, and notices when no point is left.
package distinct

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

const (
	// Points repeat when clamping, rounding or convergence leaves few to choose from. With more
	// continuous variables and a larger budget than these, under 2% do, and looking costs more.
	fewVariables, smallBudget = 12, 1000
	// continuousEntries keeps the record in the processor's cache. Continuous points repeat soon or never.
	continuousEntries = 1 << 12
	// integerEntries is for integers, which repeat after longer.
	integerEntries = 1 << 15
	// A space that the budget can exhaust is recorded whole, up to maxEntries points or maxValues values.
	maxEntries, maxValues = 1 << 20, 1 << 23
	// mostRepeats is how many known points a method may propose for each new one before
	// others are evaluated. It bounds the time spent between evaluations.
	mostRepeats = 4
	// graceRepeats lets a method run through that many before the ratio counts.
	graceRepeats = 256
)

// Method is a method whose batches hold new points only.
type Method struct {
	inner    search.Method
	space    *search.Space
	minBatch int
	filler   filler

	// recording is set if points are looked up at all, and records if they are in a new run.
	recording, records bool
	record             record
	// limit is the number of points past which the record starts afresh.
	limit int
	// repeats counts the known points proposed, less mostRepeats for each evaluation.
	repeats int

	// pending is the method's own batch if whole is set, and otherwise lies in room:
	// first the method's new points, which own counts, then the filling.
	pending, room soa.Matrix
	whole         bool
	own           int
	// proposed and evaluated hold the record's entry for each row of the method's batch, and of pending.
	proposed, evaluated []int32
	// first is the first row of the method's batch that is new.
	first   int
	outcome search.Outcome
	told    search.Outcome
	unseen  search.Report
}

// Config describes a run.
type Config struct {
	// Budget is 0 if there is none. Known is the number of points that were evaluated before it.
	Budget, Known, MinBatch int
	// Lazy allocates as the run goes.
	Lazy bool
	// Saved is set if there are checkpoints, which may hold a record from a run with a smaller budget.
	Saved bool
}

// New wraps a method, if that can change anything.
func New(inner search.Method, space *search.Space, config Config) search.Method {
	m := &Method{inner: inner, space: space, minBatch: config.MinBatch, filler: newFiller(space)}
	free, budget := space.ContinuousCount(), config.Budget
	m.records = len(space.Integers) > 0 || free <= fewVariables || budget > 0 && budget/free <= smallBudget || config.Known > 0
	if !m.records && config.MinBatch <= 1 && !config.Saved {
		return inner
	}
	m.reserve()
	if budget == 0 {
		budget = math.MaxInt
	}
	entries := continuousEntries
	if m.filler.points-config.Known <= budget && m.filler.points <= maxEntries {
		entries = maxEntries
	} else if len(space.Integers) > 0 {
		entries = integerEntries
	}
	m.limit = config.Known + min(entries, budget, m.filler.points, maxValues/(2+soa.Pad(space.Constraints.Count())))
	m.record = newRecord(space)
	if !config.Lazy {
		m.reserveRoom()
	}
	if m.records && !config.Lazy {
		m.record.reserve(m.limit + m.MaxBatch())
	}
	return m
}

func (m *Method) reserve() {
	if rows := m.MaxBatch(); rows > len(m.proposed) {
		m.proposed, m.evaluated = make([]int32, rows), make([]int32, rows)
	}
}

// reserveRoom is for a batch that is not the method's own.
func (m *Method) reserveRoom() {
	if rows := len(m.proposed); rows > len(m.outcome.F) {
		m.room, m.outcome = soa.NewMatrix(rows, m.space.Dim), search.NewOutcome(rows, m.space.Constraints.Count())
	}
}

// MaxBatch implements [search.Method].
func (m *Method) MaxBatch() int { return search.RoundUp(m.inner.MaxBatch(), m.minBatch) }

// Pending implements [search.Method].
func (m *Method) Pending() *soa.Matrix { return &m.pending }

// Finder implements [search.Method].
func (m *Method) Finder(row int) search.Group {
	if row >= m.own {
		return search.Random
	}
	return m.inner.Finder(m.first)
}

// NeedsResiduals implements [search.Method].
func (m *Method) NeedsResiduals() bool { return m.inner.NeedsResiduals() }

// Hear implements [search.Method].
func (m *Method) Hear(x []float64, outcome *search.Outcome) {
	if m.inner.Hear(x, outcome); !m.recording {
		return
	}
	m.record.reserve(len(m.record.keys) + 1)
	if entry, fresh := m.record.enter(m.record.key(x)); fresh {
		m.record.values.SetRow(int(entry), outcome, 0)
	}
}

// Start implements [search.Method].
func (m *Method) Start(seed uint64, points soa.Matrix, outcome *search.Outcome) error {
	m.record.clear()
	m.filler.start(seed)
	m.repeats, m.recording = 0, m.records
	known := min(points.Rows, m.limit) * search.Bit(m.recording)
	m.record.reserve(known)
	for i := range known {
		entry, _ := m.record.enter(m.record.key(points.Row(i)))
		m.record.values.SetRow(int(entry), outcome, i)
	}
	err := m.inner.Start(seed, points, outcome)
	if err == nil {
		m.plan(outcome.Evals, &m.unseen)
	}
	return err
}

// Advance implements [search.Method].
func (m *Method) Advance(outcome *search.Outcome, report *search.Report) {
	if m.recording {
		m.keep(outcome)
	}
	if m.whole {
		m.inner.Advance(outcome, report)
	} else {
		group := m.inner.Finder(m.first)
		m.tell(outcome, report)
		report.Sizes = [search.Groups]int{search.Random: m.pending.Rows - m.own}
		report.Sizes[group] += m.own
	}
	m.plan(outcome.Evals, report)
}

func (m *Method) keep(outcome *search.Outcome) {
	m.repeats = max(m.repeats-mostRepeats*len(outcome.F), 0)
	values := &m.record.values
	for i, f := range outcome.F {
		values.F[m.evaluated[i]] = f
	}
	for i := range outcome.Violation {
		values.SetRow(int(m.evaluated[i]), outcome, i)
	}
}

// tell shows the method the outcome of its own batch.
func (m *Method) tell(outcome *search.Outcome, report *search.Report) {
	rows := m.inner.Pending().Rows
	if m.recording && !m.inner.NeedsResiduals() {
		for i, entry := range m.proposed[:rows] {
			m.outcome.SetRow(i, &m.record.values, int(entry))
		}
		m.told.View(&m.outcome, 0, rows)
	} else {
		m.told.View(outcome, 0, rows)
	}
	m.told.Evals = outcome.Evals
	m.inner.Advance(&m.told, report)
}

// plan prepares the pending batch, and answers any of the method's that hold nothing new.
func (m *Method) plan(evals int, report *search.Report) {
	for {
		if m.sift(); m.own > 0 || m.repeats > graceRepeats {
			break
		}
		m.unseen, m.told.Evals = search.Report{}, evals
		m.tell(&m.told, &m.unseen)
		report.Reset = report.Reset || m.unseen.Reset
	}
	wanted := m.own
	if m.repeats > graceRepeats {
		wanted = max(wanted, min((m.repeats-graceRepeats)/mostRepeats+1, m.inner.Pending().Rows))
	}
	if wanted = search.RoundUp(wanted, m.minBatch); wanted > m.own {
		if m.reserveRoom(); m.whole {
			copy(m.room.Data, m.pending.Data)
			m.whole = false
		}
		m.fill(wanted)
	}
}

// sift makes the new points of the method's batch the pending ones.
func (m *Method) sift() {
	x, r := m.inner.Pending(), &m.record
	m.pending, m.whole, m.own, m.first = *x, true, x.Rows, 0
	rows := search.RoundUp(x.Rows, m.minBatch)
	if rows > len(m.proposed) {
		m.reserve()
	}
	if !m.recording {
		return
	}
	if len(r.keys) > m.limit {
		r.clear()
	}
	r.reserve(len(r.keys) + rows)
	before, stride := len(r.keys), x.Stride()
	for i := range x.Rows {
		m.proposed[i], _ = r.enter(r.key(x.Data[i*stride:]))
		m.evaluated[i] = int32(before + i)
	}
	if len(r.keys)-before == x.Rows {
		return
	}
	if m.inner.NeedsResiduals() {
		// The record has none.
		copy(m.evaluated, m.proposed[:x.Rows])
		return
	}
	m.own = len(r.keys) - before
	m.reserveRoom()
	m.pending, m.whole, m.repeats = m.room.Slice(0, m.own), false, m.repeats+x.Rows-m.own
	row := 0
	for i, entry := range m.proposed[:x.Rows] {
		if int(entry) == before+row {
			if copy(m.room.PaddedRow(row), x.PaddedRow(i)); row == 0 {
				m.first = i
			}
			row++
		}
	}
}

// fill adds new points to the pending batch, up to that many rows if there are enough.
func (m *Method) fill(rows int) {
	r, row := &m.record, m.own
	for failures := 0; row < rows && len(r.keys) < m.filler.points; {
		x := m.room.Row(row)
		listed := m.filler.next(x, failures)
		if m.recording {
			var fresh bool
			// A box may be too narrow to hold more numbers, and then a point has to repeat.
			if m.evaluated[row], fresh = r.enter(r.key(x)); !fresh && (listed || failures < maxDraws) {
				failures++
				continue
			}
		}
		row, failures = row+1, 0
	}
	m.pending = m.room.Slice(0, row)
}

// Visit implements [search.Method].
func (m *Method) Visit(c *snapshot.Codec) {
	if m.inner.Visit(c); c.Failed() {
		return
	}
	if c.Reading() {
		m.reserve()
		m.reserveRoom()
	}
	if !c.Optional("known points", 1, true, m.visit) {
		m.adopt()
	}
}

func (m *Method) visit(c *snapshot.Codec) {
	x, recording := m.inner.Pending(), m.recording
	c.Bool(&recording, &m.whole)
	c.Count(&m.repeats)
	m.filler.visit(c)
	if m.whole {
		m.pending = *x
	} else {
		c.Rows(&m.pending, &m.room)
	}
	c.Int(&m.own, 0, min(m.pending.Rows, x.Rows))
	c.Int(&m.first, 0, x.Rows-1)
	if m.pending.Rows > len(m.evaluated) || (!recording || m.inner.NeedsResiduals()) && m.own != x.Rows {
		c.Fail(errMisfit)
		return
	}
	if m.recording = recording; recording {
		m.record.visit(c)
		c.Indices(m.proposed[:x.Rows], len(m.record.keys))
		c.Indices(m.evaluated[:m.pending.Rows], len(m.record.keys))
	}
}

// adopt takes the batch of a checkpoint without a record as it is, because some of its values may be known.
func (m *Method) adopt() {
	x := m.inner.Pending()
	m.pending, m.whole, m.own, m.first, m.repeats = *x, true, x.Rows, 0, 0
	if !m.recording {
		return
	}
	m.record.clear()
	m.record.reserve(x.Rows + 1) // with one for Know
	for i := range x.Rows {
		m.evaluated[i], _ = m.record.enter(m.record.key(x.Row(i)))
		m.proposed[i] = m.evaluated[i]
	}
}

// Know records a point that was evaluated before a checkpoint without a record.
func (m *Method) Know(p *search.Point) {
	if !m.recording {
		return
	}
	values := &m.record.values
	if entry, fresh := m.record.enter(m.record.key(p.X)); fresh {
		if values.F[entry] = p.Score.F; m.space.Constrained {
			values.Violation[entry] = p.Score.Violation
			search.Forget(values.ConstraintsAt(int(entry)))
		}
	}
}
