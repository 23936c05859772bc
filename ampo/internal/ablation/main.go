// Command ablation prints what Adaptive mode loses when one of its searches is left out.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"runtime"
	"strings"

	"github.com/ampo-go/ampo/ampo/internal/adaptive"
	"github.com/ampo-go/ampo/ampo/internal/distinct"
	"github.com/ampo-go/ampo/ampo/internal/drive"
	"github.com/ampo-go/ampo/parallel"
)

const (
	// firstSeed is past the seeds that the tuning used.
	firstSeed = 1000
	// worstRatio bounds what one run can count for, so that an infeasible result counts as a finite loss.
	worstRatio = 1e6
)

func main() {
	seeds := flag.Int("runs", 20, "instances of each problem")
	flag.Parse()
	full := make([][]float64, len(suites))
	fmt.Print("| without |")
	for i, s := range suites {
		full[i] = s.errors(*seeds)
		fmt.Printf(" %s |", s.name)
	}
	fmt.Println("\n|---|" + strings.Repeat("--:|", len(suites)))
	for _, name := range adaptive.Searches() {
		fmt.Printf("| %s |", name)
		for i, s := range suites {
			ratio, worse, better := compare(s.errors(*seeds, name), full[i])
			fmt.Printf(" ×%.2f (%d : %d) |", ratio, worse, better)
		}
		fmt.Println()
	}
}

// errors solves each instance of each problem. An error within the problem's tolerance counts as that.
func (s suite) errors(seeds int, without ...string) []float64 {
	var runs []*drive.Run
	for seed := range uint64(seeds) {
		runs = append(runs, s.runs(firstSeed+seed)...)
	}
	errors, pool := make([]float64, len(runs)), parallel.NewPool(runtime.GOMAXPROCS(0))
	defer pool.Close()
	err := pool.Run(len(runs), 1, func(_, from, to int) error {
		for i := from; i < to; i++ {
			run := runs[i]
			budget := s.perDim * run.Dim()
			method := distinct.New(adaptive.New(run.Space, adaptive.Config{Budget: budget, Without: without}), run.Space, distinct.Config{Budget: budget})
			if err := run.Begin(method, firstSeed+uint64(i)); err != nil {
				return err
			}
			for run.Evals < budget && method.Pending().Rows > 0 && (run.Clean != nil || !(run.Gap() <= run.Tolerance)) {
				run.Continue(method, run.Evals+1)
			}
			errors[i] = max(run.Gap(), run.Tolerance, 1e-300)
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	return errors
}

// compare returns the geometric mean of the ratios of errors to the full method's,
// and counts the runs in which the error is over 10% larger, and smaller.
func compare(errors, full []float64) (ratio float64, worse, better int) {
	var sum float64
	for i, e := range errors {
		if e == full[i] {
			continue
		}
		sum += math.Log(min(max(e/full[i], 1/worstRatio), worstRatio))
		if e > 1.1*full[i] {
			worse++
		} else if full[i] > 1.1*e {
			better++
		}
	}
	return math.Exp(sum / float64(len(errors))), worse, better
}
