package ampo

// Evaluation is a point with its values: a row of a history.
type Evaluation struct {
	// Number counts a run's evaluations from 1.
	Number int
	X      []float64
	// F is NaN if the evaluation failed.
	F float64
	// Constraints and Equalities hold the values that a [Batch] gave, and then those of the problem's functions.
	Constraints, Equalities []float64
	// Seconds is the time that it took.
	Seconds float64
	// Status is "ok", "failed" or "timeout".
	Status string
}
