// Package yardstick holds problems of the kinds that users bring, in two halves: one to tune the
// solver on and one to report. docs/yardstick.md describes them.
package yardstick

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/testproblems"
)

// Tuning returns the first, third, fifth and so on of each kind. The seed draws the rotations, the
// optima's places and the noise of the generated problems; names and order do not depend on it.
func Tuning(seed uint64) []testproblems.Problem { return half(seed, 0) }

// Reported returns the problems that [Tuning] leaves out. Nothing may be tuned on them.
func Reported(seed uint64) []testproblems.Problem { return half(seed, 1) }

const (
	relativeTolerance = 1e-3
	// zeroTolerance applies where the minimum is 0, of which no share can be taken.
	zeroTolerance = 1e-6
	// fitTolerance is a share of the data's own sum of squares.
	fitTolerance = 1e-8
)

type (
	problem  = testproblems.Problem
	vector   = []float64
	function = func(vector) float64
)

// entry is a problem and, if it was built around one, its minimiser. Those of the others are in testdata.
type entry struct {
	problem
	minimiser vector
}

// kinds returns every problem, a list for each kind. Add to a list at its end only, so that no
// problem changes halves.
func kinds(seed uint64) [][]entry {
	return [][]entry{
		kind("mgh", published(moreGarbowHillstrom())),
		kind("hs", published(hockSchittkowski())),
		kind("fit", fits()),
		kind("design", published(designs())),
		kind("integer", slices.Concat(published(integerDesigns()), generatedIntegers(seed))),
		kind("rotated", rotated(seed)),
		kind("noisy", noisy(seed)),
		kind("kinked", kinked(seed)),
		kind("funnel", funnels(seed)),
		kind("scattered", scattered(seed)),
	}
}

// kind labels entries, and gives the usual tolerance to those without their own.
func kind(name string, entries []entry) []entry {
	for i := range entries {
		e := &entries[i]
		e.Kind = name
		switch {
		case e.Tolerance > 0:
		case e.Minimum == 0:
			e.Tolerance = zeroTolerance
		default:
			e.Tolerance = relativeTolerance * math.Abs(e.Minimum)
		}
	}
	return entries
}

func published(problems []problem) []entry {
	entries := make([]entry, len(problems))
	for i, p := range problems {
		entries[i].problem = p
	}
	return entries
}

func half(seed uint64, first int) []problem {
	var problems []problem
	for _, entries := range kinds(seed) {
		for i := first; i < len(entries); i += 2 {
			problems = append(problems, entries[i].problem)
		}
	}
	return problems
}
