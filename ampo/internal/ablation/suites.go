package main

import (
	"log"

	"github.com/ampo-go/ampo/ampo/internal/drive"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/testproblems"
	"github.com/ampo-go/ampo/internal/testproblems/cec2006"
	"github.com/ampo-go/ampo/internal/testproblems/yardstick"
	"github.com/ampo-go/ampo/soa"
)

// suite is a set of problems, with a budget for each of their variables.
type suite struct {
	name   string
	perDim int
	// runs returns a fresh instance of each problem.
	runs func(seed uint64) []*drive.Run
}

var suites = []suite{
	{"yardstick, 100·D", 100, listed(yardstick.Tuning)},
	{"yardstick, 3,000·D", 3000, listed(yardstick.Tuning)},
	{"CEC 2006, 3,000·D", 3000, listed(func(uint64) []testproblems.Problem { return cec2006.All() })},
	{"CEC 2014, D = 30", 10_000, builtIn("cec2014", true)},
	{"F01–F17 at the origin", 10_000, builtIn("paper", false)},
}

func listed(problems func(seed uint64) []testproblems.Problem) func(uint64) []*drive.Run {
	return func(seed uint64) (runs []*drive.Run) {
		for _, p := range problems(seed) {
			runs = append(runs, drive.New(p))
		}
		return runs
	}
}

// builtIn returns a suite of package funcs, on generated data. The paper's suite ends with CEC functions, which are left out.
func builtIn(name string, translate bool) func(uint64) []*drive.Run {
	infos, err := funcs.Suite(name)
	if err != nil {
		log.Fatal(err)
	}
	if name == "paper" {
		infos = infos[:17]
	}
	return func(seed uint64) (runs []*drive.Run) {
		for _, info := range infos {
			f, err := funcs.New(info.ID, funcs.Options{Translate: translate, Instance: seed, NoiseSeed: seed})
			if err != nil {
				log.Fatal(err)
			}
			run := drive.New(testproblems.Problem{Name: info.ID, Lower: f.Lower, Upper: f.Upper, Minimum: f.Minimum, Tolerance: 1e-8})
			run.Batch = func(values []float64, x soa.Matrix, first int) { f.EvalBatch(values, x, first) }
			runs = append(runs, run)
		}
		return runs
	}
}
