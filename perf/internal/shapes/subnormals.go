package shapes

import (
	"context"
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/perf/internal/sheet"
)

// Subnormals sets runs that close in on the origin against the same function
// translated, and counts the subnormal numbers that each really meets.
func Subnormals(rounds int) (sheet.Table, error) {
	table := sheet.Table{Name: "subnormals", Header: []string{"", "subnormal", "ns", "translated: subnormal", "ns", "ratio"}}
	for _, mode := range sheet.Modes {
		for _, c := range []struct {
			function, name string
			bound          float64 // 0 for the function's own
		}{{"F06", "F06", 0}, {"F06", "F06 in ±1e-155", 1e-155}, {"F08", "F08 in ±1e-305", 1e-305}} {
			var solves []solve
			var shares []string
			for _, translate := range []bool{false, true} {
				p, err := builtIn(c.function, usualDim, translate)
				if err != nil {
					return table, err
				}
				if c.bound != 0 && !translate {
					p.Lower, p.Upper = slices.Repeat([]float64{-c.bound}, usualDim), slices.Repeat([]float64{c.bound}, usualDim)
				}
				s := solve{p, ampo.Options{Mode: mode}}
				share, err := s.subnormalShare()
				if err != nil {
					return table, err
				}
				solves, shares = append(solves, s), append(shares, sheet.Ratio(100*share)+"%")
			}
			costs, err := measure(solves, rounds)
			if err != nil {
				return table, err
			}
			table.Add(sheet.Mode(mode)+", "+c.name, shares[0], sheet.Number(costs[0].nanos),
				shares[1], sheet.Number(costs[1].nanos), sheet.Number(costs[0].nanos/costs[1].nanos))
		}
	}
	return table, nil
}

func isSubnormal(v float64) bool { return v != 0 && math.Abs(v) < 0x1p-1022 }

// subnormalShare is the share of evaluations with a subnormal coordinate or value, in a run that is not timed.
func (s solve) subnormalShare() (float64, error) {
	var hits, evals float64
	evaluate := s.problem.Batch
	s.problem.Batch = func(ctx context.Context, b *ampo.Batch) error {
		err := evaluate(ctx, b)
		for i, f := range b.F {
			if evals++; isSubnormal(f) || slices.ContainsFunc(b.X.Row(i), isSubnormal) {
				hits++
			}
		}
		return err
	}
	_, err := s.run(1)
	return hits / evals, err
}
