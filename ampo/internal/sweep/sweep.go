// Package sweep is a coordinate search. It searches the whole range of one
// coordinate after another, along a line through the leader, the best point so
// far. Where variables are independent, or nearly, it finds in a few thousand
// evaluations what populations find late or never.
//
// On each line it scans a grid, brackets the grid's best local minima and narrows
// those brackets together. If none beats the leader, it tries small steps from the
// leader instead. Any improvement is then refined to full precision.
package sweep

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// The search follows no paper, and these are our own choice. A line without an
// improvement costs 128 evaluations, in batches that fill whole vectors.
const (
	// scanPoints is the size of the grid. A basin narrower than its step may be missed.
	scanPoints = 48
	// zoomPoints is the size of every later batch.
	zoomPoints = 16
	// maxBrackets is how many of the grid's local minima are narrowed. The grid's
	// lowest point need not lie in the deepest basin.
	maxBrackets = 4
	// raceRounds is how many batches narrow them: half with all, then half with the better ones.
	raceRounds = 4
	// probeRange is the natural logarithm of the ratio of the longest step from the
	// leader to the shortest. It reaches from a grid step to the last digits.
	probeRange = 30
	// minRadius is the radius, in box widths, at which a bracket is a few roundings wide.
	minRadius = 0x1p-48
)

// phase is the step that the search of a line is at.
type phase int

const (
	scanning phase = iota // a grid over the whole range
	racing                // narrowing several brackets
	probing               // steps of every size from the leader
	refining              // narrowing the bracket that beat the leader
)

// LineResult is what the search of a line achieved.
type LineResult int

// Each is worth more than the one before.
const (
	Unfinished LineResult = iota
	NoImprovement
	SameBasin // a better value in the basin that the leader was in
	NewBasin  // a better value in another basin
)

// bracket is an interval that holds a local minimum. Its centre is the best point seen in it.
type bracket struct{ centre, radius, cost float64 }

// Sweep is the search. It reads the leader, which its owner keeps up to date.
type Sweep struct {
	// LineCost is the mean number of evaluations for a coordinate in which nothing better is found.
	LineCost int

	space    *search.Space
	random   *search.Source
	leader   *search.Point
	minBatch int

	coordinate int
	phase      phase
	round      int
	result     LineResult
	// origin and toBeat are the leader's value and cost when the line began.
	origin, toBeat float64
	brackets       [maxBrackets]bracket
	// live is how many of the brackets are still being narrowed.
	live int
	// values holds the coordinate's value in each point of the batch.
	values []float64

	all, zeros []int32
}

// New returns a sweep whose batches are multiples of minBatch, that draws from its owner's source.
func New(space *search.Space, random *search.Source, leader *search.Point, minBatch int) *Sweep {
	most := search.RoundUp(scanPoints, minBatch)
	s := &Sweep{space: space, random: random, leader: leader, minBatch: minBatch,
		values: make([]float64, 0, most), all: search.Sequence(most), zeros: make([]int32, most)}
	var total int64
	for s.coordinate = range space.Dim {
		if count := s.choices(); count > 0 {
			total += int64(search.RoundUp(count, minBatch))
		} else {
			total += int64(most + (raceRounds+1)*search.RoundUp(zoomPoints, minBatch))
		}
	}
	s.LineCost = int(total / int64(space.Dim))
	return s
}

// Start begins with the line of a coordinate.
func (s *Sweep) Start(coordinate int) { s.coordinate, s.phase = coordinate, scanning }

func (s *Sweep) bounds() (lower, upper float64) {
	return s.space.Lower[s.coordinate], s.space.Upper[s.coordinate]
}

// Ask writes the next batch into the first rows of room and returns it.
func (s *Sweep) Ask(room soa.Matrix) soa.Matrix {
	s.values = s.values[:search.RoundUp(zoomPoints, s.minBatch)]
	switch s.phase {
	case scanning:
		s.planScan()
	case probing:
		s.planProbe()
	default:
		s.planZoom()
	}
	x := room.Slice(0, len(s.values))
	kernels.CopyRows(x, soa.Matrix{Data: s.leader.X, Rows: 1, Cols: x.Cols}, s.all[:x.Rows], s.zeros)
	lower, upper := s.bounds()
	for i, v := range s.values {
		if math.Abs(v) < 0x1p-1022 || math.IsNaN(v) {
			v = 0
		}
		s.values[i] = min(max(v, lower), upper)
		x.Row(i)[s.coordinate] = s.values[i]
	}
	return x
}

