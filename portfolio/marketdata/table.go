package marketdata

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
	"github.com/ampo-go/ampo/internal/termtext"
)

// table is a run of data rows with the text above it. The steps of readSeries fill it in.
type table struct {
	above, rows []grid.Row
	// numeric and dated count the rows that hold a number, and a number and a date.
	numeric, dated int
	width          int
	// french is set for the files of Kenneth French's library.
	french bool

	// names has an entry per column, or is nil without a header.
	names []string
	// fields is the row of Open, Close and so on, when it is apart from names.
	fields []string
	// title is the text above the header.
	title string
	// saysPercent is set when the header marks the numbers as percentages.
	saysPercent bool

	assets []asset
	dates  dateColumn
	// ticker is the column that names each row's asset, or -1.
	ticker int
	// labels is the column that dates or labels the rows, or -1.
	labels int
	// unordered is set when the labels do not show which way time runs.
	unordered bool
	// quotes is set when the assets are closing prices picked from other fields.
	quotes bool
	// totalReturns is set when they are returns picked instead of the prices beside them.
	totalReturns bool
	// unnamed counts the columns after the last name, for which the header has empty cells.
	unnamed int
}

// asset is a column to read.
type asset struct {
	name   string
	column int
}

func (t *table) name(column int) string {
	if column < len(t.names) {
		return t.names[column]
	}
	return ""
}

func (t *table) isDated() bool { return 2*t.dated > t.numeric }

// census counts the classes of cell in a row.
type census struct {
	numbers, dates, texts int
	// lead is the first cell that is not empty.
	lead string
}

func takeCensus(row grid.Row) (c census) {
	const enough = 32
	for j, s := range row.Cells {
		if c.lead == "" {
			c.lead = s
		}
		if c.numbers+c.dates+c.texts >= enough && j < len(row.Cells)-1 {
			continue
		}
		switch cell.Classify(s) {
		case cell.Number:
			c.numbers++
		case cell.Date:
			c.dates++
		case cell.Text:
			c.texts++
		}
	}
	return c
}

func (c census) isComment() bool {
	return strings.HasPrefix(c.lead, "# ") || strings.HasPrefix(c.lead, "//") ||
		strings.HasPrefix(c.lead, "#") && c.numbers == 0 && !cell.IsMissing(c.lead)
}

func (c census) isSummary() bool {
	return c.dates == 0 && c.texts > 0 && summaryWords[firstWord(c.lead)]
}

func (c census) hasDate() bool { return c.dates > 0 || isCompactDate(c.lead) }

// isData is lenient, so that a row with a bad cell stays in its table and is reported.
func (c census) isData() bool {
	switch {
	case c.isComment() || c.isSummary():
		return false
	case c.dates > 0:
		return c.numbers > 0 || cell.Classify(c.lead) == cell.Date
	}
	return c.numbers > 0 && (c.numbers >= c.texts || cell.Classify(c.lead) == cell.Number)
}

// splitRuns returns the runs of data rows, and the text after the last one.
func splitRuns(rows []grid.Row) (runs []*table, below []grid.Row) {
	var text []grid.Row
	var run *table
	for _, row := range rows {
		c := takeCensus(row)
		if !c.isData() && (run == nil || len(text) > 0 || !run.adopts(row, c)) {
			text = append(text, row)
			continue
		}
		if run == nil || !run.continuesAfter(text) {
			run = &table{above: text}
			runs = append(runs, run)
		}
		text = nil
		run.rows = append(run.rows, row)
		run.width = max(run.width, row.Width())
		if c.numbers > 0 {
			run.numeric++
			if c.hasDate() {
				run.dated++
			}
		}
	}
	return runs, text
}

// adopts keeps a row of gaps in its table, and one that is mostly text but has the shape of the row above.
func (t *table) adopts(row grid.Row, c census) bool {
	if c.numbers+c.dates+c.texts == 0 {
		return true
	}
	last := t.rows[len(t.rows)-1]
	return c.numbers > 0 && t.numeric >= 2 && !t.isDated() && !c.isSummary() && !c.isComment() &&
		row.Number == last.Number+1 && row.Width() == last.Width()
}

// continuesAfter lets a table go on past comments, and a dated one past its own header repeated.
func (t *table) continuesAfter(text []grid.Row) bool {
	if len(text) == 1 && len(t.above) > 0 && t.isDated() && slices.Equal(text[0].Cells, t.above[len(t.above)-1].Cells) {
		return true
	}
	return !slices.ContainsFunc(text, func(row grid.Row) bool { return t.numeric < 2 || !takeCensus(row).isComment() })
}

