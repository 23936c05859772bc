package adaptive

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/soa"
)

const (
	// maxDraws bounds a batch, and so the memory in many dimensions.
	maxDraws = 64
	// deepest is how many powers of ten below 1 a magnitude may be drawn.
	deepest = 12
	// longestStep is the most, in useful widths, that steps from the leader are spread by. The least is a tenth of that.
	longestStep = 0.15
)

// sampler draws the points from which local searches start. Users seldom know
// tight bounds, so it draws over orders of magnitude as well as evenly.
type sampler struct {
	*setting
	strata []int32
}

func newSampler(s *setting) sampler {
	draws := sampler{setting: s}
	draws.strata = make([]int32, draws.coverSize())
	return draws
}

// coverSize is what a gradient costs and a few points more, so that it pays on the smallest budgets too.
func (s *sampler) coverSize() int {
	return s.whole(min(s.space.Dim+8, maxDraws))
}

// cover is a run's first look at the box: a Latin hypercube, and a third of the points by magnitude.
func (s *sampler) cover(room soa.Matrix) soa.Matrix {
	x := room.Slice(0, s.coverSize())
	strata := s.strata[:x.Rows-x.Rows/3]
	for j, lower := range s.space.Lower {
		for i := range strata {
			other, _ := search.Pick(s.random.Word(), i+1)
			strata[i], strata[other] = strata[other], int32(i)
		}
		for i, stratum := range strata {
			x.Row(i)[j] = math.FMA((float64(stratum)+s.random.Uniform())/float64(len(strata)), s.space.Upper[j]-lower, lower)
		}
	}
	for i := len(strata); i < x.Rows; i++ {
		s.byMagnitude(x.Row(i), s.random.Uniform()/2)
	}
	s.space.Box.Clamp(x)
	return x
}

// way is how a batch is drawn. Checkpoints hold these values.
type way int

const (
	covering    way = iota
	evenly          // anywhere in the box
	byMagnitude     // over orders of magnitude
	// The others keep part of the leader, since a poor minimum often has most variables right.
	someEvenly
	someByMagnitude
	someStepped
	ways
)

// odds holds how often each way is taken, in proportion.
var odds = [ways]float64{evenly: 3, byMagnitude: 3, someEvenly: 2, someByMagnitude: 1, someStepped: 4}

func (s *sampler) anyWay() way {
	known := odds[:]
	if !s.leader.exists() {
		known = odds[:someEvenly]
	}
	var sum float64
	for _, weight := range known {
		sum += weight
	}
	u := float64(sum * s.random.Uniform())
	for w, weight := range known {
		if u -= weight; u < 0 {
			return way(w)
		}
	}
	return evenly
}

func (s *sampler) mostScattered() int { return 4 * (s.space.Dim + 2) }

func (s *sampler) maxBatch() int { return s.whole(min(s.mostScattered(), maxDraws)) }

// scatter draws a batch. Its size varies: the best of many points is a good
// start, but is always in the widest basin, which need not be the deepest.
func (s *sampler) scatter(room soa.Matrix, w way) soa.Matrix {
	size := portable.Pow(float64(s.mostScattered()), s.random.Uniform())
	x := room.Slice(0, s.whole(min(int(math.Round(size)), maxDraws)))
	mutation := s.newMutation(w)
	for i := range x.Rows {
		switch row := x.Row(i); w {
		case evenly:
			for j := range row {
				row[j] = s.evenly(j)
			}
		case byMagnitude:
			s.byMagnitude(row, s.random.Uniform())
		default:
			s.mutate(row, mutation)
		}
	}
	s.space.Box.Clamp(x)
	return x
}

func (s *sampler) evenly(j int) float64 {
	return math.FMA(s.random.Uniform(), s.space.Upper[j]-s.space.Lower[j], s.space.Lower[j])
}

// byMagnitude draws a point whose coordinates are of any size, and half of the time all of the same.
func (s *sampler) byMagnitude(x []float64, reach float64) {
	alike, depth := s.random.Uniform() < 0.5, s.random.Uniform()
	for j := range x {
		if !alike {
			depth = s.random.Uniform()
		}
		x[j] = s.atDepth(j, depth, reach)
	}
}

// atDepth draws a value whose magnitude lies that share of the way from the largest in the box down to the smallest.
// If the box holds 0, the smallest is 1 or a tenth of the largest, and falls further as reach goes to 1.
func (s *sampler) atDepth(j int, depth, reach float64) float64 {
	lower, upper := s.space.Lower[j], s.space.Upper[j]
	top, bottom := upper, lower
	if upper <= 0 || lower < 0 && s.random.Uniform() < 0.5 {
		top, bottom = lower, upper
	}
	if bottom/top <= 0 {
		bottom = min(math.Abs(top)/10, 1) * portable.Exp(-deepest*math.Ln10*reach*reach*reach)
	}
	decades := portable.Log(max(math.Abs(bottom/top), 0x1p-500))
	if !(decades < -math.Ln10) {
		return s.evenly(j)
	}
	return top * portable.Exp(decades*depth) * s.random.Uniform()
}

// mutation is how the points of a batch differ from the leader.
type mutation struct {
	// chance is that of each variable to change.
	chance float64
	way    way
	// size is that of a step, in useful widths.
	size float64
	// safe chooses safe widths in their place.
	safe bool
}

func (s *sampler) newMutation(w way) mutation {
	return mutation{
		chance: portable.Pow(float64(s.space.Dim), -s.random.Uniform()),
		safe:   s.random.Uniform() < 0.5, way: w, size: longestStep * portable.Pow(10, -s.random.Uniform()),
	}
}

func (s *sampler) mutate(x []float64, m mutation) {
	copy(x, s.leader.X)
	certain, _ := search.Pick(s.random.Word(), len(x))
	for j, from := range x {
		if j != certain && s.random.Uniform() >= m.chance {
			continue
		}
		switch m.way {
		case someEvenly:
			x[j] = s.evenly(j)
		case someByMagnitude:
			x[j] = s.atDepth(j, s.random.Uniform(), s.random.Uniform())
		default:
			width := s.usefulWidth(j, from)
			if m.safe {
				width = s.safeWidth(j, from)
			}
			step := m.size * width * s.random.Deviates(1)[0]
			if s.space.IsInteger(j) {
				from, step = math.RoundToEven(from), math.Copysign(max(math.Abs(step), 1), step)
			}
			// Turning back from a bound keeps points apart that clamping would merge.
			if x[j] = from + float64(step); x[j] < s.space.Lower[j] || x[j] > s.space.Upper[j] {
				x[j] = from - float64(step)
			}
		}
	}
}