// planScan lays a grid at a random offset, with both bounds. Few integers are tried one by one.
func (s *Sweep) planScan() {
	lower, upper := s.bounds()
	s.origin, s.toBeat = s.leader.X[s.coordinate], search.Ranking{Constrained: s.space.Constrained}.Cost(s.leader.Score)
	if count := s.choices(); count > 0 {
		s.values = s.values[:search.RoundUp(count, s.minBatch)]
		for i := range s.values {
			s.values[i] = math.Ceil(lower) + float64(i%count)
		}
		return
	}
	s.values = s.values[:cap(s.values)]
	last, offset := len(s.values)-1, s.random.Uniform()
	for i := range s.values {
		s.values[i] = lower + float64(s.gridStep()*(float64(i-1)+offset))
	}
	s.values[0], s.values[last] = lower, upper
}

func (s *Sweep) gridStep() float64 {
	lower, upper := s.bounds()
	return (upper - lower) / float64(cap(s.values)-2)
}

// choices is the number of values of the coordinate if a scan can try them all, or else 0.
func (s *Sweep) choices() int {
	lower, upper := s.bounds()
	if lower == upper || s.space.IsInteger(s.coordinate) && upper-lower <= float64(cap(s.values)) {
		return int(math.Floor(upper-lower+0.5)) + search.Bit(lower == upper)
	}
	return 0
}

// planProbe steps to either side by amounts from a grid step down to the last digits.
func (s *Sweep) planProbe() {
	shrink := portable.Exp(-probeRange / float64(len(s.values)))
	step := s.gridStep() * portable.Pow(shrink, s.random.Uniform())
	for i := range s.values {
		s.values[i], step = s.origin+step, float64(-step*shrink)
	}
}

// pointsPerBracket is even, so that none falls on the centre again.
func (s *Sweep) pointsPerBracket() int { return len(s.values) / s.live &^ 1 }

// planZoom shares the points among the live brackets, evenly spaced in each. Any left over are random.
func (s *Sweep) planZoom() {
	each := s.pointsPerBracket()
	for i := each * s.live; i < len(s.values); i++ {
		lower, upper := s.bounds()
		s.values[i] = math.FMA(s.random.Uniform(), upper-lower, lower)
	}
	for k, b := range s.brackets[:s.live] {
		spacing := 2 * (b.radius / float64(each+1))
		for i := range each {
			s.values[k*each+i] = b.centre + float64(spacing*(float64(i)-float64(float64(each-1)/2)))
		}
	}
}

// Visit saves or restores s.
func (s *Sweep) Visit(c *snapshot.Codec) {
	count := len(s.values)
	c.Int(&s.coordinate, 0, s.space.Dim-1)
	c.Int((*int)(&s.phase), int(scanning), int(refining))
	c.Int((*int)(&s.result), int(Unfinished), int(NewBasin))
	c.Count(&s.round)
	c.Count(&s.live)
	if c.Length(&count, 1); count > cap(s.values) {
		s.values, s.all, s.zeros = make([]float64, count), search.Sequence(count), make([]int32, count)
	}
	s.values, s.live = s.values[:count], min(max(s.live, 1), maxBrackets)
	c.Floats(s.values)
	c.Float(&s.origin, &s.toBeat)
	for k := range c.Tuned(maxBrackets, 4) {
		b := new(bracket)
		if k < maxBrackets {
			b = &s.brackets[k]
		}
		c.Float(&b.centre, &b.radius, &b.cost)
	}
}

// MaxBatch is the size of the largest batch.
func (s *Sweep) MaxBatch() int { return cap(s.values) }

// Size is the size of the batch that was asked for last.
func (s *Sweep) Size() int { return len(s.values) }
