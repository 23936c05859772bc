package marketdata

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
	"github.com/ampo-go/ampo/internal/termtext"
)

const maxHeaderRows = 4

// findHeader names the columns, and checks that the rows fit the names.
func (s *source) findHeader(t *table) error {
	if err := s.checkNotTransposed(t); err != nil {
		return err
	}
	if s.opts.Header != No {
		if err := s.liftHeader(t); err != nil {
			return err
		}
		s.readHeader(t)
	}
	t.title = joinRows(t.above[max(0, len(t.above)-4):])
	t.width = 0
	for _, row := range t.rows {
		t.width = max(t.width, row.Width())
	}
	return s.checkWidths(t)
}

func (s *source) checkNotTransposed(t *table) error {
	for _, row := range append(slices.Clone(t.above[max(0, len(t.above)-1):]), t.rows[0]) {
		dates, years := 0, 0
		for j, text := range row.Cells {
			if cell.Classify(text) == cell.Date || isCompactDate(text) {
				dates++
			}
			if v, ok := wholeNumber(text); ok && isYear(v) && j > 0 {
				if previous, ok := wholeNumber(row.Cells[j-1]); ok && math.Abs(v-previous) == 1 {
					years++
				}
			}
		}
		acrossDates := dates >= 3 && dates >= row.Width()-2
		acrossYears := years >= 2 && years >= row.Width()-3
		if (acrossDates || acrossYears) && t.labelledByText() {
			return s.errorf("row %d holds dates, so each asset seems to have a row; transpose the table to give each a column", row.Number)
		}
	}
	return nil
}

// liftHeader moves a row of names such as 7203 or 0700 out of the data.
func (s *source) liftHeader(t *table) error {
	lift := func() { t.above, t.rows = append(slices.Clip(t.above), t.rows[0]), t.rows[1:] }
	isFraction := func(text string) bool { return cell.Classify(text) == cell.Number && !cell.IsDigits(text) }
	lifted := 0
	for ; lifted < maxHeaderRows && t.isDated() && len(t.rows) > 1 && t.precedesDates(); lifted++ {
		if len(t.above) > 0 && slices.ContainsFunc(t.rows[0].Cells, isFraction) {
			t.rows = t.rows[1:]
			s.summary.drop(1, "numbers without a date, between the names and the table")
		} else {
			lift()
		}
	}
	if lifted > 0 || len(t.rows) < 2 || len(t.above) > 0 && t.fitsAsHeader(t.above[len(t.above)-1]) {
		return nil
	}
	answer := s.opts.Header
	if answer == "" {
		answer = firstRowIsNames(t)
	}
	switch answer {
	case Yes:
		lift()
	case "":
		return s.errorf("row %d could be names or data; say which with --header yes or --header no", t.rows[0].Number)
	}
	return nil
}

// precedesDates reports whether the first row has no date, not even a mistyped one, where the others do.
func (t *table) precedesDates() bool {
	column := slices.IndexFunc(t.rows[len(t.rows)/2].Cells, func(text string) bool {
		return cell.Classify(text) == cell.Date || isCompactDate(text)
	})
	if column < 0 {
		return false
	}
	text := t.rows[0].At(column)
	hasHeader := len(t.above) > 0 && dateWords[key(t.above[len(t.above)-1].At(column))]
	return !hasHeader && (text == "" || text[0] < '0' || text[0] > '9') && cell.Classify(text) != cell.Date
}

func (t *table) fitsAsHeader(row grid.Row) bool {
	filled := countFilled(row.Cells)
	if takeCensus(row).isComment() {
		return filled == t.width && (filled > 1 || t.width == 1)
	}
	if filled == 1 && t.width > 1 {
		// One name heads one asset beside its labels; anywhere else it is a title.
		last := t.rows[len(t.rows)-1]
		return row.Width() == t.width && countFilled(last.Cells) <= 2
	}
	return true
}

func countFilled(cells []string) (n int) {
	for _, text := range cells {
		if text != "" {
			n++
		}
	}
	return n
}

