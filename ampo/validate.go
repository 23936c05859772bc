package ampo

import (
	"fmt"
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// Limits of size. Past them, a problem is refused before anything is allocated.
const (
	maxDim       = 100_000
	maxBatch     = 1_000_000
	maxWorkers   = 10_000
	maxResiduals = 1 << 26
	// maxValues bounds the points in a batch times the values for each: 1 GiB.
	maxValues = 1 << 27
	// maxInteger keeps the half units around an integer variable's values exact.
	maxInteger = 1 << 51
)

func invalid(format string, arguments ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, arguments...))
}

func (p *Problem) validate() error {
	if err := p.validateBounds(); err != nil {
		return err
	}
	isNil := func(f func([]float64) float64) bool { return f == nil }
	if i := slices.IndexFunc(p.Constraints, isNil); i >= 0 {
		return invalid("Constraints[%d] is nil", i)
	}
	if i := slices.IndexFunc(p.Equalities, isNil); i >= 0 {
		return invalid("Equalities[%d] is nil", i)
	}
	switch {
	case !(p.EqualityTolerance >= 0) || math.IsInf(p.EqualityTolerance, 0):
		return invalid("the equality tolerance %v is not a finite number of 0 or more", p.EqualityTolerance)
	case min(p.BatchConstraints, p.BatchEqualities) < 0 || max(p.BatchConstraints, p.BatchEqualities) > maxDim:
		return invalid("BatchConstraints and BatchEqualities must be from 0 to %d", maxDim)
	case p.ResidualCount < 0 || p.ResidualCount > maxResiduals:
		return invalid("%d residuals are not from 0 to the limit of %d", p.ResidualCount, maxResiduals)
	case p.Grain < 0:
		return invalid("Grain is negative")
	}
	return nil
}

func (p *Problem) validateBounds() error {
	dim := len(p.Lower)
	switch {
	case dim != len(p.Upper):
		return invalid("there are %d lower and %d upper bounds: coordinate %d lacks one", dim, len(p.Upper), min(dim, len(p.Upper)))
	case dim == 0:
		return invalid("the bounds are empty: a problem needs at least one coordinate")
	case dim > maxDim:
		return invalid("%d coordinates are more than the limit of %d", dim, maxDim)
	case len(p.Integer) != 0 && len(p.Integer) != dim:
		return invalid("Integer has %d entries for %d coordinates", len(p.Integer), dim)
	case len(p.Log) != 0 && len(p.Log) != dim:
		return invalid("Log has %d entries for %d coordinates", len(p.Log), dim)
	}
	for j, lower := range p.Lower {
		upper, fault := p.Upper[j], ""
		switch {
		case math.IsNaN(lower) || math.IsNaN(upper) || math.IsInf(lower, 0) || math.IsInf(upper, 0):
			fault = "are not finite"
		case lower > upper:
			fault = "are crossed: the lower one is above the upper one"
		case math.IsInf(upper-lower, 0):
			fault = "are so far apart that their width overflows"
		case p.isInteger(j) && math.Ceil(lower) > upper:
			fault = "hold no integer"
		case p.isInteger(j) && max(-lower, upper) > maxInteger:
			fault = "go past ±2⁵¹, the limit for an integer variable"
		case len(p.Log) > 0 && p.Log[j] && lower <= 0 && upper >= 0:
			fault = "hold 0, which a logarithmic variable cannot reach: give bounds of one sign"
		}
		if fault != "" {
			return invalid("the bounds [%v, %v] of coordinate %d %s", lower, upper, j, fault)
		}
	}
	return nil
}

func (p *Problem) isInteger(j int) bool { return len(p.Integer) > 0 && p.Integer[j] }

