package sweep

import (
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

type objective func(x []float64) float64

// run plays the sweep's owner, who keeps the leader up to date.
type run struct {
	*Sweep
	f       objective
	room, x soa.Matrix
	evals   int
}

// newRun returns a sweep from start that has asked for its first batch.
func newRun(space *search.Space, f objective, start []float64, minBatch int, seed uint64) *run {
	random, leader := search.NewSource(space.Dim, 1), search.NewPoint(space.Dim)
	random.Seed(seed)
	leader.Set(start, search.Score{F: f(start)})
	r := &run{Sweep: New(space, random, &leader, minBatch), f: f}
	r.room = soa.NewMatrix(r.MaxBatch(), space.Dim)
	r.Start(0)
	r.x = r.Ask(r.room)
	return r
}

// step tells the costs of the batch and asks for the next.
func (r *run) step() LineResult {
	costs := make([]float64, r.x.Rows)
	for i := range costs {
		if costs[i] = r.f(r.x.Row(i)); costs[i] < r.leader.Score.F {
			r.leader.Set(r.x.Row(i), search.Score{F: costs[i]})
		}
	}
	r.evals += len(costs)
	result := r.Tell(costs)
	r.x = r.Ask(r.room)
	return result
}

func (r *run) finishLine(t *testing.T) LineResult {
	t.Helper()
	for range 100 {
		if result := r.step(); result != Unfinished {
			return result
		}
	}
	t.Fatal("the line does not end")
	return Unfinished
}

func (r *run) visit(c *snapshot.Codec) {
	r.random.Visit(c)
	r.leader.Visit(c)
	r.Visit(c)
	r.x = r.room.Slice(0, r.Size())
	c.Matrix(r.x)
}

// cube is [−5, 5] in each of n variables.
func cube(n int) *search.Space {
	return search.NewSpace(slices.Repeat([]float64{-5}, n), slices.Repeat([]float64{5}, n))
}