// firstRowIsNames judges a first row that holds numbers. It returns no answer if it cannot tell.
func firstRowIsNames(t *table) Answer {
	first, body := t.rows[0], t.rows[1:min(len(t.rows), 100)]
	if takeCensus(first).hasDate() && t.isDated() {
		return No
	}
	var codes []float64
	near, far, words := 0, 0, 0
	wholeBody, largest := true, 0.0
	for j, text := range first.Cells {
		var below []float64
		for _, row := range body {
			if v, ok := looseNumber(row.At(j)); ok {
				below = append(below, v)
				wholeBody, largest = wholeBody && v == math.Trunc(v), max(largest, math.Abs(v))
			}
		}
		if len(below) == 0 || cell.IsMissing(text) {
			continue
		}
		if cell.Classify(text) == cell.Text {
			words++
			continue
		}
		code, ok := wholeNumber(text)
		if !ok || !cell.IsDigits(text) || slices.Contains(codes, code) {
			return No
		}
		codes = append(codes, code)
		countsOn := j == 0 && len(below) > 1 && below[0] == code+1 && below[1] == code+2
		if countsOn || code < 1.5*below[0] && below[0] < 1.5*code {
			near++
		} else if code > 3*slices.Max(below) && code >= 100 {
			far++
		}
	}
	counts := len(codes) >= 2 && codes[0] <= 1 && slices.IsSorted(codes) && codes[len(codes)-1] == codes[0]+float64(len(codes)-1)
	switch {
	case len(codes) == 0 && words == 0:
		return No
	case len(codes) == 1 && codes[0] == 0 && first.At(0) == "" && body[0].At(0) == "0":
		return Yes
	case len(codes) == 0 || far == len(codes) || words > 0 && near == 0:
		return Yes
	case counts && !wholeBody && (len(codes) > 3 || largest < 1 || largest > 30 || first.At(0) == ""):
		return Yes
	case near == len(codes), len(codes) == 1 && far == 0, wholeBody && far == 0 && slices.Max(codes) <= 2*largest:
		return No
	}
	return ""
}

var percentInName = regexp.MustCompile(`(?i)[(\[]\s*(in\s+)?(%|percent|pct)\s*[)\]]|[^\d\s]\s*%$|[ _](pct|percent)$`)

// readHeader picks the names from the last few rows of text, which may also
// hold groups, units, or the fields of a download.
func (s *source) readHeader(t *table) {
	var stack []grid.Row // nearest first
	var corner string
	top, overNumbers := len(t.above), t.withoutRemarks()
	for i := top - 1; i >= 0 && len(stack) < maxHeaderRows; i-- {
		row := t.above[i]
		c := takeCensus(row)
		if c.numbers+c.dates+c.texts == 0 {
			continue
		}
		// pandas gives the name of the index a row of its own.
		if len(stack) == 0 && corner == "" && i > 0 && overNumbers(row).Width() == 1 && t.width > 1 && !c.isComment() && t.above[i-1].Width() >= t.width-1 {
			corner = c.lead
			continue
		}
		if !t.fitsAsHeader(row) || len(stack) > 0 && row.Number+1 != t.above[i+1].Number {
			break
		}
		stack, top = append(stack, row), i
	}
	if len(stack) == 0 {
		return
	}
	if len(stack) > 1 && isUnitsRow(overNumbers(stack[0])) && countFilled(stack[1].Cells) >= t.width-1 && !repeats(overNumbers(stack[1]).Cells) {
		t.saysPercent = slices.ContainsFunc(stack[0].Cells, func(text string) bool { return text == "%" || key(text) == "percent" })
		stack = stack[1:]
	}
	header := stack[0]
	if len(stack) > 1 {
		near, far := overNumbers(stack[0]), overNumbers(stack[1])
		switch {
		case isFieldRow(far) && !isFieldRow(near) && (far.Width() >= near.Width() || countFilled(far.Cells[1:]) > 1):
			t.fields = fillRight(far.Cells, t.width)
		case isFieldRow(near) && repeats(near.Cells) || isFieldRow(near) && tickerWords[key(far.At(0))] && far.Width() == near.Width():
			t.fields, header = near.Cells, grid.Row{Number: far.Number, Cells: fillRight(stack[1].Cells, t.width)}
			corner = near.At(0)
		case repeats(near.Cells) && !repeats(far.Cells) && countFilled(stack[1].Cells) >= t.width-1:
			header = stack[1]
		}
	}
	s.file.HeaderRow = header.Number
	for top < len(t.above) && t.above[top].Number < header.Number {
		top++
	}
	t.above = t.above[:top]
	for _, name := range header.Cells[:header.Width()] {
		t.names = append(t.names, cell.Tidy(strings.TrimPrefix(name, "# ")))
	}
	if len(t.names) > 0 && (t.names[0] == "" && dateWords[key(corner)] || t.fields != nil && dateWords[key(corner)]) {
		t.names[0] = corner
	}
	if s.grid.Separator == "space" {
		t.names = slices.DeleteFunc(t.names, func(name string) bool { return name == "#" })
	}
	if s.grid.Sheet == "" && t.lacksCorner(len(header.Cells), s.grid.Separator == "space") {
		t.names = slices.Insert(t.names, 0, "")
	}
	// Empty cells make room for more columns only if no row has a cell too many or too few.
	if !slices.ContainsFunc(t.rows, func(row grid.Row) bool { return len(row.Cells) != len(header.Cells) }) && s.grid.Separator != "space" {
		t.unnamed = max(len(header.Cells)-len(t.names), 0)
	}
}

