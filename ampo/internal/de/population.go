// Package de holds the differential evolutions that serve as migrating groups.
package de

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// MinSize is the smallest population: a target and three partners.
const MinSize = 4

// population holds the parents.
type population struct {
	x     soa.Matrix
	costs []float64
	// scores is kept with constraints only, where a change of ε level changes the costs.
	scores  []search.Score
	ranking search.Ranking
}

func newPopulation(space *search.Space, size int) population {
	p := population{x: soa.NewMatrix(size, space.Dim), costs: make([]float64, size)}
	if space.Constrained {
		p.scores = make([]search.Score, size)
	}
	return p
}

// forget makes every parent lose to its next trial.
func (p *population) forget() {
	for i := range p.costs {
		p.costs[i] = math.Inf(1)
	}
	for i := range p.scores {
		p.scores[i] = search.Worst
	}
}

// rerank brings the costs up to date with the ε level.
func (p *population) rerank(ranking search.Ranking) {
	if ranking == p.ranking {
		return
	}
	p.ranking = ranking
	for i, score := range p.scores {
		p.costs[i] = ranking.Cost(score)
	}
}

// compete is DE's selection: it replaces each parent whose trial is at least as good.
func (p *population) compete(trials soa.Matrix, outcome *search.Outcome, costs []float64) {
	for i := range p.scores {
		if costs[i] <= p.costs[i] {
			p.scores[i] = outcome.Score(i)
		}
	}
	kernels.KeepWinners(p.x, p.costs, trials, costs)
}

func (p *population) visitRow(c *snapshot.Codec, i int) {
	c.Floats(p.x.Row(i))
	c.Float(&p.costs[i])
	if p.scores != nil {
		p.scores[i].Visit(c)
	}
}

func (p *population) visitRanking(c *snapshot.Codec) {
	c.Bool(&p.ranking.Constrained)
	c.Float(&p.ranking.Epsilon)
}