func (p *Problem) validateObjective() error {
	switch forms := search.Bit(p.Func != nil) + search.Bit(p.Residuals != nil) + search.Bit(p.Batch != nil); {
	case forms == 0:
		return invalid("the problem has no objective: set Func or Batch, or Residuals")
	case forms > 1:
		return invalid("the problem has two objectives: set Func or Batch or Residuals, not several")
	case p.Residuals != nil && p.ResidualCount == 0:
		return invalid("Residuals needs their number in ResidualCount")
	case p.Func != nil && p.ResidualCount > 0:
		return invalid("ResidualCount needs Residuals or Batch, not Func")
	case p.Batch == nil && p.BatchConstraints+p.BatchEqualities > 0:
		return invalid("BatchConstraints and BatchEqualities need Batch; with Func, use Constraints and Equalities")
	}
	return nil
}

func (p *Problem) validateStart(points [][]float64) error {
	if err := checkBatchSize("start points", len(points), len(p.Lower)); err != nil {
		return err
	}
	for i, x := range points {
		if len(x) != len(p.Lower) {
			return invalid("start point %d has %d coordinates, and the box has %d", i, len(x), len(p.Lower))
		}
		for j, v := range x {
			if !(p.Lower[j] <= v && v <= p.Upper[j]) {
				return invalid("start point %d has %v at coordinate %d, outside [%v, %v]", i, v, j, p.Lower[j], p.Upper[j])
			}
		}
	}
	return nil
}

func checkBatchSize(what string, points, values int) error {
	if points > maxBatch || int64(points)*int64(soa.Pad(values)) > maxValues {
		return invalid("%d %s of %d values each are past the limit of %d points, or %d values in all",
			points, what, values, maxBatch, maxValues)
	}
	return nil
}

func (o *Options) validate() error {
	switch {
	case o.Mode != Adaptive && o.Mode != Paper:
		return invalid("unknown mode %d", int(o.Mode))
	case o.MaxEvals < 0:
		return invalid("the budget of %d evaluations is negative", o.MaxEvals)
	case o.TimeLimit < 0:
		return invalid("the time limit %v is negative", o.TimeLimit)
	case o.Target != nil && math.IsNaN(*o.Target):
		return invalid("the target is NaN")
	case o.StallEvals < 0:
		return invalid("the stall limit of %d evaluations is negative", o.StallEvals)
	case o.Workers < 0 || o.Workers > maxWorkers:
		return invalid("%d workers are not from 0 to %d", o.Workers, maxWorkers)
	case o.InFlight < 0 || o.InFlight > maxWorkers:
		return invalid("%d evaluations in flight are not from 0 to %d", o.InFlight, maxWorkers)
	case o.InFlight > 1 && o.Mode == Paper:
		return invalid("evaluations in flight need Adaptive mode: the published method waits for its whole population")
	case len(o.Known) > 0 && o.Mode == Paper:
		return invalid("known evaluations need Adaptive mode: the published method evaluates its whole population; give the best as start points")
	case o.Extend && o.Checkpoint == "":
		return invalid("there is no checkpoint to extend")
	case o.History != "" && o.Checkpoint != "" && snapshot.SameFile(o.History, o.Checkpoint):
		return invalid("the history and the checkpoint are the same file")
	case o.MinBatch < 0:
		return invalid("the minimum batch size %d is negative", o.MinBatch)
	case o.CheckpointEvery < 0:
		return invalid("the checkpoint interval %v is negative", o.CheckpointEvery)
	case o.Params != nil && o.Mode != Paper:
		return invalid("Params are for Paper mode; Adaptive mode sets its own")
	}
	return nil
}

func (p *Params) validate() error {
	for _, v := range []struct {
		name  string
		value float64
	}{
		{"PartitionRate (PR)", p.PartitionRate}, {"LeaderToLocal", p.LeaderToLocal}, {"LocalToLocal", p.LocalToLocal},
		{"Decay (γ)", p.Decay}, {"Inertia (w)", p.Inertia},
	} {
		if !(0 <= v.value && v.value <= 1) {
			return invalid("%s is %v, not from 0 to 1", v.name, v.value)
		}
	}
	return nil
}