// withoutRemarks returns a function that blanks a row's cells above columns of
// text after the first, since they say nothing about the row's part in the header.
func (t *table) withoutRemarks() func(grid.Row) grid.Row {
	var remarks []int
	for j := 1; j < t.width && len(t.above) > 1; j++ {
		if columnClass(t.rows, j) == cell.Text {
			remarks = append(remarks, j)
		}
	}
	return func(row grid.Row) grid.Row {
		row.Cells = slices.Clone(row.Cells)
		for _, j := range remarks {
			if j < len(row.Cells) {
				row.Cells[j] = ""
			}
		}
		return row
	}
}

// lacksCorner reports a header with no cell above the row labels, as R writes it.
func (t *table) lacksCorner(cells int, spaced bool) bool {
	if len(t.names) != t.width-1 || len(t.names) == 0 || !spaced && cells >= t.width || t.names[0] == "" {
		return false
	}
	if first := key(t.names[0]); dateWords[first] || indexWords[first] && len(first) > 1 {
		return cell.Classify(t.rows[0].At(1)) == cell.Date
	}
	return !slices.ContainsFunc(t.rows, func(row grid.Row) bool {
		label := row.At(0)
		return len(row.Cells) < t.width || cell.Classify(label) == cell.Number && !cell.IsDigits(label)
	})
}

func isUnitsRow(row grid.Row) bool {
	return !slices.ContainsFunc(row.Cells[1:], func(text string) bool {
		text = strings.Trim(text, "()[]")
		return !cell.IsMissing(text) && text != "%" && !cell.IsCurrency(text) && !unitWords[key(text)]
	})
}

func repeats(cells []string) bool {
	seen := map[string]bool{}
	for _, text := range cells {
		if text != "" && seen[text] {
			return true
		}
		seen[text] = true
	}
	return false
}

// fillRight spreads each name over the blanks that merged cells leave.
func fillRight(cells []string, width int) []string {
	filled := make([]string, max(width, len(cells)))
	copy(filled, cells)
	for j := 1; j < width; j++ {
		if filled[j] == "" {
			filled[j] = filled[j-1]
		}
	}
	return filled
}

// checkWidths catches a separator inside a value, which shifts every cell after it.
func (s *source) checkWidths(t *table) error {
	if s.grid.Sheet != "" {
		return nil
	}
	spaced := s.grid.Separator == "space"
	want := len(t.names) + t.unnamed
	if t.names == nil {
		lengths := make([]int, len(t.rows))
		for i, row := range t.rows {
			if lengths[i] = len(row.Cells); spaced {
				lengths[i] = row.Width()
			}
		}
		slices.Sort(lengths)
		want = lengths[len(lengths)/2]
	}
	for _, row := range t.rows {
		if row.Width() <= want && (row.Width() == want || !spaced) {
			continue
		}
		if t.names == nil {
			return s.errorf("row %d has %s where most have %d", row.Number, termtext.Count(row.Width(), "cell"), want)
		}
		return s.errorf("row %d has %s but the header in row %d has %d; put quotes round a value with a %s in it, or give --header no if row %[3]d is a title",
			row.Number, termtext.Count(row.Width(), "cell"), s.file.HeaderRow, want, s.grid.Separator)
	}
	splitDecimals := t.names == nil && t.width == 2 && s.grid.Separator == "comma" && s.opts.Separator == "" &&
		!slices.ContainsFunc(t.rows, func(row grid.Row) bool {
			return !cell.IsDigits(strings.TrimPrefix(row.At(0), "-")) || !cell.IsDigits(row.At(1))
		})
	if splitDecimals && !t.isDated() {
		return s.errorf("the commas could separate two columns (--separator comma) or be decimal marks in one (--separator semicolon)")
	}
	return nil
}

// looseNumber reads a number before the file's decimal mark is known.
func looseNumber(text string) (float64, bool) {
	n, ok := cell.ParseNumber(text, '.')
	if !ok {
		n, ok = cell.ParseNumber(text, ',')
	}
	return n.Value, ok
}

func wholeNumber(text string) (float64, bool) {
	v, ok := looseNumber(text)
	return v, ok && v == math.Trunc(v)
}
