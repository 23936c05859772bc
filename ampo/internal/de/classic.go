package de

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// The scale factor F and the crossover rate CR that the AMPO paper gives its migrating group.
const (
	classicF  = 0.5
	classicCR = 0.3
)

// Classic is DE/rand/1/bin (Storn and Price).
type Classic struct {
	population
	space   *search.Space
	random  *search.Source
	all     []int32
	breeder *kernels.Breeder
	started bool
}

// NewClassic returns a population of size, at least MinSize, that draws from its owner's source.
func NewClassic(space *search.Space, random *search.Source, size int) *Classic {
	return &Classic{population: newPopulation(space, size), space: space, random: random,
		all: search.Sequence(size), breeder: kernels.NewBreeder(space.Box)}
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
		d.random.Draw(d.space.Box, &trials, d.all)
		return
	}
	d.breeder.RandTrials(trials, d.x, &d.random.Generator, classicF, classicCR)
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
