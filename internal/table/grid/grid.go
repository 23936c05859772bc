// Package grid turns a text file or a workbook into rows of trimmed cells,
// within fixed limits on size.
package grid

// Origin says how the rows were stored.
type Origin struct {
	// Encoding and Separator are set for text, and Sheet for a workbook.
	Encoding, Separator, Sheet string
	// GuessedEncoding is set when nothing in the file confirms Encoding.
	GuessedEncoding bool
	// Date1904 is set for a workbook that counts its days from 1904.
	Date1904 bool
}

// Grid is one text file or one sheet, without its blank rows.
type Grid struct {
	Origin
	Rows []Row
	// percent and textual mark the cells of a sheet that are shown as percentages,
	// and the numbers that are stored as text.
	percent, textual marks
}

// marks has a flag for some cells, by their row's number and their column.
type marks map[int][]bool

func (m marks) has(number, column int) bool { return column < len(m[number]) && m[number][column] }

func (m marks) set(number, column int) {
	row := append(m[number], make([]bool, max(column+1-len(m[number]), 0))...)
	row[column], m[number] = true, row
}

// ShownAsPercent reports whether a sheet displays the fraction in a cell as a percentage.
func (g *Grid) ShownAsPercent(number, column int) bool { return g.percent.has(number, column) }

// Mark returns a cell's decimal mark, given that of the text. A sheet's own numbers always have a point.
func (g *Grid) Mark(number, column int, ofText byte) byte {
	if g.Sheet == "" || ofText == '.' || g.textual.has(number, column) {
		return ofText
	}
	return '.'
}

// Each visits the rows until visit returns false. It never fails.
func (g *Grid) Each(visit func(Row) bool) error {
	for _, row := range g.Rows {
		if !visit(row) {
			break
		}
	}
	return nil
}

// Row is a row that has something in it.
type Row struct {
	// Number is the line of a text file or the row of a sheet, from 1.
	Number int
	Cells  []string
}

// At returns a cell, which is empty past the end of the row.
func (r Row) At(column int) string {
	if column < len(r.Cells) {
		return r.Cells[column]
	}
	return ""
}

// Width returns the number of cells up to the last one that is not empty.
func (r Row) Width() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}
