package grid

import "fmt"

// The limits on any file.
const (
	MaxBytes = 1 << 30
	MaxCells = 50_000_000
	// MaxUnpacked bounds all that a workbook or an archive holds.
	MaxUnpacked = 512 << 20
)

// Limits bound the shape of one kind of table.
type Limits struct {
	Rows, Columns int
	// ColumnsAre names what the columns hold, in the plural.
	ColumnsAre string
}

// labelColumns is the room for dates and other labels beside Limits.Columns.
const labelColumns = 16

// CheckColumns refuses too many columns of numbers.
func (l Limits) CheckColumns(n int) error {
	if n > l.Columns {
		return limitError(l.ColumnsAre, l.Columns)
	}
	return nil
}

// CheckSize refuses a rectangle of cells that is past a limit.
func (l Limits) CheckSize(rows, columns int) error {
	switch {
	case columns > l.Columns+labelColumns:
		return l.CheckColumns(columns)
	case rows > l.Rows:
		return limitError("rows", l.Rows)
	}
	return checkCells(int64(rows) * int64(columns))
}

func checkCells(n int64) error {
	if n > MaxCells {
		return limitError("cells", MaxCells)
	}
	return nil
}

func limitError(what string, limit int) error {
	return fmt.Errorf("more %s than the limit of %d", what, limit)
}
