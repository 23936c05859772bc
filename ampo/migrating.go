package ampo

import "github.com/ampo-go/ampo/soa"

// MigratingGroup is an optimizer that works beside the main population of
// [Paper] mode and never hears from it. Its best point migrates to the leader.
//
// To be saved in a checkpoint, a group also implements
// [encoding.BinaryMarshaler] and [encoding.BinaryUnmarshaler]. It is saved
// between an Ask and its Tell, and restored after Start.
type MigratingGroup interface {
	// Start begins a run, and forgets any earlier one.
	Start(setup GroupSetup) error
	// Ask writes a point into each of the Size rows of trials. The solver then
	// clamps them to the box.
	Ask(trials soa.Matrix)
	// Tell reports the cost of each clamped trial. Lower is better and none is
	// NaN. Without constraints, a cost is the objective's value.
	Tell(trials soa.Matrix, costs []float64)
}

// GroupSetup is what a [MigratingGroup] knows of a run.
type GroupSetup struct {
	// Lower and Upper are the box, and must not be changed. For a variable
	// in [Problem.Log] they, and the trials, hold its logarithm.
	Lower, Upper []float64
	// Size is the number of trials in each iteration.
	Size int
	// Iterations is the number of iterations that the run plans for.
	Iterations int
	Seed       uint64
}
