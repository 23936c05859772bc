// Migrating gives Paper mode a migrating group of its own, a (1+λ) evolution strategy.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/soa"
)

// strategy samples around its best point: wider after a success, narrower after a failure.
type strategy struct {
	lower, upper []float64
	random       *rand.Rand
	best         []float64
	cost, spread float64
}

func (s *strategy) Start(setup ampo.GroupSetup) error {
	*s = strategy{
		lower: setup.Lower, upper: setup.Upper, random: rand.New(rand.NewPCG(setup.Seed, 0)),
		best: make([]float64, len(setup.Lower)), cost: math.Inf(1), spread: 0.3,
	}
	for j := range s.best {
		s.best[j] = s.lower[j] + s.random.Float64()*(s.upper[j]-s.lower[j])
	}
	return nil
}

func (s *strategy) Ask(trials soa.Matrix) {
	for i := range trials.Rows {
		trial := trials.Row(i)
		for j := range trial {
			trial[j] = s.best[j] + s.spread*(s.upper[j]-s.lower[j])*s.random.NormFloat64()
		}
	}
}

func (s *strategy) Tell(trials soa.Matrix, costs []float64) {
	if lowest := slices.Min(costs); lowest < s.cost {
		copy(s.best, trials.Row(slices.Index(costs, lowest)))
		s.cost, s.spread = lowest, min(1.2*s.spread, 1)
	} else {
		s.spread *= 0.6
	}
}

// distance is 0 at (1, 2, 3, ...).
func distance(x []float64) (sum float64) {
	for j, v := range x {
		sum += (v - float64(j+1)) * (v - float64(j+1))
	}
	return math.Sqrt(sum)
}

// solve also counts the iterations in which the group found the best point so far.
func solve(group ampo.MigratingGroup) (result ampo.Result, finds int, err error) {
	params := ampo.DefaultParams()
	params.Migrating = group
	count := func(p *ampo.Progress) (stop bool) {
		if p.Improved && p.Finder == ampo.Migrating {
			finds++
		}
		return false
	}
	result, err = ampo.Minimize(context.Background(),
		ampo.Problem{Lower: slices.Repeat([]float64{-20}, 10), Upper: slices.Repeat([]float64{20}, 10), Func: distance},
		ampo.Options{Mode: ampo.Paper, Params: params, MaxEvals: 15_000, Observer: count})
	return result, finds, err
}

func main() {
	show("differential evolution, the default", nil)
	show("our evolution strategy", &strategy{})
}

func show(name string, group ampo.MigratingGroup) {
	result, finds, err := solve(group)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.2g from the optimum; the group found %d of the best points\n", name, result.F, finds)
}
