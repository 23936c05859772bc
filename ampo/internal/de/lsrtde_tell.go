package de

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// Ranking is what the costs that Tell gets must be under.
func (d *LSRTDE) Ranking() search.Ranking { return d.ranking }

// Rerank changes the ranking. It must come between a Tell and the next Ask.
func (d *LSRTDE) Rerank(ranking search.Ranking) {
	if ranking != d.ranking {
		d.rerank(ranking)
		d.sortElite(0, d.filled)
	}
}

// Tell is the selection: it admits the trials that are no worse than their parents.
func (d *LSRTDE) Tell(trials soa.Matrix, outcome *search.Outcome, costs []float64) {
	d.used += len(costs)
	if d.filled < d.size {
		count := min(len(costs), d.size-d.filled)
		d.admit(trials, outcome, costs, d.all[:count], d.elite[d.filled:])
		if d.filled += count; d.filled == d.size {
			d.sortElite(0, d.size)
		}
		return
	}
	winners, count := d.winners[:len(costs)], 0
	for i, cost := range costs {
		winners[count] = int32(i)
		count += search.Bit(cost <= d.parentCosts[i])
	}
	for _, i := range winners[:count] {
		d.adaptation.recordSuccess(d.cr[i])
	}
	d.admit(trials, outcome, costs, winners[:count], d.elite[d.size+d.fresh:])
	d.fresh, d.tried = d.fresh+count, d.tried+len(costs)
	if d.tried >= d.size {
		d.endGeneration()
	}
}

// admit copies trials over the oldest of the front, and into free rows of the elite.
func (d *LSRTDE) admit(trials soa.Matrix, outcome *search.Outcome, costs []float64, winners, free []int32) {
	targets := d.targets[:len(winners)]
	for k, i := range winners {
		targets[k] = int32(d.ringNext)
		if d.ringNext++; d.ringNext == d.size {
			d.ringNext = 0
		}
		d.remember(targets[k], outcome, i, costs[i])
		d.remember(free[k], outcome, i, costs[i])
	}
	kernels.CopyRows(d.x, trials, targets, winners)
	kernels.CopyRows(d.x, trials, free[:len(winners)], winners)
}

// endGeneration adapts the parameters, keeps the best of the elite and applies the linear size reduction.
func (d *LSRTDE) endGeneration() {
	d.adaptation.update(float64(d.fresh) / float64(d.tried))
	d.sortElite(d.size, d.size+d.fresh)
	d.mergeElite()
	d.fresh, d.tried = 0, 0
	for planned := d.initialSize - int(float64(d.initialSize-MinSize)*d.Progress()); d.size > planned; {
		d.dropWorst()
	}
	best, last := d.costs[d.elite[0]], d.costs[d.elite[d.size-1]]
	d.spread.Record(best, last)
	// Two points lie roughly three standard deviations apart in the coordinate where they differ most.
	d.spread.Extent = d.space.Distance(d.x.Row(int(d.elite[0])), d.x.Row(int(d.elite[d.size-1]))) / 3
	if d.flat++; !search.Level(best, last) {
		d.flat = 0
	}
}

func (d *LSRTDE) sortElite(from, to int) {
	rows := d.elite[from:to]
	for k, row := range rows {
		d.eliteCosts[k], d.spare[k] = d.costs[row], row
	}
	d.sorter.Order(d.order, d.eliteCosts[:len(rows)])
	for k := range rows {
		rows[k] = d.spare[d.order[k]]
	}
}

// mergeElite merges the sorted fresh rows into the elite, from the back. On a
// tie the fresh one goes first, so that the elite drifts across a plateau.
func (d *LSRTDE) mergeElite() {
	elite, costs := d.elite, d.costs
	fresh := d.spare[:copy(d.spare, elite[d.size:d.size+d.fresh])]
	old, young := d.size-1, len(fresh)-1
	for old >= 0 && young >= 0 {
		a, b := elite[old], fresh[young]
		takeOld := search.Bit(costs[a] >= costs[b])
		elite[old+young+1] = b + (a-b)&int32(-takeOld)
		old, young = old-takeOld, young-1+takeOld
	}
	copy(elite, fresh[:young+1])
}

// dropWorst shrinks the front by its worst, and the elite by its last.
func (d *LSRTDE) dropWorst() {
	worst, highest := 0, d.costs[0]
	for i, cost := range d.costs[:d.size] {
		if cost > highest {
			worst, highest = i, cost
		}
	}
	d.size--
	copy(d.x.PaddedRow(worst), d.x.PaddedRow(d.size))
	d.costs[worst] = d.costs[d.size]
	if d.scores != nil {
		d.scores[worst] = d.scores[d.size]
	}
	d.filled, d.ringNext = d.size, d.ringNext%d.size
}
