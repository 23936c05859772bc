package de

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/soa"
)

const (
	// L-SRTDE starts with sizePerDim·D members for a budget of budgetPerDim·D.
	sizePerDim, budgetPerDim = 20, 1e4
	// sizeExponent scales that to other budgets, where L-SRTDE keeps 20·D. It is a
	// trade. With 30 variables and 30,000 evaluations, the median errors of 11 runs,
	// ours first, are 16 and 160 on rotated Rastrigin and 4e-12 and 4e-6 on the
	// sphere, but 2,400 and 230 on a rotated ellipsoid, which is left to CMA-ES.
	sizeExponent = 0.6
	// The limits are our own choice: the upper ones bound the memory of a population.
	minInitialSize, maxInitialSize, maxCoordinates = 20, 4000, 1 << 20

	// tournamentSize is the number of members of the front of which r1 is the best. L-SRTDE
	// weighs rank i of N by exp(−3i/N). This is close to that, and needs no sorting.
	tournamentSize = 3
)

// sizeFor is the initial population size for a budget.
func sizeFor(dim, budget int) int {
	size := sizePerDim * float64(dim) * portable.Pow(float64(max(budget, 1))/(budgetPerDim*float64(dim)), sizeExponent)
	return max(int(min(size, maxInitialSize, float64(maxCoordinates/dim))), minInitialSize)
}

// Ask writes any number of trials up to the batch size. The first ones are random.
func (d *LSRTDE) Ask(trials soa.Matrix) {
	if d.filled < d.size {
		d.random.Draw(d.space.Box, &trials, d.all[:trials.Rows])
		return
	}
	d.pickPartners(trials.Rows)
	d.adaptation.draw(d.random, d.f[:trials.Rows], d.cr[:trials.Rows])
	d.breeder.GuidedTrials(trials, d.x, &d.random.Generator, d.partners, d.f, d.cr)
}

// pickPartners chooses x, pbest, r1 and r2 for each trial. They may coincide, where
// L-SRTDE draws again, so that the loop has no unpredictable branch.
func (d *LSRTDE) pickPartners(count int) {
	size, costs := d.size, d.costs
	pBestCount := max(2, int(float64(size)*d.adaptation.p))
	for i := range count {
		parent, rest := search.Pick(d.random.Word(), size)
		pBest, rest := search.Pick(rest, pBestCount)
		r2, _ := search.Pick(rest, size)
		r1, rest := search.Pick(d.random.Word(), size)
		for range tournamentSize - 1 {
			var rival int
			rival, rest = search.Pick(rest, size)
			r1 += (rival - r1) & -search.Bit(costs[rival] < costs[r1])
		}
		*(*[4]int32)(d.partners[4*i:]) = [4]int32{int32(parent), d.elite[pBest], int32(r1), d.elite[r2]}
		d.parentCosts[i] = costs[parent]
	}
}
