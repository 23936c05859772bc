package de

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// The paper's settings for its migrating group.
const (
	classicScale     = 0.5
	classicCrossover = 0.3
)

// Classic is DE/rand/1/bin (Storn and Price).
type Classic struct {
	population
	space    *search.Space
	random   *search.Source
	all      []int32
	partners []int32
	started  bool
}

// NewClassic returns a population of size, at least MinSize, that draws from its owner's source.
func NewClassic(space *search.Space, random *search.Source, size int) *Classic {
	return &Classic{population: newPopulation(space, size), space: space, random: random,
		all: search.Sequence(size), partners: make([]int32, 3*size)}
}

// Start begins a run.
func (d *Classic) Start() error {
	d.started = false
	d.forget()
	return nil
}

// Ask writes one trial for each parent; the first ones are random.
func (d *Classic) Ask(trials soa.Matrix) {
	if !d.started {
		d.random.Draw(d.space.Box, trials, d.all)
		return
	}
	d.pickPartners()
	perRow := kernels.TrialWords(d.space.Dim)
	for first, most := 0, d.random.RowsAtOnce(perRow); first < trials.Rows; first += most {
		n := min(most, trials.Rows-first)
		d.space.Box.RandTrials(trials.Slice(first, first+n), d.x, first, d.partners[3*first:],
			d.random.Words(n*perRow), classicScale, classicCrossover)
	}
}

// pickPartners draws three distinct others for each parent, without retries: each
// is an offset from the parent among those left, stepped over the ones taken.
func (d *Classic) pickPartners() {
	size := d.x.Rows
	for i := range size {
		a, rest := search.Pick(d.random.Word(), size-1)
		b, rest := search.Pick(rest, size-2)
		c, _ := search.Pick(rest, size-3)
		c += search.Bit(c >= b)
		b += search.Bit(b >= a)
		c += search.Bit(c >= a)
		partners := d.partners[3*i:][:3]
		partners[0] = int32(a + search.Bit(a >= i))
		partners[1] = int32(b + search.Bit(b >= i))
		partners[2] = int32(c + search.Bit(c >= i))
	}
}

// Tell keeps the trials that are no worse than their parents.
func (d *Classic) Tell(trials soa.Matrix, outcome *search.Outcome, ranking search.Ranking, costs []float64) {
	d.started = true
	d.rerank(ranking)
	d.compete(trials, outcome, costs)
}

// Visit saves or restores d.
func (d *Classic) Visit(c *snapshot.Codec) {
	c.Bool(&d.started)
	d.visitRanking(c)
	for i := range d.x.Rows {
		d.visitRow(c, i)
	}
}