// mainRuns leaves out the settings and statistics that surround real tables.
func mainRuns(runs []*table) []*table {
	if len(runs) == 0 {
		return nil
	}
	largest := slices.MaxFunc(runs, func(a, b *table) int { return a.numeric - b.numeric })
	return slices.DeleteFunc(slices.Clone(runs), func(t *table) bool {
		if t == largest {
			return t.numeric == 0
		}
		if t.width < largest.width && 5*t.numeric < largest.numeric {
			return !t.isDated() || t.numeric < 2
		}
		return t.numeric < 2 || largest.isDated() && t.labelledByText()
	})
}

func (t *table) labelledByText() bool {
	return !t.isDated() && cell.Classify(takeCensus(t.rows[len(t.rows)-1]).lead) == cell.Text
}

// holdsSeries tells a sheet of data from one of notes, settings or tickers.
func holdsSeries(rows []grid.Row) bool {
	runs, _ := splitRuns(rows)
	return slices.ContainsFunc(mainRuns(runs), func(t *table) bool {
		if !t.labelledByText() {
			return t.numeric >= 2
		}
		listsAssets := len(t.above) > 0 && tickerWords[key(takeCensus(t.above[len(t.above)-1]).lead)]
		return t.numeric >= 2 && !listsAssets && takeCensus(t.rows[len(t.rows)-1]).numbers > 1
	})
}

var frenchProse = regexp.MustCompile(`(?i)created (by \S+ )?using the \d{6} \w+ database|indicated by -99\.99|Kenneth R\. French`)

func (s *source) findTable() (*table, error) {
	runs, below := splitRuns(s.grid.Rows)
	tables := mainRuns(runs)
	if len(tables) == 0 {
		return nil, s.errorf("found no rows of numbers%s", s.separatorAdvice())
	}
	french := frenchProse.MatchString(joinRows(s.grid.Rows[:min(len(s.grid.Rows), 20)]) + joinRows(below))
	t := tables[0]
	if s.opts.Table > len(tables) {
		return nil, s.errorf("--table %d is past the end: the file has %s", s.opts.Table, termtext.Count(len(tables), "table"))
	}
	if s.opts.Table > 0 {
		t = tables[s.opts.Table-1]
	} else if err := s.checkUnbroken(runs, t); err != nil {
		return nil, err
	}
	t.french = french
	if len(tables) == 1 {
		last := t.rows[len(t.rows)-1].Number
		end := slices.IndexFunc(s.grid.Rows, func(row grid.Row) bool { return row.Number == last })
		s.summary.drop(len(s.grid.Rows)-1-end, footerReason)
		return t, nil
	}
	if s.opts.Table == 0 && !french {
		return nil, s.errorf("the file has %d tables; pick one with --table: %s", len(tables), listTables(tables))
	}
	s.file.Table = max(s.opts.Table, 1)
	s.notef("--table picks one of %d tables: %s", len(tables), listTables(tables))
	return t, nil
}

const footerReason = "totals or notes below the table"

func (s *source) separatorAdvice() string {
	if s.grid.Sheet != "" {
		return ""
	}
	return " (if there are some, give the --separator or the --encoding)"
}

// checkUnbroken refuses text between rows of the same table, which would otherwise cut it short.
func (s *source) checkUnbroken(runs []*table, t *table) error {
	const maxStatistics = 10
	at := slices.Index(runs, t)
	for i := max(at, 1); i < min(at+2, len(runs)); i++ {
		before, after := runs[i-1], runs[i]
		if before.numeric == 0 || after.numeric == 0 || before.width != after.width || before.labelledByText() != after.labelledByText() {
			continue
		}
		first, last := after.above[0], takeCensus(after.above[len(after.above)-1])
		hasHeader := last.numbers == 0 && last.texts >= max(1, min(after.width-1, 2))
		if hasHeader && (i == at || after.numeric > 1 || after.isDated()) {
			continue
		}
		if takeCensus(first).isSummary() && after.labelledByText() && after.numeric <= maxStatistics {
			continue
		}
		column := max(0, slices.IndexFunc(first.Cells, func(s string) bool { return cell.Classify(s) == cell.Text }))
		return s.cellErrorf(first.Number, column, "%s is text in the middle of the table; remove the row, or read one part with --table", cell.Quote(first.At(column)))
	}
	return nil
}

func listTables(tables []*table) string {
	const maxListed = 10
	var list []string
	for i, t := range tables[:min(len(tables), maxListed)] {
		entry := fmt.Sprintf("%d, rows %d-%d", i+1, t.rows[0].Number, t.rows[len(t.rows)-1].Number)
		if n := len(t.above); n > 1 {
			entry += fmt.Sprintf(", %.60q", joinRows(t.above[n-2:n-1]))
		}
		list = append(list, entry)
	}
	return strings.Join(list, "; ")
}

// joinRows returns the start of each row as prose.
func joinRows(rows []grid.Row) string {
	const maxCells = 40
	var words []string
	for _, row := range rows {
		words = append(words, row.Cells[:min(len(row.Cells), maxCells)]...)
	}
	return cell.Tidy(strings.Join(words, " "))
}
