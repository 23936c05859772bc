// Command tuning prints the ablation of Adaptive mode: what is lost, on the
// problems that it was tuned on, when one group never gets a turn.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"runtime"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/ampo/internal/adaptive"
	"github.com/ampo-go/ampo/parallel"
)

type suite struct {
	name     string
	families []family
	perDim   int
}

var omissions = []struct {
	name  string
	turns []adaptive.Turn
}{
	{"the large CMA-ES", []adaptive.Turn{adaptive.Widen}},
	{"the DE", []adaptive.Turn{adaptive.Migrate}},
	{"the coordinate search", []adaptive.Turn{adaptive.SweepEarly, adaptive.SweepLate}},
	{"the small restarts", []adaptive.Turn{adaptive.Hop}},
	{"polishing", []adaptive.Turn{adaptive.PolishEarly, adaptive.PolishLate}},
	{"the published population", []adaptive.Turn{adaptive.PublishEarly, adaptive.PublishLate}},
}

func main() {
	runs := flag.Int("runs", 8, "instances of each problem")
	flag.Parse()
	suites := []suite{
		{"CEC, D = 30", builtIn("cec2014", 30, true), 10_000},
		{"CEC, D = 10", builtIn("cec2014", 10, true), 3000},
		{"other kinds", otherKinds, 3000},
		{"constrained", withConstraints, 10_000},
		{"F06–F17 at the origin", builtIn("paper", 30, false)[5:17], 10_000},
	}
	full := make([][]float64, len(suites))
	fmt.Print("| without |")
	for i, s := range suites {
		full[i] = s.errors(*runs)
		fmt.Printf(" %s (%d runs) |", s.name, len(full[i]))
	}
	fmt.Println("\n|---|---|---|---|---|---|")
	for _, omission := range omissions {
		adaptive.Omitted = [adaptive.Turns]bool{}
		for _, turn := range omission.turns {
			adaptive.Omitted[turn] = true
		}
		fmt.Printf("| %s |", omission.name)
		for i, s := range suites {
			worse, better := compare(s.errors(*runs), full[i])
			fmt.Printf(" %d : %d |", worse, better)
		}
		fmt.Println()
	}
}

// errors solves each instance of each family.
func (s suite) errors(runs int) []float64 {
	errors, pool := make([]float64, len(s.families)*runs), parallel.NewPool(runtime.GOMAXPROCS(0))
	defer pool.Close()
	err := pool.Run(len(errors), 1, func(_, from, to int) error {
		for i := from; i < to; i++ {
			// The tuning used the seeds below 100.
			seed := uint64(100 + i%runs)
			t := s.families[i/runs].make(rand.New(rand.NewPCG(seed, 5)))
			r, err := ampo.Minimize(context.Background(), t.Problem, ampo.Options{Seed: seed, MaxEvals: s.perDim * len(t.Lower)})
			if err != nil {
				return err
			}
			errors[i] = math.Max(t.gap(r), 1e-8)
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	return errors
}

// compare counts the instances on which the error is over 10% larger, and smaller, than the full method's.
func compare(errors, full []float64) (worse, better int) {
	for i, e := range errors {
		if e > 1.1*full[i] {
			worse++
		} else if full[i] > 1.1*e {
			better++
		}
	}
	return worse, better
}
