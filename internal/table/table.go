// Package table reads files as people save them: as named columns of numbers, or
// as a stream of points. Where a file can be read two ways, the error names the
// option that settles it.
package table

import (
	"fmt"
	"io"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
	"github.com/ampo-go/ampo/internal/termtext"
)

// limits apply beside those of package grid on bytes and cells.
var limits = grid.Limits{Rows: 20_000_000, Columns: 20_000, ColumnsAre: "columns"}

// Table is the columns of one file. It has at least one row.
type Table struct {
	// Names and Units have an entry for each column, which is empty where the file gives none.
	Names, Units []string
	// Notes are assumptions and skipped rows that the user should check.
	Notes []string

	name      string
	origin    grid.Origin
	headerRow int
	mark      byte
	lines     []int32
	columns   []column
}

type column struct {
	values []float64
	// fault is the first cell that is neither a number nor a gap.
	fault error
}

// ReadFile reads delimited text, a workbook, or a zip archive that holds one of them.
func ReadFile(path string, opts Options) (*Table, error) {
	return read(path, opts, func() ([]byte, error) { return grid.Load(path) })
}

// Read is [ReadFile] for a stream, which messages call by the name.
func Read(r io.Reader, name string, opts Options) (*Table, error) {
	return read(name, opts, func() ([]byte, error) { return grid.LoadFrom(r) })
}

// Rows returns the number of rows of data.
func (t *Table) Rows() int { return len(t.lines) }

// Line returns the line of the file, or the row of the sheet, that holds row i. Lines count from 1.
func (t *Table) Line(i int) int { return int(t.lines[i]) }

// Column returns the table's own slice of numbers, with NaN for a gap.
// If the column holds text, the error names the first such cell.
func (t *Table) Column(j int) ([]float64, error) { return t.columns[j].values, t.columns[j].fault }

// String says in one line how the file was understood.
func (t *Table) String() string {
	how := []string{t.origin.Encoding, t.origin.Separator + "-separated"}
	if t.origin.Sheet != "" {
		how = []string{fmt.Sprintf("sheet %q", t.origin.Sheet)}
	}
	if t.headerRow > 0 {
		how = append(how, fmt.Sprintf("names in row %d", t.headerRow))
	} else {
		how = append(how, "no header")
	}
	if t.mark == ',' {
		how = append(how, "decimal commas")
	}
	return fmt.Sprintf("%s: %s of %s (%s)", t.name, termtext.Count(t.Rows(), "row"), termtext.Count(len(t.columns), "column"), strings.Join(how, ", "))
}

func (t *Table) where() string {
	if t.origin.Sheet != "" {
		return fmt.Sprintf("%s, sheet %q", t.name, t.origin.Sheet)
	}
	return t.name
}

func (t *Table) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", t.where(), fmt.Errorf(format, args...))
}

func (t *Table) cellError(row, column int, message string) error {
	name := ""
	if t.Names[column] != "" {
		name = " (" + cell.Quote(t.Names[column]) + ")"
	}
	return fmt.Errorf("%s, row %d, column %d%s: %s", t.where(), row, column+1, name, message)
}

func (t *Table) notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}
