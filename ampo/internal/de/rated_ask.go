package de

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// ratedSize is the first population for a budget. Memory bounds it in many dimensions.
func ratedSize(dim, budget int) int {
	size := sizeFactor * float64(dim) * portable.Pow(float64(max(budget, 1))/(1e4*float64(dim)), sizePower)
	return max(int(min(size, 4000, float64(1<<20/dim))), 20)
}

const tourney = 3
const orderFrom = 2.0
const orderRate = 0.5

// Ask writes any number of trials up to the batch size. The first ones are random.
func (d *Rated) Ask(trials soa.Matrix) {
	if d.filled < d.size {
		d.random.Draw(d.space.Box, trials, d.all[:trials.Rows])
		return
	}
	d.pickPartners(trials.Rows)
	d.steering.draw(d.random, d.scales[:trials.Rows], d.rates[:trials.Rows])
	copy(d.limits, d.rates[:trials.Rows])
	perRow := kernels.TrialWords(d.space.Dim)
	for first, most := 0, d.random.RowsAtOnce(perRow); first < trials.Rows; first += most {
		n := min(most, trials.Rows-first)
		d.space.Box.GuidedTrials(trials.Slice(first, first+n), d.x, d.partners[4*first:],
			d.random.Words(n*perRow), d.scales[first:], d.limits[first:])
	}
}

// pickPartners chooses for each trial a parent from the front, a guide from the
// top of the elite, and a difference from any of the elite to a good one of the front.
func (d *Rated) pickPartners(count int) {
	size, costs := d.size, d.costs
	guides := max(2, int(float64(size)*d.steering.guideShare))
	for i := range count {
		parent, rest := search.Pick(d.random.Word(), size)
		guide, rest := search.Pick(rest, guides)
		minus, _ := search.Pick(rest, size)
		plus, rest := search.Pick(d.random.Word(), size)
		for range tourney - 1 {
			var rival int
			rival, rest = search.Pick(rest, size)
			plus += (rival - plus) & -search.Bit(costs[rival] < costs[plus])
		}
		p := [4]int32{int32(parent), d.elite[guide], int32(plus), d.elite[minus]}
		if orderFrom < 1 && d.Progress() > orderFrom && d.random.Uniform() < orderRate {
			if costs[p[1]] > costs[p[2]] {
				p[1], p[2] = p[2], p[1]
			}
			if costs[p[2]] > costs[p[3]] {
				p[3], p[2] = p[2], p[3]
			}
			if costs[p[1]] > costs[p[2]] {
				p[1], p[2] = p[2], p[1]
			}
		}
		*(*[4]int32)(d.partners[4*i:]) = p
		d.parentCosts[i] = costs[parent]
	}
}
