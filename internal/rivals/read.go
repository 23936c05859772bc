package rivals

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/ampo-go/ampo/internal/stats"
	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

const (
	maxFileSize   = 16 << 20
	maxAlgorithms = 10_000
	// leastDigits keeps a file of round figures, such as 0 and 200, from tying with everything near.
	leastDigits = 4
)

// ReadFile reads delimited text or a workbook in either of two layouts: a row for each algorithm
// and function, with the columns algorithm, function, mean and optionally std
// and runs; or a row for each function, with the column function and a column
// of mean errors for each algorithm. runs stands in for a missing runs column.
func ReadFile(path string, runs int) (*Set, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	set, err := read(file, runs)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	set.Source = path
	return set, nil
}

var limits = grid.Limits{Rows: 1_000_000, Columns: maxAlgorithms, ColumnsAre: "algorithms"}

func read(r io.Reader, runs int) (*Set, error) {
	limited := &io.LimitedReader{R: r, N: maxFileSize + 1}
	data, err := grid.LoadFrom(limited)
	if limited.N == 0 || len(data) > maxFileSize {
		return nil, fmt.Errorf("the file is over the limit of %d MiB", maxFileSize>>20)
	}
	if err != nil {
		return nil, err
	}
	g, err := open(data)
	if err != nil {
		return nil, err
	}
	if g == nil {
		return nil, errors.New(`no line names the columns, with "function" among them`)
	}
	rows := slices.DeleteFunc(g.Rows[headerOf(g):], isComment)
	header, rows := rows[0], rows[1:]
	p := parser{header: header.Cells[:header.Width()], stored: g.Sheet != "", runs: runs, known: map[string]bool{}}
	p.set = &Set{digits: leastDigits, figures: map[entry]stats.Summary{}}
	parseRow, err := p.layout()
	if err != nil {
		return nil, err
	}
	if err := p.findMark(rows, g.Separator != "semicolon"); err != nil {
		return nil, err
	}
	for _, row := range rows {
		// In a short row, a cell may have been left out anywhere.
		if row.Width() > len(header.Cells) || g.Sheet == "" && row.Width() > 1 && len(row.Cells) < len(p.header) {
			return nil, fmt.Errorf("line %d has %d cells, but the header has %d", row.Number, row.Width(), len(p.header))
		}
		if err := parseRow(row); err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Number, err)
		}
	}
	if len(p.set.Names) == 0 {
		return nil, errors.New("the file has no figures")
	}
	return p.set, nil
}

