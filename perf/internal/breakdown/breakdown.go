// Package breakdown divides an iteration of Paper mode among its phases, by a
// CPU profile of real solves, and sets it beside the core's limits.
package breakdown

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime/pprof"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/benchproblem"
	"github.com/ampo-go/ampo/perf/internal/sheet"
	"github.com/ampo-go/ampo/soa"
)

const dim = 30

// Measure profiles F06 and F16 for this long each. It needs the go command.
func Measure(each time.Duration) (sheet.Table, error) {
	table := sheet.Table{Name: "breakdown", Header: []string{""}}
	for _, p := range phases {
		table.Add(p.name)
	}
	table.Add("one iteration")
	peak, size := measureLimits(), ampo.DefaultParams().Population
	batchBytes := 8 * size * soa.Pad(dim)
	copyNanos, fmaNanos := 2*float64(batchBytes)/peak.bytes, float64(size*dim)/peak.fmas
	for _, name := range []string{"F06", "F16"} {
		nanos, shares, err := profile(name, each)
		if err != nil {
			return table, err
		}
		table.Header = append(table.Header, name+", ns", "share", "copies", "FMAs")
		for i, share := range append(shares, 1) {
			spent := share * nanos
			table.Rows[i] = append(table.Rows[i], sheet.Count(int(spent)), sheet.Percent(share), sheet.Ratio(spent/copyNanos), sheet.Ratio(spent/fmaNanos))
		}
	}
	table.Note = fmt.Sprintf("The core peaks at %s FMAs a nanosecond, so one for each of the batch's %s coordinates takes %s ns. "+
		"It reads and writes %s bytes a nanosecond in L1, so a copy of the batch's %s bytes takes %s ns.",
		sheet.Number(peak.fmas), sheet.Count(size*dim), sheet.Number(fmaNanos), sheet.Number(peak.bytes), sheet.Count(batchBytes), sheet.Number(copyNanos))
	return table, nil
}

// profile returns the time of an iteration and each phase's share of it.
func profile(function string, length time.Duration) (nanos float64, shares []float64, err error) {
	file, err := os.CreateTemp("", "ampo-*.prof")
	if err != nil {
		return 0, nil, err
	}
	defer os.Remove(file.Name())
	if err = pprof.StartCPUProfile(file); err == nil {
		nanos, err = iterate(function, length)
		pprof.StopCPUProfile()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return 0, nil, err
	}
	cmd := exec.Command("go", "tool", "pprof", "-traces", "-unit=ms", file.Name())
	cmd.Stderr = os.Stderr
	traces, err := cmd.Output()
	if err != nil {
		return 0, nil, fmt.Errorf("go tool pprof: %w", err)
	}
	shares, err = sharesOf(string(traces))
	return nanos, shares, err
}

// iterate solves again and again, and returns the median time of an iteration.
func iterate(function string, length time.Duration) (float64, error) {
	f, err := funcs.New(function, funcs.Options{Dim: dim})
	if err != nil {
		return 0, err
	}
	solver, err := ampo.NewSolver(benchproblem.New(f), ampo.Options{Mode: ampo.Paper})
	if err != nil {
		return 0, err
	}
	var results []ampo.Result
	for began := time.Now(); time.Since(began) < length; {
		solver.SetSeed(uint64(len(results)))
		r, err := solver.Run(context.Background())
		if err != nil {
			return 0, err
		}
		results = append(results, r)
	}
	return sheet.Median(results, func(r ampo.Result) float64 { return float64(r.Elapsed) / float64(r.Iterations) }), nil
}
