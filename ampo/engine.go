package ampo

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/ampo-go/ampo/ampo/internal/history"
	"github.com/ampo-go/ampo/ampo/internal/interleave"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// engine is a run without its evaluations: a batch is pending, somebody fills in
// its ledger, and advance moves on. Solver and AskTell both drive it.
type engine struct {
	problem Problem
	options Options
	budget  int // 0 for none
	space   *search.Space
	method  search.Method
	// lanes is the method again if it serves Options.InFlight, and else nil.
	lanes *interleave.Method
	// next is the method's pending batch.
	next   *soa.Matrix
	starts startPoints
	known  knownPoints
	// spareFor is the shape of the earlier solve that left the method, if one did.
	spareFor shape

	// searching is false while the start points are the pending batch.
	searching         bool
	evals, iterations int
	improvedAt        int
	best              search.Point
	ledger            ledger
	clock             clock
	saves             checkpointer
	tolerance         toleranceCheck
	failures          failureTally
	journal           *history.Journal
	historyFailed     atomic.Bool
	// cut is the size of the last batch, once the budget has cut it short. savedBudget is that of the checkpoint.
	cut, savedBudget int
	// idle holds the jobs that are not out. landed is set once one has come back, which may be long before it is counted.
	idle   []*job
	landed bool
	// endsBy is the number of evaluations past which none is needed: the budget, or up to one that is known to end the run.
	endsBy int

	halted    bool // by the observer
	lastBatch soa.Matrix
	outcome   search.Outcome
	report    search.Report
	progress  Progress
	groups    [search.Groups]GroupProgress
}

func (e *engine) init(p Problem, o Options, lazy bool) error {
	if _, err := kernels.Backend(); err != nil {
		return invalid("%v", err)
	}
	if err := p.validate(); err != nil {
		return err
	}
	if err := o.validate(); err != nil {
		return err
	}
	p.Lower, p.Upper, p.Integer = slices.Clone(p.Lower), slices.Clone(p.Upper), slices.Clone(p.Integer)
	p.Constraints, p.Equalities, p.Log = slices.Clone(p.Constraints), slices.Clone(p.Equalities), slices.Clone(p.Log)
	if p.EqualityTolerance == 0 {
		p.EqualityTolerance = 1e-4
	}
	if o.Target != nil {
		o.Target = new(*o.Target)
	}
	if o.Params != nil {
		o.Params = new(*o.Params)
	}
	if o.Workers == 0 {
		o.Workers = o.InFlight
	}
	var err error
	if e.known, err = newKnownPoints(&p, o.Known, o.NegateHistory); err != nil {
		return err
	}
	e.problem, e.options, e.budget = p, o, o.MaxEvals
	if o.MaxEvals == 0 && o.TimeLimit == 0 {
		e.budget = evalsPerDim * len(p.Lower)
	}
	if e.spareFor.dim > 0 && e.spareFor == e.shape() {
		e.space.Move(p.Lower, p.Upper)
		e.space.Constrain(p.constraints())
	} else {
		e.ledger, e.space = ledger{}, search.NewProblemSpace(p.Lower, p.Upper, p.Integer, p.constraints())
		e.space.Residuals = p.ResidualCount
		if err := e.buildMethod(lazy); err != nil {
			return err
		}
	}
	e.next = e.method.Pending()
	e.best, e.tolerance = search.NewPoint(e.space.Dim), newToleranceCheck(e.space)
	if err := e.validateCheckpoint(); err != nil {
		return err
	}
	return e.setStart(o.Start)
}

func (e *engine) setStart(points [][]float64) error {
	if err := e.problem.validateStart(points); err != nil {
		return err
	}
	rows := max(len(points), e.method.MaxBatch())
	if err := checkBatchSize("points in a batch", rows, max(e.space.Constraints.Inequalities, e.space.Constraints.Equalities)); err != nil {
		return err
	}
	e.starts.set(e.space, e.known.without(points), &e.known)
	e.ledger.reserve(rows, e.space.Constraints.Count())
	return nil
}

// begin starts the clock and the counters, and resumes from a checkpoint if there is one.
func (e *engine) begin() error {
	e.clock.start(e.options.TimeLimit)
	e.evals, e.iterations, e.improvedAt, e.best.Score = 0, 0, 0, search.Worst
	e.halted, e.searching, e.landed, e.saves, e.cut = false, false, false, checkpointer{}, 0
	e.endsBy = cmp.Or(e.budget, math.MaxInt)
	e.failures.reset()
	if best := e.known.best; best >= 0 {
		e.best.Set(e.known.x.PaddedRow(best), e.known.outcome.Score(best))
	}
	e.ledger.clear(len(e.ledger.done))
	e.tolerance.reset()
	if e.starts.x.Rows == 0 {
		e.outcome = search.Outcome{}
		if err := e.startSearch(); err != nil {
			return err
		}
	}
	return e.openFiles()
}

func (e *engine) startSearch() error {
	points, outcome := e.starts.bestFirst(&e.outcome, e.space.Constrained)
	err := e.method.Start(e.known.reseed(e.options.Seed), points, outcome)
	e.searching = err == nil
	e.ledger.reserve(e.method.MaxBatch(), e.space.Constraints.Count())
	return err
}

// proposed is the whole pending batch, which may go past the budget.
func (e *engine) proposed() *soa.Matrix {
	if e.searching {
		return e.next
	}
	return &e.starts.x
}

