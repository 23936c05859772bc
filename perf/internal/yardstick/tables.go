package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/testproblems"
	"github.com/ampo-go/ampo/perf/internal/sheet"
	"github.com/ampo-go/ampo/perf/internal/trial"
)

var budgets = []int{20, 100, 1000, trial.EvalsPerVariable}

// shares has a row for each solver and a column for each budget.
func shares(results []result, caption string) sheet.Table {
	table := sheet.Table{Name: "yardstick", Header: []string{"solved within"}, Note: caption}
	for _, budget := range budgets {
		table.Header = append(table.Header, sheet.Count(budget)+"·D")
	}
	for _, r := range results {
		row := []string{r.name}
		for _, budget := range budgets {
			row = append(row, fmt.Sprintf("%.1f%%", 100*r.share(evalsPerVariable, float64(budget))))
		}
		table.Add(row...)
	}
	return table
}

// listing has a row for each problem and a column for each solver.
func listing(results []result, problems []testproblems.Problem) sheet.Table {
	table := sheet.Table{Header: []string{"", "kind", "D"},
		Note: "The median evaluations ÷ D of the runs that solved the problem and, in brackets, their number."}
	for _, r := range results {
		table.Header = append(table.Header, r.name)
	}
	for _, p := range problems {
		row := []string{p.Name, p.Kind, sheet.Count(p.Dim())}
		for _, r := range results {
			solved := slices.DeleteFunc(slices.Clone(r.outcomes), func(o trial.Outcome) bool { return o.Name != p.Name || !o.Solved })
			cell := "–"
			if len(solved) > 0 {
				cell = fmt.Sprintf("%s (%d)", sheet.Count(int(math.Ceil(sheet.Median(solved, evalsPerVariable)))), len(solved))
			}
			row = append(row, cell)
		}
		table.Add(row...)
	}
	return table
}
