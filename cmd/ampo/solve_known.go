package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/table"
	"github.com/ampo-go/ampo/internal/termtext"
)

// maxKnownBytes holds some two million evaluations of ten variables.
const maxKnownBytes = 512 << 20

// readKnown returns the evaluations in the files of --known.
func (f *solveFiles) readKnown(stderr io.Writer, p ampo.Problem) (all []ampo.Evaluation, _ error) {
	for _, path := range f.known {
		known, notes, err := readEvaluations(path, f.knownFormat)
		if err != nil {
			return nil, usagef("--known: %w", err)
		}
		if len(known) > 0 && shapeOfEvaluation(known[0]) != shapeOfProblem(p) {
			return nil, usagef("--known: %s has %s, but this problem has %s", path, shapeOfEvaluation(known[0]), shapeOfProblem(p))
		}
		total := len(known)
		known = slices.DeleteFunc(known, func(e ampo.Evaluation) bool { return !isCandidate(p, e.X) })
		summary := termtext.Count(len(known), "known evaluation")
		if left := total - len(known); left > 0 {
			summary += fmt.Sprintf(", without %d outside the bounds or not whole where --integer asks", left)
		}
		for _, note := range append(notes, summary) {
			notify(stderr, path+": "+note)
		}
		all = append(all, known...)
	}
	return all, nil
}

func describeShape(variables, inequalities, equalities int) string {
	return fmt.Sprintf("%s, %s and %s", termtext.Count(variables, "variable"),
		termtext.Count(inequalities, "inequality constraint"), termtext.Count(equalities, "equality constraint"))
}

func shapeOfEvaluation(e ampo.Evaluation) string {
	return describeShape(len(e.X), len(e.Constraints), len(e.Equalities))
}

func shapeOfProblem(p ampo.Problem) string {
	return describeShape(len(p.Lower), p.BatchConstraints+len(p.Constraints), p.BatchEqualities+len(p.Equalities))
}

func isCandidate(p ampo.Problem, x []float64) bool {
	for i, v := range x {
		if v < p.Lower[i] || v > p.Upper[i] || math.IsNaN(v) || len(p.Integer) > 0 && p.Integer[i] && v != math.Trunc(v) {
			return false
		}
	}
	return true
}

// readEvaluations reads a history as it was written, perhaps with a last line that a crash
// has torn, or else any table with its columns, such as one that a spreadsheet has saved.
func readEvaluations(path string, format table.Options) (_ []ampo.Evaluation, notes []string, _ error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, nil, err
	case info.Size() > maxKnownBytes:
		return nil, nil, fmt.Errorf("%s is larger than %d MiB; keep only its best rows", path, maxKnownBytes>>20)
	case info.Mode().IsRegular() && format == table.Options{}: // a pipe can be read only once
		// ReadHistory keeps one row for each number, which would lose some of two histories that were joined.
		if known, err := ampo.ReadHistory(path); err == nil && countLines(path, math.MaxInt) <= len(known)+1 {
			return known, nil, nil
		}
	}
	format.Infinities = true
	t, err := table.ReadFile(path, format)
	if err != nil {
		return nil, nil, err
	}
	known, err := evaluationsIn(t, path)
	return known, t.Notes, err
}

var historyColumn = regexp.MustCompile(`^(?:value|(?:x|constraint|equality)[1-9]\d*)$`)

// evaluationsIn finds its columns by name, in any order and among others.
func evaluationsIn(t *table.Table, path string) ([]ampo.Evaluation, error) {
	columns := map[string][]float64{}
	for j, name := range t.Names {
		if name = strings.ToLower(name); !historyColumn.MatchString(name) {
			continue
		}
		if columns[name] != nil {
			return nil, fmt.Errorf("%s has two columns named %s", path, name)
		}
		var err error
		if columns[name], err = t.Column(j); err != nil {
			return nil, err
		}
	}
	series := func(prefix string) (list [][]float64) {
		for k := 1; columns[prefix+strconv.Itoa(k)] != nil; k++ {
			list = append(list, columns[prefix+strconv.Itoa(k)])
		}
		return list
	}
	values, variables, inequalities, equalities := columns["value"], series("x"), series("constraint"), series("equality")
	if values == nil || variables == nil || len(columns) != 1+len(variables)+len(inequalities)+len(equalities) {
		return nil, fmt.Errorf("%s needs columns named as in a history: x1, x2 and so on, value, and any constraint1… and equality1…, with no number left out", t)
	}
	known := make([]ampo.Evaluation, t.Rows())
	for i := range known {
		known[i] = ampo.Evaluation{X: rowOf(variables, i), F: values[i], Constraints: rowOf(inequalities, i), Equalities: rowOf(equalities, i)}
		if gap := slices.IndexFunc(known[i].X, math.IsNaN); gap >= 0 {
			return nil, fmt.Errorf("%s, row %d: x%d is missing", path, t.Line(i), gap+1)
		}
	}
	return known, nil
}

func rowOf(columns [][]float64, i int) []float64 {
	row := make([]float64, len(columns))
	for j, column := range columns {
		row[j] = column[i]
	}
	return row
}
