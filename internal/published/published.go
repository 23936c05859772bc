// Package published holds the figures of Tables 2 to 15 of the AMPO paper.
package published

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"slices"
	"sync"
)

const (
	// Citation is the source of every figure.
	Citation = "Li, Tam and Yeung, IEEE Access 9 (2021) 19960–19989, doi:10.1109/ACCESS.2021.3054636"
	// Machine ran the paper's experiments.
	Machine = "Python 3.6 on an Intel i9-7900X"
	// Runs, Dim and EvalsPerDim are the paper's settings. F01 to F05 have two variables.
	Runs, Dim, EvalsPerDim = 31, 30, 10_000
	// Digits is the number of significant digits in a published error.
	Digits = 5
	// BirdMinimum is the rounded minimum of F02 from which the paper measures its errors.
	BirdMinimum = -106.764537
)

// The tables. Those of the errors at Dim are numbered 2, 3 and 4.
const (
	TimeTable      = 5
	BehaviourTable = 15
)

// Table is a table of the paper. It leaves out the marks of significance.
type Table struct {
	Number  int
	Subject string
	Columns []string
	Rows    []Row
}

// Row has a value for each column, which is nil where we could not read the figure.
type Row struct {
	Name        string
	Values, Std []*float64
}

// Figure is a cell. Std is 0 in a table without deviations.
type Figure struct{ Value, Std float64 }

//go:embed tables.json
var tablesJSON []byte

var tables = sync.OnceValue(func() []Table {
	var file struct{ Tables []Table }
	if err := json.Unmarshal(tablesJSON, &file); err != nil {
		panic(fmt.Sprintf("the embedded tables are damaged: %v", err))
	}
	return file.Tables
})

// Get returns a table by its number, or an empty one.
func Get(number int) Table {
	for _, t := range tables() {
		if t.Number == number {
			return t
		}
	}
	return Table{}
}

// Figure looks a cell up.
func (t Table) Figure(row, column string) (Figure, bool) {
	i := slices.IndexFunc(t.Rows, func(r Row) bool { return r.Name == row })
	j := slices.Index(t.Columns, column)
	if i < 0 || j < 0 || t.Rows[i].Values[j] == nil {
		return Figure{}, false
	}
	f := Figure{Value: *t.Rows[i].Values[j]}
	if std := t.Rows[i].Std; std != nil {
		f.Std = *std[j]
	}
	return f, true
}

// Errors returns the tables of the mean errors at a dimension. Each starts with a column "AMPO".
func Errors(dim int) []Table {
	var list []Table
	for _, number := range map[int][]int{Dim: {2, 3, 4}, 50: {6}, 100: {7}, 200: {8}}[dim] {
		list = append(list, Get(number))
	}
	return list
}