// open returns the first sheet, or the reading of the text, that has a header. It returns nil if there is none.
func open(data []byte) (*grid.Grid, error) {
	if grid.IsZip(data) {
		book, err := grid.OpenWorkbook(data, limits)
		if err != nil {
			return nil, err
		}
		return book.Pick("", func(g *grid.Grid) bool { return headerOf(g) >= 0 })
	}
	// Names outweigh numbers here, so the header is a better guide to the separator than they are.
	var firstErr error
	for _, separator := range grid.Separators {
		g, err := grid.FromText(data, "", separator, limits)
		if err == nil && headerOf(g) >= 0 {
			return g, nil
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return nil, firstErr
}

func isComment(row grid.Row) bool { return strings.HasPrefix(row.At(0), "# ") }

func headerOf(g *grid.Grid) int {
	return slices.IndexFunc(g.Rows, func(row grid.Row) bool {
		return len(row.Cells) > 1 && !isComment(row) &&
			slices.ContainsFunc(row.Cells, func(name string) bool { return strings.EqualFold(name, "function") })
	})
}

type parser struct {
	header []string
	// figures are the columns of numbers, and mark their decimal mark.
	figures []int
	mark    byte
	// stored is set for a workbook's numbers, which may have 17 digits however few were typed.
	stored bool
	runs   int
	set    *Set
	known  map[string]bool
}

func (p *parser) findMark(rows []grid.Row, pointsAreDecimal bool) error {
	var poll cell.Poll
	for _, row := range rows {
		for _, j := range p.figures {
			poll.Add(row.At(j), row.Number, j)
		}
		if poll.Enough() {
			break
		}
	}
	if p.mark = poll.Mark(pointsAreDecimal); p.mark == 0 {
		return fmt.Errorf("line %d: the mark in %s could separate decimals or thousands; write it with an exponent or without the mark", poll.Row, cell.Quote(poll.Doubt))
	}
	return nil
}

func (p *parser) column(name string) int {
	return slices.IndexFunc(p.header, func(h string) bool { return strings.EqualFold(h, name) })
}

func (p *parser) layout() (parseRow func(grid.Row) error, err error) {
	function, algorithm, mean, std, runs := p.column("function"), p.column("algorithm"), p.column("mean"), p.column("std"), p.column("runs")
	switch {
	case (algorithm < 0) != (mean < 0):
		return nil, errors.New(`the columns "algorithm" and "mean" go together`)
	case algorithm < 0:
		for j, name := range p.header {
			// pandas and R write their row labels first, without a name.
			if j != function && (name != "" || j > function) {
				p.figures = append(p.figures, j)
			}
		}
		return func(row grid.Row) error {
			if row.Width() > len(p.header) {
				return p.add("", row.At(function), row.At(row.Width()-1), stats.Summary{})
			}
			for _, j := range p.figures {
				if err := p.add(p.header[j], row.At(function), row.At(j), stats.Summary{N: p.runs}); err != nil {
					return err
				}
			}
			return nil
		}, nil
	}
	p.set.HasStd, p.figures = std >= 0, slices.DeleteFunc([]int{mean, std, runs}, func(j int) bool { return j < 0 })
	return func(row grid.Row) error {
		if cell.IsMissing(row.At(mean)) {
			return nil
		}
		figure, ok := stats.Summary{N: p.runs}, false
		if std >= 0 {
			if figure.Std, ok = p.number(row.At(std)); !ok || figure.Std < 0 {
				return fmt.Errorf("the std %s is not a number of at least 0", cell.Quote(row.At(std)))
			}
		}
		if runs >= 0 {
			n, ok := p.number(row.At(runs))
			if !ok || n < 1 || n > math.MaxInt32 || n != math.Trunc(n) {
				return fmt.Errorf("the runs %s is not a whole number of at least 1", cell.Quote(row.At(runs)))
			}
			figure.N = int(n)
		}
		return p.add(row.At(algorithm), row.At(function), row.At(mean), figure)
	}, nil
}

func (p *parser) number(text string) (float64, bool) {
	n, ok := cell.ParseNumber(text, p.mark)
	return n.Value, ok && !n.Percent
}

// add skips a figure without a mean.
func (p *parser) add(algorithm, function, mean string, figure stats.Summary) error {
	if cell.IsMissing(mean) {
		return nil
	}
	if algorithm == "" || function == "" {
		return fmt.Errorf("the mean %s lacks the name of its algorithm or function", cell.Quote(mean))
	}
	var ok bool
	if figure.Mean, ok = p.number(mean); !ok {
		return fmt.Errorf("the mean %s of %s is not a finite number", cell.Quote(mean), cell.Quote(algorithm))
	}
	key := entry{algorithm, functionKey(function)}
	if _, twice := p.set.figures[key]; twice {
		return fmt.Errorf("%q has a second figure for function %q", algorithm, function)
	}
	if !p.known[algorithm] {
		if len(p.known) == maxAlgorithms {
			return fmt.Errorf("the file is over the limit of %d algorithms", maxAlgorithms)
		}
		p.known[algorithm] = true
		p.set.Names = append(p.set.Names, algorithm)
	}
	p.set.figures[key] = figure
	if p.stored {
		mean = strconv.FormatFloat(figure.Mean, 'g', -1, 64)
	}
	p.set.digits = max(p.set.digits, significantDigits(mean, p.mark))
	return nil
}

// significantDigits counts the zeros at the end only if they follow the decimal mark.
func significantDigits(number string, mark byte) int {
	mantissa, _, _ := strings.Cut(strings.ToLower(number), "e")
	_, fraction, _ := strings.Cut(mantissa, string(rune(mark)))
	digits := strings.TrimLeft(strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) {
			return r
		}
		return -1
	}, mantissa), "0")
	if fraction == "" {
		digits = strings.TrimRight(digits, "0")
	}
	return min(len(digits), 17)
}
