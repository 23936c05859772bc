package shapes

import (
	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/perf/internal/sheet"
)

// Dimensions solves the translated sphere, whose own cost hides the least.
func Dimensions(rounds int) (sheet.Table, error) {
	table := sheet.Table{Name: "dimensions", Header: []string{"D", "evaluations",
		"Paper, ns", "ns ÷ D", "KiB", "Adaptive, ns", "ns ÷ D", "KiB"}}
	dims := []int{2, 7, 30, 31, 33, 100, 1000, 10_000}
	var solves []solve
	for _, dim := range dims {
		p, err := builtIn("F06", dim, true)
		if err != nil {
			return table, err
		}
		// The default budget, as far as a second or so pays for it.
		evals := min(10_000*dim, 200_000_000/dim)
		for _, mode := range sheet.Modes {
			solves = append(solves, solve{p, ampo.Options{Mode: mode, MaxEvals: evals}})
		}
	}
	costs, err := measure(solves, rounds)
	if err != nil {
		return table, err
	}
	for i, dim := range dims {
		row := []string{sheet.Count(dim), sheet.Count(solves[2*i].options.MaxEvals)}
		for _, c := range costs[2*i:][:2] {
			row = append(row, sheet.Number(c.nanos), sheet.Ratio(c.nanos/float64(dim)), c.kibibytes())
		}
		table.Add(row...)
	}
	return table, nil
}

// Populations sets Paper's population, and the nearest thing in Adaptive, MinBatch.
func Populations(rounds int) (sheet.Table, error) {
	table := sheet.Table{Name: "populations", Header: []string{"N", "Paper, ns", "KiB", "Adaptive, ns", "KiB"}}
	p, err := builtIn("F06", usualDim, true)
	if err != nil {
		return table, err
	}
	const evals = 1_000_000
	sizes := []int{10, 50, 100, 300, 1000, 3000, 10_000}
	var solves []solve
	for _, size := range sizes {
		params := ampo.DefaultParams()
		params.Population = size
		solves = append(solves,
			solve{p, ampo.Options{Mode: ampo.Paper, MaxEvals: evals, Params: params}},
			solve{p, ampo.Options{Mode: ampo.Adaptive, MaxEvals: evals, MinBatch: size}})
	}
	costs, err := measure(solves, rounds)
	if err != nil {
		return table, err
	}
	for i, size := range sizes {
		paper, adaptive := costs[2*i], costs[2*i+1]
		table.Add(sheet.Count(size), sheet.Number(paper.nanos), paper.kibibytes(), sheet.Number(adaptive.nanos), adaptive.kibibytes())
	}
	return table, nil
}
