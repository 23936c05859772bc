package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
	"github.com/ampo-go/ampo/internal/termtext"
)

// reader fills a table in a few passes over the file, and keeps none of its cells.
type reader struct {
	*Table
	*layout
	opts Options
	each scanner
	// sheet is empty for text.
	sheet grid.Grid
	// spans are the rows of data: one table, or several that repeat one header.
	spans []span
}

func read(name string, opts Options, load func() ([]byte, error)) (*Table, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	r := &reader{Table: &Table{name: name}, opts: opts}
	data, err := load()
	if err == nil {
		err = r.open(data)
	}
	if err != nil {
		return nil, r.errorf("%w", err)
	}
	for _, step := range []func() error{r.pickTable, r.readHeader, r.findMark, r.readNumbers} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return r.Table, nil
}

func (r *reader) open(data []byte) error {
	if grid.IsZip(data) {
		return r.openWorkbook(data)
	}
	text, err := grid.OpenText(data, r.opts.Encoding, r.opts.Separator, limits)
	if err != nil {
		return err
	}
	if r.origin, r.each = text.Origin, text.Each; text.GuessedEncoding {
		r.notef("the text is not UTF-8; if names look wrong, give its --encoding")
	}
	r.layout, err = scanLayout(r.each, text.Separator == "space", r.opts.Infinities)
	return err
}

func (r *reader) openWorkbook(data []byte) error {
	book, err := grid.OpenWorkbook(data, limits)
	if err != nil {
		return err
	}
	// A sheet with one column of numbers is more often settings than data, so it is the second choice.
	var single *grid.Grid
	g, err := book.Pick(r.opts.Sheet, func(g *grid.Grid) bool {
		l := r.sheetLayout(g)
		if !slices.ContainsFunc(l.tables(), func(s span) bool { return s.last > s.first }) {
			return false
		}
		single = cmp.Or(single, g)
		return slices.Contains(l.numeric[slices.Index(l.numeric, true)+1:], true)
	})
	if g = cmp.Or(g, single); err != nil {
		return err
	}
	if g == nil {
		return fmt.Errorf("no visible sheet holds a table of numbers; --sheet picks one of %s", cell.QuoteList(book.Sheets()))
	}
	if note := book.OtherSheets(g); note != "" && r.opts.Sheet == "" {
		r.notef("%s", note)
	}
	r.origin, r.each, r.layout, r.sheet = g.Origin, g.Each, r.sheetLayout(g), *g
	return nil
}

// sheetLayout first gives the rows one length, as they have on the screen.
func (r *reader) sheetLayout(g *grid.Grid) *layout {
	width := 0
	for _, row := range g.Rows {
		width = max(width, len(row.Cells))
	}
	for i := range g.Rows {
		row := &g.Rows[i]
		row.Cells = append(row.Cells, make([]string, width-len(row.Cells))...)
	}
	l, _ := scanLayout(g.Each, false, r.opts.Infinities)
	return l
}

// rowsAt returns copies of the rows at some positions, which are in order.
func (r *reader) rowsAt(positions ...int) (rows []grid.Row) {
	i := -1
	_ = r.each(func(row grid.Row) bool { // The first pass found any error.
		for i++; len(rows) < len(positions) && positions[len(rows)] == i; {
			rows = append(rows, grid.Row{Number: row.Number, Cells: slices.Clone(row.Cells)})
		}
		return len(rows) < len(positions)
	})
	return rows
}

