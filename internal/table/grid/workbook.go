package grid

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/ampo-go/ampo/internal/table/cell"
)

// Workbook is an open .xlsx or .xlsm file.
type Workbook struct {
	file     *excelize.File
	date1904 bool
	// filled and blank count the cells read so far, over all sheets.
	filled, blank int
}

// OpenWorkbook opens a workbook, which the caller closes.
func OpenWorkbook(data []byte) (w *Workbook, err error) {
	defer recoverDamage(&err)
	archive, err := openZip(data)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, "workbook.xml") }) {
		return nil, errors.New("the archive is not an .xlsx workbook: unpack it, or save the table as CSV or .xlsx")
	}
	for _, f := range archive.File {
		// Sheets are streamed, but excelize builds a tree of the parts beside them.
		const maxTree = 64 << 20
		if strings.Count(f.Name, "/") <= 1 && f.UncompressedSize64 > maxTree {
			return nil, fmt.Errorf("the workbook's part %q unpacks to more than the limit of %d MiB", f.Name, maxTree>>20)
		}
	}
	// Equal limits keep excelize from writing temporary files.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxUnpacked, UnzipXMLSizeLimit: MaxUnpacked})
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	props, err := file.GetWorkbookProps()
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	return &Workbook{file: file, date1904: props.Date1904 != nil && *props.Date1904}, nil
}

// recoverDamage makes an error of a panic in excelize, which does not check every index in a file.
func recoverDamage(err *error) {
	if r := recover(); r != nil {
		*err = fmt.Errorf("the workbook is damaged: %v", r)
	}
}

// Close releases the workbook.
func (w *Workbook) Close() error { return w.file.Close() }

// Sheets returns the names of the sheets in order.
func (w *Workbook) Sheets() []string { return w.file.GetSheetList() }

// Visible reports whether a sheet has a tab.
func (w *Workbook) Visible(sheet string) bool {
	visible, err := w.file.GetSheetVisible(sheet)
	return visible && err == nil
}

// Sheet returns the stored values of a sheet, not the rounded ones on display.
// Dates come as ISO text.
func (w *Workbook) Sheet(name string) (g *Grid, err error) {
	defer recoverDamage(&err)
	rows, err := w.rows(name, true, MaxRows+1)
	if err != nil {
		return nil, err
	}
	// Only a cell's format tells a date from a number, and formatting is slow,
	// so the top rows speak for their columns.
	const formattedRows = 50
	shown, err := w.rows(name, false, formattedRows)
	if err != nil {
		return nil, err
	}
	isDate, isPercent := map[int]bool{}, map[int]bool{}
	for i, row := range rows {
		for j, stored := range row.Cells {
			if i < len(shown) && shown[i].Number == row.Number && cell.Classify(stored) == cell.Number {
				display := shown[i].At(j)
				if display == "TRUE" || display == "FALSE" {
					row.Cells[j] = display
				}
				isDate[j] = cell.Classify(display) == cell.Date || monthName.MatchString(display)
				isPercent[j] = strings.Contains(display, "%") && !sameNumber(stored, display)
			}
			if isDate[j] {
				row.Cells[j] = w.isoDate(stored)
			}
		}
	}
	return &Grid{Rows: rows, Sheet: name, ShownAsPercent: isPercent}, nil
}

var monthName = regexp.MustCompile(`(?i)\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)

// sameNumber tells a format that only appends a percent sign from one that also multiplies by 100.
func sameNumber(stored, display string) bool {
	a, _ := cell.ParseNumber(stored, '.')
	b, _ := cell.ParseNumber(display, '.')
	return math.Abs(b.Value-a.Value) < math.Abs(b.Value-100*a.Value) && b.Value != 0
}

func (w *Workbook) isoDate(stored string) string {
	const lastSerial = 2958465 // 9999-12-31
	serial, err := strconv.ParseFloat(stored, 64)
	if err != nil || !(serial >= 1 && serial <= lastSerial) {
		return stored
	}
	t, err := excelize.ExcelDateToTime(serial, w.date1904)
	if err != nil {
		return stored
	}
	return strings.TrimSuffix(t.Round(time.Second).Format(time.DateTime), " 00:00:00")
}

func (w *Workbook) rows(sheet string, stored bool, limit int) ([]Row, error) {
	iterator, err := w.file.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer iterator.Close()
	var rows []Row
	for number, widest := 1, 0; len(rows) < limit && iterator.Next(); number++ {
		cells, err := iterator.Columns(excelize.Options{RawCellValue: stored})
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", number, err)
		}
		if err := w.trimAndCount(cells); err != nil {
			return nil, err
		}
		if row := (Row{number, cells}); row.Width() > 0 {
			rows, widest = append(rows, row), max(widest, len(cells))
			if err := CheckSize(number, widest); err != nil {
				return nil, fmt.Errorf("the cells in use span %d rows and %d columns: %w", number, widest, err)
			}
		}
	}
	return rows, iterator.Error()
}

// trimAndCount stops a small file from filling memory with the blanks between far-flung cells.
func (w *Workbook) trimAndCount(cells []string) error {
	const freeBlanks, blanksPerValue = 2_000_000, 100
	for i, s := range cells {
		if cells[i] = cell.Trim(s); s == "" {
			w.blank++
		} else {
			w.filled++
		}
	}
	if w.blank > freeBlanks && w.blank/blanksPerValue > w.filled {
		return &limitError{"empty cells in a range that is over 99% empty", freeBlanks}
	}
	if w.blank+w.filled > MaxCells {
		return &limitError{"cells", MaxCells}
	}
	return nil
}
