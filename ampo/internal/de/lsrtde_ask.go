package de

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/soa"
)

// initialSize is the first population for a budget: 20 for each dimension at
// 10,000 evaluations for each. Memory bounds it in many dimensions.
func initialSize(dim, budget int) int {
	size := 20 * float64(dim) * portable.Pow(float64(max(budget, 1))/(1e4*float64(dim)), 0.6)
	return max(int(min(size, 4000, float64(1<<20/dim))), 20)
}

// Ask writes any number of trials up to the batch size. The first ones are random.
func (d *LSRTDE) Ask(trials soa.Matrix) {
	if d.filled < d.size {
		d.random.Draw(d.space.Box, &trials, d.all[:trials.Rows])
		return
	}
	d.pickPartners(trials.Rows)
	d.steering.draw(d.random, d.scales[:trials.Rows], d.rates[:trials.Rows])
	d.breeder.GuidedTrials(trials, d.x, &d.random.Generator, d.partners, d.scales, d.rates)
}

// pickPartners chooses for each trial a parent from the front, a guide from the
// top of the elite, and a difference from any of the elite to the best of three of the front.
func (d *LSRTDE) pickPartners(count int) {
	size, costs := d.size, d.costs
	guides := max(2, int(float64(size)*d.steering.guideShare))
	for i := range count {
		parent, rest := search.Pick(d.random.Word(), size)
		guide, rest := search.Pick(rest, guides)
		minus, _ := search.Pick(rest, size)
		plus, rest := search.Pick(d.random.Word(), size)
		for range 2 {
			var rival int
			rival, rest = search.Pick(rest, size)
			plus += (rival - plus) & -search.Bit(costs[rival] < costs[plus])
		}
		*(*[4]int32)(d.partners[4*i:]) = [4]int32{int32(parent), d.elite[guide], int32(plus), d.elite[minus]}
		d.parentCosts[i] = costs[parent]
	}
}