func (r *reader) pickTable() error {
	if len(r.rows) == 0 {
		return r.errorf("the file is empty")
	}
	tables := r.tables()
	switch {
	case len(tables) == 0 && r.origin.Sheet != "":
		return r.errorf("found no rows of numbers")
	case len(tables) == 0:
		return r.errorf("found no rows of numbers (if there are some, give the --separator or the --encoding)")
	case r.opts.Table > len(tables):
		return r.errorf("--table %d is past the end: the file has %s", r.opts.Table, termtext.Count(len(tables), "table"))
	case r.opts.Table > 0:
		r.spans = tables[r.opts.Table-1 : r.opts.Table]
		return nil
	case len(tables) == 1 || r.repeatsHeader(tables):
		r.spans = tables
		return nil
	}
	const maxListed = 10
	ends := []int{tables[0].first, tables[0].last, tables[1].first - 1}
	for _, t := range tables[1:min(len(tables), maxListed)] {
		ends = append(ends, t.first, t.last)
	}
	rows := r.rowsAt(ends...)
	divider := rows[2]
	var list []string
	for pair := range slices.Chunk(slices.Delete(rows, 2, 3), 2) {
		list = append(list, fmt.Sprintf("%d, rows %d-%d", len(list)+1, pair[0].Number, pair[1].Number))
	}
	return r.errorf("the text %s in row %d divides the numbers into %d tables; remove it, or pick one with --table: %s",
		quoteRow(divider), divider.Number, len(tables), strings.Join(list, "; "))
}

// repeatsHeader recognises files that were joined end to end.
func (r *reader) repeatsHeader(tables []span) bool {
	var headers []int
	for i, t := range tables {
		if t.first == 0 || i > 0 && t.first != tables[i-1].last+2 {
			return false
		}
		headers = append(headers, t.first-1)
	}
	rows := r.rowsAt(headers...)
	if slices.ContainsFunc(rows, func(row grid.Row) bool { return !slices.Equal(row.Cells, rows[0].Cells) }) {
		return false
	}
	r.notef("the header comes again in row %d, and the rows below it are read too; --table picks one part", rows[1].Number)
	return true
}

func quoteRow(row grid.Row) string { return cell.Quote(cell.Tidy(strings.Join(row.Cells, " "))) }

func (r *reader) readHeader() error {
	body := &r.spans[0]
	var positions []int
	for i := max(0, body.first-maxHeaderRows); i <= min(body.first+1, body.last); i++ {
		positions = append(positions, i)
	}
	rows := r.rowsAt(positions...)
	above, top := rows[:min(body.first, maxHeaderRows)], rows[min(body.first, maxHeaderRows):]
	r.countsRows = top[0].At(0) == "1" && top[len(top)-1].At(0) == strconv.Itoa(len(top)) || !r.numeric[0]
	// A word among numbers, right below the names, is a bad cell and not more names.
	for len(above) > 1 && r.roleOf(r.shapeOf(body.first-1)) == labelled && r.followsNames(body.first-1, above) {
		body.first, above = body.first-1, above[:len(above)-1]
	}
	var names, units heading
	if r.opts.Header != "no" {
		names, units = r.findHeader(above)
	}
	if names.cells == nil && r.opts.Header != "no" && len(top) > 1 && (r.opts.Header == "yes" || r.roleOf(r.shapeOf(body.first)) == flawed || r.isPandasHeader(top)) {
		names = heading{number: top[0].Number, cells: top[0].Cells}
		body.first++
	}
	if last := len(above) - 1; names.cells == nil && last >= 0 && r.opts.Header != "no" && r.shapeOf(body.first-1) != "" {
		r.notef("row %d is not read, being neither data nor a name for each column: %s", above[last].Number, quoteRow(above[last]))
	}
	width := grid.Row{Cells: names.cells}.Width()
	for _, s := range r.spans {
		for _, id := range r.rows[s.first : s.last+1] {
			width = max(width, min(r.shapes[id].width(), r.width))
		}
	}
	r.headerRow, r.Names, r.Units = names.number, make([]string, width), make([]string, width)
	for j := range width {
		r.Names[j] = strings.Clone(cell.Tidy(grid.Row{Cells: names.cells}.At(j)))
		r.Units[j] = strings.Clone(cell.Tidy(strings.Trim(grid.Row{Cells: units.cells}.At(j), "()[]")))
	}
	if n := len(names.cells); n > 0 && n < width {
		return r.errorf("row %d has %s but the header in row %d has %d; put quotes round a value with a %s in it, or give --header no if row %[3]d is a title",
			top[0].Number, termtext.Count(width, "cell"), names.number, n, r.origin.Separator)
	}
	return nil
}

