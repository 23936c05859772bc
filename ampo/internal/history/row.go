// Package history keeps the record of a run's evaluations in a CSV file.
//
// The header names the format. Version 1 has the columns number, x1…, value,
// constraint1…, equality1…, seconds and status; a later version must change them.
package history

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/internal/pointtext"
)

// The words of the status column. None begins another, so a torn row never reads as a whole one.
const (
	OK       = "ok"
	Failed   = "failed"
	TimedOut = "timeout"
)

// Shape describes a run's rows.
type Shape struct {
	Variables, Inequalities, Equalities int
	// Negated is set when the file holds −f, because the user seeks a maximum.
	Negated bool
}

func (s Shape) columns() []string {
	names := []string{"number"}
	series := func(prefix string, count int) {
		for i := range count {
			names = append(names, prefix+strconv.Itoa(i+1))
		}
	}
	series("x", s.Variables)
	names = append(names, "value")
	series("constraint", s.Inequalities)
	series("equality", s.Equalities)
	return append(names, "seconds", "status")
}

func (s Shape) width() int { return s.Variables + s.Inequalities + s.Equalities + 4 }

func (s Shape) header() string { return strings.Join(s.columns(), ",") + "\n" }

func (s Shape) String() string {
	return fmt.Sprintf("variables: %d, inequalities: %d, equalities: %d", s.Variables, s.Inequalities, s.Equalities)
}

func parseHeader(cells []string) (s Shape, ok bool) {
	for _, name := range cells {
		switch strings.TrimRight(name, "0123456789") {
		case "x":
			s.Variables++
		case "constraint":
			s.Inequalities++
		case "equality":
			s.Equalities++
		}
	}
	return s, s.Variables > 0 && slices.Equal(cells, s.columns())
}

// Row is an evaluation as the file has it, so its Number counts from 1.
type Row struct {
	Number int
	X      []float64
	F      float64
	// Constraints holds the inequalities and then the equalities.
	Constraints []float64
	Seconds     float64
	Status      string
}

func (r *Row) appendTo(line []byte) []byte {
	line = strconv.AppendInt(line, int64(r.Number), 10)
	line = appendCells(line, r.X...)
	line = appendCells(line, r.F)
	line = appendCells(line, r.Constraints...)
	line = appendCells(line, r.Seconds)
	return append(append(append(line, ','), r.Status...), '\n')
}

func appendCells(line []byte, values ...float64) []byte {
	for _, v := range values {
		if line = append(line, ','); math.IsInf(v, 1) {
			line = append(line, "Inf"...) // a spreadsheet takes +Inf for a formula
		} else {
			line = pointtext.AppendNumber(line, v)
		}
	}
	return line
}

func (s Shape) parseRow(cells []string) (r Row, err error) {
	if len(cells) != s.width() {
		return r, fmt.Errorf("it has %d cells, and the header has %d", len(cells), s.width())
	}
	if r.Number, err = strconv.Atoi(cells[0]); err != nil || r.Number < 1 {
		return r, fmt.Errorf("%s is not an evaluation's number", pointtext.Quote(cells[0]))
	}
	last := len(cells) - 1
	statuses := []string{OK, Failed, TimedOut}
	status := slices.Index(statuses, cells[last])
	if status < 0 {
		return r, fmt.Errorf("the status is %s, not %s, %s or %s", pointtext.Quote(cells[last]), OK, Failed, TimedOut)
	}
	values := make([]float64, last-1)
	for i := range values {
		if values[i], err = pointtext.ParseNumber(cells[1+i]); err != nil {
			return r, fmt.Errorf("column %s: %w", s.columns()[1+i], err)
		}
	}
	n, end := s.Variables, len(values)-1
	r.X, r.F, r.Constraints, r.Seconds, r.Status = values[:n:n], values[n], values[n+1:end:end], values[end], statuses[status]
	return r, nil
}

// sameBits takes all NaNs for one, as the file does.
func sameBits(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}
