package de

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
)

// maxFlat is how many generations in a row the whole elite may have one cost before
// the run ends. L-SRTDE always spends its budget; we leave the rest to a restart.
const maxFlat = 10

// LSRTDE follows Stanovov and Semenkin, Success Rate-based Adaptive Differential
// Evolution L-SRTDE for CEC 2024 Competition (2024); "published" values are those
// of the authors' code. It keeps two populations of one size: the front, a ring of
// the newest successful trials, and the elite, the best points so far. The mutant is
//
//	v = x + F·(pbest − x) + F·(r1 − r2)
//
// with x and r1 from the front, and pbest and r2 from the elite. The size falls
// linearly to MinSize over the run's budget.
//
// Trials are made in batches, so that they can be evaluated together, and a
// coordinate that leaves the box goes halfway to the bound. The authors make one
// trial at a time, and draw such a coordinate anew.
type LSRTDE struct {
	// population holds the front in its first rows, and the elite from row capacity on.
	population
	capacity int
	space    *search.Space
	random   *search.Source

	budget, used      int
	initialSize, size int
	// filled counts the first, random points so far. ringNext is the row of the front to overwrite next.
	filled, ringNext int
	// elite lists the elite's rows: size of them in order, then the fresh
	// successes of this generation, then free ones.
	elite []int32
	// fresh and tried count this generation's successes and trials.
	fresh, tried int
	// flat counts the generations in a row in which the whole elite had one cost.
	flat                    int
	spread                  search.Spread
	adaptation              adaptation
	partners                []int32
	f, cr                   []float64 // by trial
	parentCosts, eliteCosts []float64

	breeder               *kernels.Breeder
	sorter                *kernels.Sorter
	order, spare          []int32
	all, winners, targets []int32
}

// NewLSRTDE returns a DE for runs of up to budget evaluations and batches of up
// to batch trials. It draws from its owner's source.
func NewLSRTDE(space *search.Space, random *search.Source, budget, batch int) *LSRTDE {
	return newLSRTDE(space, random, sizeFor(space.Dim, budget), batch)
}

func newLSRTDE(space *search.Space, random *search.Source, capacity, batch int) *LSRTDE {
	slots := 2*capacity + batch
	return &LSRTDE{
		population: newPopulation(space, capacity+slots), capacity: capacity, space: space, random: random,
		elite: make([]int32, slots), partners: make([]int32, 4*batch),
		f: make([]float64, batch), cr: make([]float64, batch), breeder: kernels.NewBreeder(space.Box),
		parentCosts: make([]float64, batch), eliteCosts: make([]float64, slots),
		sorter: kernels.NewSorter(slots), order: make([]int32, slots), spare: make([]int32, slots),
		all: search.Sequence(batch), winners: make([]int32, batch), targets: make([]int32, batch),
	}
}

// Start begins a run that plans for budget evaluations.
func (d *LSRTDE) Start(budget int) {
	d.budget, d.used = max(budget, 1), 0
	d.initialSize = min(sizeFor(d.space.Dim, budget), d.capacity)
	d.size, d.filled, d.ringNext, d.fresh, d.tried, d.flat = d.initialSize, 0, 0, 0, 0, 0
	for i := range d.elite {
		d.elite[i] = int32(d.capacity + i)
	}
	d.spread = search.Spread{Extent: 1}
	d.adaptation.reset()
}

// Size is the size of the front.
func (d *LSRTDE) Size() int { return d.size }

// Progress is the share of the budget that has been used.
func (d *LSRTDE) Progress() float64 { return min(float64(d.used)/float64(d.budget), 1) }

// Settled reports whether a generation has just begun, when the ranking may change.
func (d *LSRTDE) Settled() bool { return d.tried == 0 }

// Finished reports whether the run has spent its budget or converged, or has no prospect of reaching the cost to beat.
func (d *LSRTDE) Finished(toBeat float64) bool {
	if d.filled < d.size {
		return false
	}
	return d.used >= d.budget || d.flat >= maxFlat || d.spread.Hopeless(d.costs[d.elite[0]], toBeat, d.space.Dim)
}

// MaxBatch is the size of the largest batch.
func (d *LSRTDE) MaxBatch() int { return len(d.cr) }

// maxStoredCoordinates bounds the memory that a checkpoint can ask for.
const maxStoredCoordinates = 1 << 22

// Visit saves or restores a run that has been started. To read format version 1,
// d must have been made for the batch size that wrote it.
func (d *LSRTDE) Visit(c *snapshot.Codec) {
	budget, used, initialSize := d.budget, d.used, d.initialSize
	c.Int(&budget, 1, math.MaxInt)
	c.Int(&used, 0, math.MaxInt/2)
	c.Int(&initialSize, MinSize, maxStoredCoordinates/d.space.Dim)
	batch := c.Tuned(len(d.cr), len(d.cr))
	if c.Failed() {
		return
	}
	if c.Reading() {
		if initialSize > d.capacity || batch > len(d.cr) {
			*d = *newLSRTDE(d.space, d.random, max(initialSize, d.capacity), max(batch, len(d.cr)))
		}
		d.Start(1) // puts the elite's rows in order
		d.budget, d.used, d.initialSize, d.size = budget, used, initialSize, initialSize
	}
	c.Int(&d.size, MinSize, d.initialSize)
	c.Int(&d.filled, 0, d.size)
	c.Int(&d.ringNext, 0, d.size-1)
	c.Int(&d.tried, 0, d.size-1)
	c.Int(&d.fresh, 0, d.tried)
	c.Count(&d.flat)
	d.spread.Visit(c)
	d.adaptation.visit(c)
	d.visitRanking(c)
	for i := range d.filled {
		d.visitRow(c, i)
	}
	for _, row := range d.elite[:d.filled+d.fresh] {
		d.visitRow(c, int(row))
	}
	c.Floats(d.cr[:batch], d.parentCosts[:batch])
}

func (d *LSRTDE) remember(row int32, outcome *search.Outcome, trial int32, cost float64) {
	d.costs[row] = cost
	if d.scores != nil {
		d.scores[row] = outcome.Score(int(trial))
	}
}