// followsNames reports whether the row at a position, the last of above, is next to a row that names every column.
func (r *reader) followsNames(position int, above []grid.Row) bool {
	last, before := len(above)-1, r.shapeOf(position-1)
	return above[last-1].Number+1 == above[last].Number && before.count(cell.Text) == r.width && r.shapeOf(position).width() == r.width
}

// isPandasHeader recognises the names ",0,1" above an index that starts at 0.
func (r *reader) isPandasHeader(top []grid.Row) bool {
	for j, name := range top[0].Cells[1:] {
		if name != strconv.Itoa(j) {
			return false
		}
	}
	return top[0].At(0) == "" && top[1].At(0) == "0"
}

// eachData visits the rows of data, and returns the first row below them that holds something.
func (r *reader) eachData(visit func(grid.Row) bool) (footer grid.Row) {
	i, spans := -1, r.spans
	_ = r.each(func(row grid.Row) bool { // The first pass found any error.
		if i++; len(spans) > 0 && i > spans[0].last {
			spans = spans[1:]
		}
		switch s := r.shapeOf(i); {
		case s == "" || len(spans) > 0 && i < spans[0].first:
			return true
		case len(spans) == 0:
			if s.width() > 0 {
				footer = row
			}
			return s.width() == 0
		}
		row.Cells = withoutComment(row.Cells, r.spaced)
		return visit(row)
	})
	return footer
}

func (r *reader) findMark() error {
	if r.mark = r.opts.mark(); r.mark != 0 && r.origin.Sheet == "" {
		return nil
	}
	var poll cell.Poll
	r.eachData(func(row grid.Row) bool {
		for j, text := range row.Cells[:min(len(row.Cells), len(r.Names))] {
			poll.Add(text, row.Number, j)
		}
		return !poll.Enough()
	})
	if r.mark = cmp.Or(poll.Mark(r.origin.Separator != "semicolon"), r.mark); r.mark == 0 {
		return r.cellError(poll.Row, poll.Column, poll.Question())
	}
	return nil
}

func (r *reader) readNumbers() (err error) {
	rows := 0
	for _, s := range r.spans {
		rows += s.last + 1 - s.first
	}
	if err := limits.CheckSize(rows, len(r.Names)); err != nil {
		return r.errorf("%w", err)
	}
	r.lines, r.columns = make([]int32, 0, rows), make([]column, len(r.Names))
	for j := range r.columns {
		r.columns[j].values = make([]float64, 0, rows)
	}
	percents := false
	footer := r.eachData(func(row grid.Row) bool {
		if n := row.Width(); n > len(r.Names) || r.spaced && n < len(r.Names) {
			err = r.errorf("row %d has %s where the table has %d", row.Number, termtext.Count(n, "cell"), len(r.Names))
			return false
		}
		r.lines = append(r.lines, int32(row.Number))
		for j := range r.columns {
			if c := &r.columns[j]; c.fault == nil {
				percents = r.add(c, row, j) || percents
			}
		}
		return true
	})
	if percents {
		r.notef("percentages are read as fractions, so 12%% is 0.12")
	}
	if footer.Cells != nil && r.opts.Table == 0 {
		r.notef("the table ends above row %d: %s", footer.Number, quoteRow(footer))
	}
	return err
}

// add appends a cell to its column, and reports whether it was a percentage.
func (r *reader) add(c *column, row grid.Row, j int) (percent bool) {
	text := row.At(j)
	n, ok := cell.ParseNumber(text, r.sheet.Mark(row.Number, j, r.mark))
	switch {
	case n.Percent:
		n.Value /= 100
	case !ok && cell.IsMissing(text):
		n.Value, ok = math.NaN(), true
	case !ok && r.opts.Infinities:
		n.Value = cell.Infinity(text)
		ok = n.Value != 0
	}
	if ok {
		c.values = append(c.values, n.Value)
		return n.Percent
	}
	message := " is not a number"
	if cell.Classify(text) == cell.Number {
		message = " is out of range, or has another decimal mark than the rest (see --decimal)"
	}
	c.values, c.fault = nil, r.cellError(row.Number, j, cell.Quote(text)+message)
	return false
}
