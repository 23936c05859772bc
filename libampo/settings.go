//go:build libampo

package main

// #include "link.h"
import "C"

import (
	"math"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

// maxCount is far above the solver's own limits, which are checked later. It keeps sizes from overflowing until then.
const maxCount = 1 << 27

// readProblem leaves out the formulas. The problem refers to C's memory until the solver copies it.
func readProblem(c *C.ampo_problem) (ampo.Problem, error) {
	callbacks := 0
	for _, callback := range []*[0]byte{c.objective, c.point, c.batch} {
		if callback != nil {
			callbacks++
		}
	}
	switch {
	case max(c.dim, c.residual_count, c.inequality_count, c.equality_count) > maxCount:
		return ampo.Problem{}, invalid("%d variables, %d residuals, %d inequalities and %d equalities are too many",
			c.dim, c.residual_count, c.inequality_count, c.equality_count)
	case c.dim > 0 && (c.lower == nil || c.upper == nil):
		return ampo.Problem{}, invalid("the bounds are NULL")
	case callbacks > 1:
		return ampo.Problem{}, invalid("the problem has %d callbacks: set one of objective, point and batch", callbacks)
	case c.objective != nil && c.residual_count+c.inequality_count+c.equality_count > 0:
		return ampo.Problem{}, invalid("residuals and constraint values need the point or batch callback")
	case c.formula != nil && c.residual_count > 0:
		return ampo.Problem{}, invalid("the problem has two objectives: a formula and residuals")
	case c.formula != nil && callbacks > 0 && c.inequality_count+c.equality_count == 0:
		return ampo.Problem{}, invalid("the problem has two objectives: a formula and a callback")
	}
	dim := int(c.dim)
	return ampo.Problem{
		Lower: floats(c.lower, dim), Upper: floats(c.upper, dim), Integer: flags(c.integer, dim), Log: flags(c.log_scale, dim),
		ResidualCount: int(c.residual_count), BatchConstraints: int(c.inequality_count), BatchEqualities: int(c.equality_count),
		EqualityTolerance: float64(c.equality_tolerance), Name: C.GoString(c.name),
		ReadOnly: true, // C gets copies
	}, nil
}

func readOptions(c *C.ampo_options, dim int) (o ampo.Options, err error) {
	o = ampo.Options{
		Mode: ampo.Mode(c.mode), Seed: uint64(c.seed), MaxEvals: count(c.max_evals), StallEvals: count(c.stall_evals),
		MinBatch: count(c.min_batch), InFlight: count(c.in_flight), SkipFailures: bool(c.skip_failures),
		Checkpoint: C.GoString(c.checkpoint), Extend: bool(c.extend), History: C.GoString(c.history),
	}
	if target := float64(c.target); !math.IsInf(target, -1) {
		o.Target = &target
	}
	if o.TimeLimit, err = duration("the time limit", c.time_limit); err != nil {
		return o, err
	}
	if o.CheckpointEvery, err = duration("the checkpoint interval", c.checkpoint_every); err != nil {
		return o, err
	}
	if o.Known, err = readKnown(C.GoString(c.known)); err != nil {
		return o, err
	}
	o.Start, err = readStart(c, dim)
	return o, err
}

func readKnown(path string) ([]ampo.Evaluation, error) {
	if path == "" {
		return nil, nil
	}
	return ampo.ReadHistory(path)
}

func readStart(c *C.ampo_options, dim int) ([][]float64, error) {
	switch {
	case c.start_count == 0 || dim == 0:
		return nil, nil
	case c.start == nil:
		return nil, invalid("the start points are NULL")
	case c.start_count > C.size_t(maxCount/(dim+8)):
		return nil, invalid("%d start points are too many", c.start_count)
	}
	points := make([][]float64, c.start_count)
	all := floats(c.start, len(points)*dim)
	for i := range points {
		points[i] = all[i*dim : (i+1)*dim]
	}
	return points, nil
}

// count saturates where an int has 32 bits.
func count(n C.int64_t) int { return int(max(math.MinInt, min(int64(n), math.MaxInt))) }

// duration rounds up, because 0 would mean none.
func duration(what string, seconds C.double) (time.Duration, error) {
	const century = 100 * 365 * 24 * 3600
	if !(seconds >= 0) {
		return 0, invalid("%s is %v seconds, not 0 or more", what, seconds)
	}
	return time.Duration(math.Ceil(min(float64(seconds), century) * 1e9)), nil
}
