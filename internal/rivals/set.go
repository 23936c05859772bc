// Package rivals compares our errors with other algorithms' summary figures.
package rivals

import (
	"maps"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/internal/stats"
)

// Set is the figures of several algorithms from one source.
type Set struct {
	Source string
	// Names are the algorithms, in the source's order.
	Names []string
	// HasStd reports whether there are deviations, without which nothing is tested.
	HasStd bool

	// digits is the number of significant digits that the means were printed with.
	digits  int
	figures map[entry]stats.Summary
}

type entry struct{ algorithm, function string }

// Figure has the N, Mean and Std of an algorithm on a function.
func (s *Set) Figure(algorithm, function string) (stats.Summary, bool) {
	f, ok := s.figures[entry{algorithm, functionKey(function)}]
	return f, ok
}

// Covers reports whether any algorithm has a figure for the function.
func (s *Set) Covers(function string) bool {
	for _, name := range s.Names {
		if _, ok := s.Figure(name, function); ok {
			return true
		}
	}
	return false
}

// movedSuffix marks a figure that holds for the translated function alone.
const movedSuffix = " moved"

// Translated returns the set for translated functions, in which a figure for
// "F06 moved" takes the place of any for F06.
func (s *Set) Translated() *Set {
	moved := *s
	moved.figures = maps.Clone(s.figures)
	for key, figure := range s.figures {
		if function, ok := strings.CutSuffix(key.function, movedSuffix); ok {
			moved.figures[entry{key.algorithm, functionKey(function)}] = figure
		}
	}
	return &moved
}

// paperCEC has the numbers in CEC 2014 of the paper's F18 to F28.
var paperCEC = map[int]int{18: 3, 19: 5, 20: 8, 21: 17, 22: 18, 23: 23, 24: 24, 25: 25, 26: 26, 27: 27, 28: 28}

// functionKey is the same for a function's names: 3, cec3, CEC03 and F18.
func functionKey(name string) string {
	name = strings.ToLower(name)
	if n, err := strconv.Atoi(strings.TrimPrefix(name, "cec")); err == nil {
		return "cec" + strconv.Itoa(n)
	}
	if n, err := strconv.Atoi(strings.TrimPrefix(name, "f")); err == nil {
		if k, ok := paperCEC[n]; ok {
			return "cec" + strconv.Itoa(k)
		}
		return "f" + strconv.Itoa(n)
	}
	return name
}

// FromPaper returns the paper's errors at a dimension, its own AMPO first. The
// set has no Names if the paper has no such table.
func FromPaper(dim int) *Set {
	s := &Set{Source: published.Citation, HasStd: dim == published.Dim, digits: published.Digits, figures: map[entry]stats.Summary{}}
	for i, table := range published.Errors(dim) {
		for _, name := range table.Columns[min(i, 1):] {
			s.Names = append(s.Names, name)
			for _, row := range table.Rows {
				if f, ok := table.Figure(row.Name, name); ok {
					s.figures[entry{name, functionKey(row.Name)}] = stats.Summary{N: published.Runs, Mean: f.Value, Std: f.Std}
				}
			}
		}
	}
	return s
}
