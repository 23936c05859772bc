package adaptive

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// searcher is one way of looking for better points. It makes one run at a time.
//
// A searcher keeps all that it needs between ask and tell to itself, so several
// may have batches pending, and be told in any order.
type searcher interface {
	// start begins a run and returns the evaluations that it may use, or 0 if it declines the offer.
	start(o offer) (allowance int)
	// ask writes the next batch into the first rows of room and returns it.
	ask(room soa.Matrix) soa.Matrix
	// tell takes the outcome of that batch, with each constraint's value. The leader has already followed it.
	tell(x soa.Matrix, outcome *search.Outcome) status
	// group is what observers are told of the pending batch. It decides nothing.
	group() search.Group
	maxBatch() int
	// visit saves or restores a run. It refuses a pending batch of that many rows if tell could not take it.
	// A run that is paused has none.
	visit(c *snapshot.Codec, pending int)
}

// fitter is a searcher that has a use for the residuals of a least-squares problem.
type fitter interface {
	// needsResiduals reports whether the outcome of the pending batch must have them.
	needsResiduals() bool
}

// offer is what a searcher knows of the schedule when a run could begin. Credits and lengths are in evaluations.
type offer struct {
	// left is what is left of the plan, and credit of this turn's share of it.
	left, credit int
	// runs counts the runs of this turn so far, and last is what the one before took.
	runs, last int
	// note is from the status that ended that run, and succeeded is set if it found a better basin.
	note      int
	succeeded bool
	// round counts the times that every searcher has had its turn.
	round int
	// opening is set during the first turn, when the leader may have come from a single descent.
	opening bool
}

// paysForAnother is false if the credit is much less than the last run took, so that one like it would not finish.
func (o offer) paysForAnother() bool { return o.credit > o.last/3*2 }

// status is what a searcher says of its run after a batch.
type status struct {
	// done ends the run.
	done bool
	// converging asks for more than the allowance, which is granted while the run holds the lead or is catching up.
	converging, catchingUp bool
	// lenient is set while violations are tolerated, and so better feasible points are not to be expected.
	lenient bool
	// polished lists the kinds of polish that a finished run has made needless for its best point.
	polished polish
	// wasted marks a finished run of a kind that does not suit the problem.
	wasted bool
	// note is handed to the next run of the same turn. It is not negative.
	note int
}

// polish is a set of ways to bring the leader to its last digits.
type polish int

const (
	byModel    polish = 1 << iota // fast, where the problem is smooth
	bySampling                    // slow, and blind to kinks and noise
	fully      = byModel | bySampling
)

// setting is what searchers may read. Only the method writes to it, apart from drawing random numbers.
type setting struct {
	space  *search.Space
	random *search.Source
	// budget is that of the longest plan.
	budget, minBatch int
	leader           leader
	// strict ranks with an ε level of 0.
	strict search.Ranking
}

// leader is the best point so far.
type leader struct {
	search.Point
	constraints []float64
}

func newLeader(space *search.Space) leader {
	return leader{search.NewPoint(space.Dim), make([]float64, space.Constraints.Count())}
}

func (l *leader) exists() bool { return l.Score != search.Worst }

// whole rounds the size of a batch up to a multiple of the smallest.
func (s *setting) whole(size int) int { return search.RoundUp(size, s.minBatch) }

func (s *setting) toBeat() float64 { return s.strict.Cost(s.leader.Score) }

// perDim multiplies by the dimension without overflow.
func (s *setting) perDim(evals int) int {
	return int(min(int64(evals)*int64(s.space.Dim), math.MaxInt32))
}

func share(evals int, fraction float64) int { return int(float64(evals) * fraction) }

// widthInMagnitudes is the most that a variable's useful range is taken to be, as a multiple of its value.
const widthInMagnitudes = 30

// usefulWidth is the width of the box in variable j or, if that is far more than a value x suggests, less.
func (s *setting) usefulWidth(j int, x float64) float64 {
	width := s.space.Upper[j] - s.space.Lower[j]
	if useful := widthInMagnitudes * math.Abs(x); useful < width && useful > 0x1p-900 {
		return useful
	}
	return width
}

// safeWidth is usefulWidth for a value that may be near 0 by chance. A search soon learns
// that its steps in a variable are too long, but under noise never that they are too short.
func (s *setting) safeWidth(j int, x float64) float64 {
	if s.space.Lower[j] <= 0 && s.space.Upper[j] >= 0 {
		x = max(math.Abs(x), 1)
	}
	return s.usefulWidth(j, x)
}
