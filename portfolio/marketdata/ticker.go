package marketdata

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

// namedTicker returns the column of Options.TickerColumn, or -1 if that is empty.
func (s *source) namedTicker(t *table) (int, error) {
	want := cell.Tidy(s.opts.TickerColumn)
	j := slices.IndexFunc(t.names, func(name string) bool { return want != "" && strings.EqualFold(name, want) })
	if number, err := strconv.Atoi(want); j < 0 && err == nil && number >= 1 && number <= t.width {
		j = number - 1
	}
	if j < 0 && want != "" {
		return -1, s.errorf("--ticker-column %q is not a column's number, nor one of %s", want, cell.QuoteList(t.names))
	}
	return j, nil
}

// findTicker looks, where the dates repeat, for the column that tells the rows of one date apart.
func (s *source) findTicker(t *table) error {
	if t.dates.column < 0 || s.opts.TickerColumn != "" || t.fields != nil {
		return nil
	}
	dates := make([]int32, len(t.rows))
	if distinct := numberTexts(dates, t.rows, t.dates.text); 3*distinct > 2*len(t.rows) || distinct < 2 {
		return nil
	}
	if t.ticker >= 0 && countTickers(t.rows, dates, t.ticker) > 0 {
		return nil
	}
	best, bestRank := -1, 0
	for j := range min(t.width, 4*maxFields) {
		text := t.rows[0].At(j)
		class := cell.Classify(text)
		if class == cell.Date || class == cell.Number && !cell.IsDigits(text) || isClock(text) || j == t.dates.column || s.choice.excludes(t.name(j)) {
			continue
		}
		n := countTickers(t.rows, dates, j)
		// A name serves better than a number, and a short one better than a long one.
		rank := 1000*n + min(len(text), 99)
		if allWhole(t.rows, j) {
			rank += 100
		}
		if n > 0 && (best < 0 || rank < bestRank) {
			best, bestRank = j, rank
		}
	}
	if best < 0 {
		return nil
	}
	if allWhole(t.rows, best) && !slices.ContainsFunc(t.rows, func(row grid.Row) bool { return !clockDigits.MatchString(row.At(best)) }) {
		return s.errorf("the dates repeat, and %s tells their rows apart; if it names assets, give --ticker-column %d, and if it holds times, join them to the dates",
			t.describe(best), best+1)
	}
	t.ticker = best
	s.notef("the dates repeat, so %s is taken to name each row's asset (see --ticker-column)", t.describe(best))
	return nil
}

var (
	clockDigits  = regexp.MustCompile(`^(\d\d?|([01]?\d|2[0-4])([0-5]\d){1,2})$`)
	clockPattern = regexp.MustCompile(`(?i)^\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[a-z]{1,4}){0,2}$`)
)

func isClock(text string) bool { return clockPattern.MatchString(text) }

func (t *table) describe(column int) string {
	if t.name(column) == "" {
		return fmt.Sprintf("column %d", column+1)
	}
	return fmt.Sprintf("column %d (%s)", column+1, cell.Quote(t.name(column)))
}

// numberTexts gives equal texts equal numbers, and returns how many there are.
func numberTexts(dst []int32, rows []grid.Row, text func(grid.Row) string) int {
	numbers := map[string]int32{}
	for i, row := range rows {
		n, ok := numbers[text(row)]
		if !ok {
			n = int32(len(numbers))
			numbers[text(row)] = n
		}
		dst[i] = n
	}
	return len(numbers)
}

// countTickers returns the number of values in a column that could be of tickers, or else 0.
// Each must come on several dates, and hardly ever twice on one.
func countTickers(rows []grid.Row, dates []int32, column int) int {
	tickers := make([]int32, len(rows))
	n := numberTexts(tickers, rows, func(row grid.Row) string { return row.At(column) })
	if n < 2 || 3*n > len(rows) {
		return 0
	}
	pairs := make([]int64, len(rows))
	for i := range pairs {
		pairs[i] = int64(dates[i])<<32 | int64(tickers[i])
	}
	slices.Sort(pairs)
	if distinct := len(slices.Compact(pairs)); 10*distinct < 9*len(rows) {
		return 0
	}
	return n
}

// longestTicker returns the rows of the asset that has the most.
func longestTicker(t *table) []grid.Row {
	counts, longest := map[string]int{}, t.rows[0].At(t.ticker)
	for _, row := range t.rows {
		ticker := row.At(t.ticker)
		if counts[ticker]++; counts[ticker] > counts[longest] {
			longest = ticker
		}
	}
	rows := make([]grid.Row, 0, counts[longest])
	for _, row := range t.rows {
		if row.At(t.ticker) == longest {
			rows = append(rows, row)
		}
	}
	return rows
}

// splitByTicker divides a table with a row for each asset and date into a table for each asset.
func (s *source) splitByTicker(t *table) ([]*table, error) {
	if len(t.assets) == 0 {
		return nil, nil
	}
	if t.ticker < 0 {
		return []*table{t}, nil
	}
	if len(t.assets) > 1 {
		var names []string
		for _, a := range t.assets {
			names = append(names, a.name)
		}
		return nil, s.errorf("%s names each row's asset, so one column of numbers is needed; give --assets with one of %s",
			t.describe(t.ticker), cell.QuoteList(names))
	}
	var parts []*table
	byTicker := map[string]*table{}
	for _, row := range t.rows {
		ticker := cell.Tidy(row.At(t.ticker))
		if ticker == "" {
			return nil, s.cellErrorf(row.Number, t.ticker, "the row names no asset")
		}
		if !s.choice.keeps(ticker) {
			continue
		}
		part := byTicker[ticker]
		if part == nil {
			part = &table{assets: []asset{{ticker, t.assets[0].column}}}
			byTicker[ticker], parts = part, append(parts, part)
			if err := limits.CheckColumns(len(parts)); err != nil {
				return nil, s.wrap(err)
			}
		}
		part.rows = append(part.rows, row)
	}
	return parts, nil
}
