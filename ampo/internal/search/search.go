// Package search holds what the search methods share: the contract with the
// solver, the box, random numbers and the ranking of points.
package search

import (
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// Method proposes batches of points and learns from their values. Between calls
// it always has a batch pending, so it can be saved at any time.
type Method interface {
	// Start begins a run from the evaluated start points, of which there may be none.
	Start(seed uint64, points soa.Matrix, outcome *Outcome) error
	// Pending is the batch to evaluate, always at the same address. Its points lie in the box. It is empty only when no point is left to try.
	Pending() *soa.Matrix
	// Finder is the group that proposed a row of the pending batch.
	Finder(row int) Group
	// Advance takes the outcome of the pending batch and prepares the next.
	Advance(outcome *Outcome, report *Report)
	// MaxBatch is the size of the largest batch. It may grow: on restoring a checkpoint, or in a method that allocates late.
	MaxBatch() int
	// NeedsResiduals reports whether the outcome of the pending batch must have them.
	NeedsResiduals() bool
	// Hear tells of a padded point that another method has evaluated, with its outcome.
	Hear(x []float64, outcome *Outcome)
	Visit(c *snapshot.Codec)
}

// Group is one of the cooperating populations.
type Group = uint8

// Package ampo exports these, so their values are fixed.
const (
	Random Group = iota
	Global
	Local
	Leader
	Migrating
	Groups = iota
)

// Report is what a method says about an iteration.
type Report struct {
	Sizes [Groups]int
	Steps [Groups]float64
	Reset bool
	// Lenient is set while violations are tolerated, and so better feasible points are not to be expected.
	Lenient bool
}

// LongestPlan is the most evaluations for each dimension that a method plans for at once.
// A larger budget usually means "until I stop it".
const LongestPlan = 100_000

// Sequence returns 0 to n-1.
func Sequence(n int) []int32 {
	rows := make([]int32, n)
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}

// RoundUp returns the least multiple of unit that is n or more. A unit of 0 counts as 1.
func RoundUp(n, unit int) int {
	if unit <= 1 {
		return n
	}
	return (n + unit - 1) / unit * unit
}

// Bit is 1 for true. It compiles to no branch, so it builds lists from
// unpredictable conditions cheaply.
func Bit(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