// pending is the part of the batch that the budget pays for.
func (e *engine) pending() *soa.Matrix {
	x := e.proposed()
	if e.budget > 0 && x.Rows > e.budget-e.evals {
		e.lastBatch = x.Slice(0, e.budget-e.evals)
		return &e.lastBatch
	}
	return x
}

func (e *engine) needsResiduals() bool {
	return e.space.Residuals > 0 && e.searching && e.method.NeedsResiduals()
}

// stopReason is empty while the run goes on.
func (e *engine) stopReason() StopReason {
	switch o, enough := &e.options, e.isEnough(e.best.Score); {
	case enough != "":
		return enough
	case e.halted:
		return Stopped
	case e.searching && e.next.Rows == 0:
		return Exhausted
	case e.budget > 0 && e.evals >= e.budget, e.evals > math.MaxInt-maxBatch:
		return BudgetSpent
	case o.StallEvals > 0 && e.evals-e.improvedAt >= o.StallEvals:
		return Stalled
	case (e.evals > 0 || e.landed) && e.clock.expired():
		return TimeUp
	}
	return ""
}

// isEnough returns the reason for which a point with that score ends the run, if it does.
func (e *engine) isEnough(score search.Score) StopReason {
	switch target := e.options.Target; {
	case score.Violation != 0 || score.F > math.MaxFloat64:
	case score.F < -math.MaxFloat64:
		return Unbounded
	case target != nil && score.F <= *target:
		return TargetReached
	}
	return ""
}

func (e *engine) found() bool { return e.best.Score.F <= math.MaxFloat64 }

// advance completes an iteration whose batch x has been evaluated in full.
func (e *engine) advance(x *soa.Matrix) error {
	row := e.absorb(x, x.Rows)
	e.iterations++
	finder := search.Leader
	if row >= 0 && e.searching && e.options.Observer != nil {
		finder = e.method.Finder(row)
	}
	e.report = search.Report{}
	// A group's code may panic halfway through a step, which must not be saved.
	e.saves.torn = true
	switch {
	case x.Rows < e.proposed().Rows:
		e.cut = x.Rows // and no other batch follows
	case e.searching:
		if e.method.Advance(&e.outcome, &e.report); e.next.Rows > len(e.ledger.F) {
			e.ledger.reserve(e.method.MaxBatch(), e.space.Constraints.Count())
		}
	default:
		if err := e.startSearch(); err != nil {
			return err
		}
	}
	e.saves.torn = false
	if e.report.Lenient {
		e.improvedAt = e.evals
	}
	if e.saves.restored {
		e.space.Box.Clamp(*e.proposed())
	}
	if e.options.Observer != nil {
		e.observe(row >= 0, finder)
	}
	e.saveIfDue()
	if e.journal != nil || e.options.SkipFailures {
		return e.checkRecords()
	}
	return nil
}

// absorb counts the evaluations of x and keeps its best point. It returns that
// point's row if it is the best so far, or else -1.
func (e *engine) absorb(x *soa.Matrix, evaluated int) int {
	e.outcome.View(&e.ledger.Outcome, 0, x.Rows)
	e.outcome.Evals = e.evals + evaluated
	row := settle(&e.outcome, e.best.Score)
	if !e.tolerance.over && evaluated > 0 {
		e.tolerance.observe(e.space, x, &e.outcome, e.ledger.done)
	}
	e.ledger.clear(x.Rows)
	if row >= 0 {
		e.best.Set(x.PaddedRow(row), e.outcome.Score(row))
		e.space.Round(e.best.X)
		e.improvedAt = e.evals + min(row+1, evaluated)
	}
	e.evals += evaluated
	return row
}

// salvage absorbs what was evaluated of a batch that will not be finished.
func (e *engine) salvage(reason StopReason) {
	x := e.pending()
	e.absorb(x, e.ledger.blankUnfinished(x.Rows))
	if e.interleaving() && reason.cutsShort() {
		e.countAhead(&e.best, &e.evals, &e.failures.count)
	}
}

func (e *engine) observe(improved bool, finder search.Group) {
	for i := range e.groups {
		e.groups[i] = GroupProgress{Size: e.report.Sizes[i], Step: e.report.Steps[i]}
	}
	best := e.bestResult()
	e.progress = Progress{
		Iteration: e.iterations, Evals: e.evals, MaxEvals: e.budget, X: best.X, F: best.F, Feasible: best.Feasible,
		Improved: improved, Finder: Group(finder), Reset: e.report.Reset, Groups: e.groups[:],
	}
	e.halted = e.options.Observer(&e.progress)
}

func (e *engine) bestResult() Result {
	r := Result{F: math.NaN(), Evals: e.evals, Iterations: e.iterations, Failures: e.failures.count}
	e.setBest(&r, &e.best)
	return r
}

func (e *engine) setBest(r *Result, best *search.Point) {
	if score := best.Score; score.F <= math.MaxFloat64 {
		r.X, r.F, r.Feasible, r.Violation = best.X[:e.space.Dim:e.space.Dim], score.F, score.Violation == 0, score.Violation
	}
}

// result is the end of a run that stopped for this reason, with this error.
func (e *engine) result(reason StopReason, err error) (Result, error) {
	r := e.bestResult()
	r.Reason, r.Elapsed, r.Warnings = reason, e.clock.elapsed(), e.tolerance.findings(e.problem.EqualityTolerance)
	if e.saves.warning != "" {
		r.Warnings = append(slices.Clip(r.Warnings), e.saves.warning)
	}
	if err == nil && reason != "" && (!e.found() || e.allFailed()) {
		err = e.noValue()
	}
	return r, err
}
