package grid

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/ampo-go/ampo/internal/table/cell"
)

// sheetReader collects the cells of a sheet, which come in reading order.
type sheetReader struct {
	*Workbook
	grid *Grid
	// number and column are the place of the last cell; a cell that gives none follows it.
	number, column int
	widest         int
	// tooLarge tells a sheet past a limit from a damaged one.
	tooLarge error
}

// readSheet returns the stored values, not the rounded ones on display. Dates come as ISO text.
func (w *Workbook) readSheet(sheet sheetEntry) (*Grid, error) {
	r := sheetReader{Workbook: w, grid: &Grid{Origin: Origin{Sheet: sheet.Name, Date1904: w.date1904}, percent: marks{}, textual: marks{}}}
	err := w.readPart(sheet.part, func(d *xml.Decoder) error {
		return eachElement(d, func(e xml.StartElement) error {
			switch e.Name.Local {
			case "row":
				return r.startRow(attribute(e, "r"))
			case "c":
				return r.readCell(d, e)
			}
			return nil
		})
	})
	switch {
	case r.tooLarge != nil:
		return nil, fmt.Errorf("sheet %q: %w", sheet.Name, r.tooLarge)
	case err != nil:
		return nil, damaged(fmt.Errorf("sheet %q, row %d: %w", sheet.Name, max(r.number, 1), err))
	}
	return r.grid, nil
}

func (r *sheetReader) startRow(label string) error {
	number := r.number + 1
	if label != "" {
		n, err := strconv.ParseInt(label, 10, 31)
		if err != nil || n < 1 || int(n) < r.number {
			return fmt.Errorf("the next row has the number %s", cell.Quote(label))
		}
		number = int(n)
	}
	r.number, r.column = number, -1
	return nil
}

func (r *sheetReader) readCell(d *xml.Decoder, e xml.StartElement) error {
	r.column++
	if reference := attribute(e, "r"); reference != "" {
		if r.column = columnOf(reference); r.column < 0 {
			return fmt.Errorf("%s is not a cell's name", cell.Quote(reference))
		}
	}
	text, err := elementText(d, "v", "t")
	if text = cell.Trim(text); err != nil || text == "" {
		return err
	}
	kind := attribute(e, "t")
	switch kind {
	case "s":
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(r.shared) {
			return fmt.Errorf("the shared text %s is missing", cell.Quote(text))
		}
		text = r.shared[i]
	case "inlineStr", "str":
		text = unescape(text)
	case "b":
		text = strings.ToUpper(strconv.FormatBool(text == "1" || text == "true"))
	case "", "n":
		if style, _ := strconv.Atoi(attribute(e, "s")); style >= 0 && style < len(r.formats) {
			if text = r.formatted(text, r.formats[style]); r.formats[style] == percentFormat {
				r.grid.percent.set(r.number, r.column)
			}
		}
	}
	if text = cell.Trim(text); kind != "" && kind != "n" && cell.Classify(text) == cell.Number {
		r.grid.textual.set(r.number, r.column)
	}
	return r.put(text)
}

// columnOf returns the column of a name such as AB12, from 0, or -1.
func columnOf(reference string) int {
	letters := strings.ToUpper(strings.Trim(reference, "$0123456789"))
	column := 0
	for _, c := range letters {
		if c < 'A' || c > 'Z' || len(letters) > 3 {
			return -1
		}
		column = 26*column + int(c-'A') + 1
	}
	return column - 1
}

func (r *sheetReader) formatted(stored string, format numberFormat) string {
	if format != dateFormat && format != clockFormat {
		return stored
	}
	serial, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored
	}
	if serial >= 0 && serial < 1 {
		return time.Time{}.Add(time.Duration(serial * 24 * float64(time.Hour))).Round(time.Second).Format(time.TimeOnly)
	}
	if t, ok := r.grid.SerialDate(serial); ok {
		return strings.TrimSuffix(t.Format(time.DateTime), " 00:00:00")
	}
	return stored
}

func (r *sheetReader) put(text string) error {
	if text == "" {
		return nil
	}
	g := r.grid
	if r.number == 0 {
		return errors.New("a cell is outside any row")
	}
	if len(g.Rows) == 0 || g.Rows[len(g.Rows)-1].Number != r.number {
		g.Rows = append(g.Rows, Row{Number: r.number})
	}
	row := &g.Rows[len(g.Rows)-1]
	if row.At(r.column) != "" {
		return fmt.Errorf("column %d has two values", r.column+1)
	}
	blanks := max(r.column+1-len(row.Cells), 0)
	if r.tooLarge = r.count(blanks - 1); r.tooLarge != nil {
		return r.tooLarge
	}
	row.Cells = append(row.Cells, make([]string, blanks)...)
	row.Cells[r.column] = text
	return nil
}

// count stops a small file from filling memory with the blanks between far-flung cells.
func (r *sheetReader) count(blanks int) error {
	const freeBlanks, blanksPerValue = 2_000_000, 100
	r.filled, r.blank, r.widest = r.filled+1, r.blank+blanks, max(r.widest, r.column+1)
	if r.blank > freeBlanks && r.blank/blanksPerValue > r.filled {
		return limitError("empty cells in a range that is over 99% empty", freeBlanks)
	}
	if err := r.limits.CheckSize(r.number, r.widest); err != nil {
		return fmt.Errorf("the cells in use span %d rows and %d columns: %w", r.number, r.widest, err)
	}
	return checkCells(int64(r.blank + r.filled))
}
