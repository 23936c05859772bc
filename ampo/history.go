package ampo

import "github.com/ampo-go/ampo/ampo/internal/history"

// ReadHistory returns the evaluations in a file that [Options.History] named, in
// the order of their numbers. The run may still be going on, or may have been killed.
// Give them to [Options.Known] to seed another run.
func ReadHistory(path string) ([]Evaluation, error) {
	shape, rows, err := history.Read(path)
	if err != nil {
		return nil, err
	}
	evaluations := make([]Evaluation, len(rows))
	for i, row := range rows {
		e := Evaluation{Number: row.Number, X: row.X, F: row.F, Seconds: row.Seconds, Status: row.Status}
		if shape.Inequalities > 0 {
			e.Constraints = row.Constraints[:shape.Inequalities:shape.Inequalities]
		}
		if shape.Equalities > 0 {
			e.Equalities = row.Constraints[shape.Inequalities:]
		}
		evaluations[i] = e
	}
	return evaluations, nil
}
