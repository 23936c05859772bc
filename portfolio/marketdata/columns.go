package marketdata

import (
	"cmp"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

// assignColumns finds the dates and the assets, and sets the other columns aside.
func (s *source) assignColumns(t *table) (err error) {
	var candidates []asset
	var empty, texts, labels []int
	t.dates.column, t.labels = -1, -1
	if t.ticker, err = s.namedTicker(t); err != nil {
		return err
	}
	first := true
	for j := range max(t.width, len(t.names)) {
		name := t.name(j)
		class := columnClass(t.rows, j)
		if class == cell.Missing {
			if name != "" && !s.choice.excludes(name) {
				empty = append(empty, j)
			}
			continue
		}
		isFirst := first
		first = false
		switch {
		case j == t.ticker, s.choice.excludes(name) && t.fields == nil:
		case class == cell.Date:
			if err := s.addDates(t, j, len(candidates) > 0); err != nil {
				return err
			}
		case tickerWords[key(name)] && t.ticker < 0 && t.fields == nil && (class == cell.Text || allWhole(t.rows, j) && repeatsIn(t.rows, j)):
			t.ticker = j
		case class == cell.Text && (isFirst || dateWords[key(name)]):
			t.addLabels(j, labelsCountUp(t.rows, j))
			labels = append(labels, j)
		case class == cell.Text && !hasNumeral(t.rows, j),
			t.names != nil && name == "" && !isFirst && (s.grid.Sheet != "" || j >= len(t.names)):
			texts = append(texts, j)
		default:
			isLabel, err := s.addIndex(t, j, isFirst)
			if err != nil {
				return err
			}
			if !isLabel {
				candidates = append(candidates, asset{name, j})
			} else if t.dates.column != j {
				labels = append(labels, j)
			}
		}
	}
	t.dates.combineParts(t)
	if t.dates.column >= 0 {
		t.labels = t.dates.column
	} else if t.ticker >= 0 {
		return s.errorf("%s names assets, but no column holds dates; give each asset a column and each period a row", t.describe(t.ticker))
	}
	s.dropUndated(t, candidates)
	s.trimUnlabelled(t)
	if err := s.findTicker(t); err != nil {
		return err
	}
	candidates = slices.DeleteFunc(candidates, func(c asset) bool { return c.column == t.ticker })
	s.noteColumns(t, "taken as row labels", labels)
	s.noteColumns(t, "left out, having no values", empty)
	s.noteColumns(t, "left out as text or unnamed", texts)
	if len(candidates) == 0 && len(s.opts.Exclude) == 0 {
		return s.errorf("found no column of prices or returns%s", s.separatorAdvice())
	}
	return s.nameAssets(t, candidates)
}

func (s *source) noteColumns(t *table, what string, columns []int) {
	var names []string
	for _, j := range columns {
		if j != t.ticker {
			names = append(names, cmp.Or(t.name(j), "column "+strconv.Itoa(j+1)))
		}
	}
	if names != nil {
		s.notef("%s: %s", what, cell.QuoteList(names))
	}
}

// pickValues keeps one column for each asset, going by --assets, then the names, then the numbers.
func (s *source) pickValues(t *table, candidates []asset) ([]asset, error) {
	if t.ticker >= 0 {
		if asked := slices.DeleteFunc(slices.Clone(candidates), func(c asset) bool { return !s.choice.claimsColumn(c.name) }); len(asked) > 0 {
			return asked, nil
		}
	}
	picked, err := s.pickCloses(t, candidates)
	if err != nil || t.quotes || t.fields != nil {
		return picked, err
	}
	numbered := slices.Clone(candidates)
	for i := range numbered {
		numbered[i].name = cmp.Or(numbered[i].name, strconv.Itoa(i+1))
	}
	if one, err := s.pickByNumbers(t, numbered); err != nil || one != nil {
		return one, err
	}
	return candidates, nil
}

func (s *source) nameAssets(t *table, candidates []asset) (err error) {
	if t.assets, err = s.pickValues(t, candidates); err != nil {
		return err
	}
	for i := range t.assets {
		a := &t.assets[i]
		if len(t.assets) == 1 && (a.name == "" && (t.quotes || t.totalReturns || s.shared) || s.shared && genericWords[key(a.name)]) {
			a.name = s.stem()
		} else if a.name == "" {
			a.name = strconv.Itoa(i + 1)
		}
	}
	if t.ticker >= 0 && len(t.assets) == 1 {
		return nil
	}
	t.saysPercent = t.saysPercent || len(t.assets) > 0 && !slices.ContainsFunc(t.assets, func(a asset) bool { return !percentInName.MatchString(a.name) })
	t.assets = slices.DeleteFunc(t.assets, func(a asset) bool { return !s.choice.keeps(a.name) })
	if err := limits.CheckColumns(len(t.assets)); err != nil {
		return s.wrap(err)
	}
	return nil
}

func (s *source) stem() string {
	base := filepath.Base(s.file.Path)
	if stem := cell.Tidy(strings.TrimSuffix(base, filepath.Ext(base))); stem != "" {
		return strings.ToValidUTF8(stem, "?")
	}
	return "1"
}

// columnClass is Number if any cell is one, unless dates outnumber them, so
// that the bad cells of an asset are reported and not skipped with their column.
func columnClass(rows []grid.Row, column int) cell.Class {
	const enough = 16
	var counts [cell.Text + 1]int
	for _, row := range rows {
		counts[cell.Classify(row.At(column))]++
		if counts[cell.Number] >= enough || counts[cell.Date] >= enough {
			break
		}
	}
	switch {
	case counts[cell.Date] > 0 && counts[cell.Date] >= counts[cell.Number] && 4*counts[cell.Date] >= counts[cell.Text]:
		return cell.Date
	case counts[cell.Number] > 0:
		return cell.Number
	case counts[cell.Text] > 0:
		return cell.Text
	}
	return cell.Missing
}

var decimalPattern = regexp.MustCompile(`\d[.,]\d|^\d+ ?\pL*$`)

// hasNumeral finds numbers in a spelling that is not understood, such as "12.5 pts".
func hasNumeral(rows []grid.Row, column int) bool {
	n := 0
	for _, row := range rows {
		text := row.At(column)
		if len(text) <= 24 && decimalPattern.MatchString(text) && !strings.Contains(text, ":") {
			n++
		}
	}
	return 2*n > len(rows)
}

func allWhole(rows []grid.Row, column int) bool {
	return !slices.ContainsFunc(rows, func(row grid.Row) bool { return !cell.IsDigits(row.At(column)) })
}

func repeatsIn(rows []grid.Row, column int) bool {
	seen := map[string]bool{}
	for _, row := range rows {
		seen[row.At(column)] = true
	}
	return 2*len(seen) <= len(rows)
}

// labelsCountUp recognises labels such as "Week 1", "Week 2".
func labelsCountUp(rows []grid.Row, column int) bool {
	previous := math.MinInt
	for _, row := range rows {
		n, err := strconv.Atoi(strings.TrimFunc(row.At(column), func(r rune) bool { return !unicode.IsDigit(r) }))
		if err != nil || n <= previous {
			return false
		}
		previous = n
	}
	return true
}

// addDates takes the first column of dates. A later one must agree with it if it starts a table of its own.
func (s *source) addDates(t *table, column int, afterAssets bool) error {
	if t.dates.column < 0 || t.dates.fromNumber != nil {
		t.dates = dateColumn{column: column}
		return nil
	}
	for _, row := range t.rows {
		if text := row.At(column); afterAssets && text != "" && text != row.At(t.dates.column) {
			return s.cellErrorf(row.Number, column, "the date %s differs from the one in column %d; save series with their own dates as separate files, which are then joined",
				cell.Quote(text), t.dates.column+1)
		}
	}
	return nil
}

func (t *table) addLabels(column int, countUp bool) {
	if t.labels < 0 {
		t.labels = column
	}
	t.unordered = t.unordered || !countUp
}

// dropUndated drops rows that have neither a date nor a value, as R writes them, and a
// live quote at either end, which has a time in place of its date.
func (s *source) dropUndated(t *table, assets []asset) {
	if t.dates.column < 0 {
		return
	}
	hasValue := func(row grid.Row) bool {
		return slices.ContainsFunc(assets, func(a asset) bool { return !cell.IsMissing(row.At(a.column)) })
	}
	before := len(t.rows)
	t.rows = slices.DeleteFunc(t.rows, func(row grid.Row) bool { return cell.IsMissing(row.At(t.dates.column)) && !hasValue(row) })
	s.summary.drop(before-len(t.rows), "neither a date nor a value")
	for _, end := range []int{len(t.rows) - 1, 0} {
		if len(t.rows) > 2 && isClock(t.rows[end].At(t.dates.column)) {
			t.rows = slices.Delete(t.rows, end, end+1)
			s.summary.drop(1, "a time in place of the date, as in a live quote")
		}
	}
}

// trimUnlabelled drops a few totals and notes that follow the last date or label.
func (s *source) trimUnlabelled(t *table) {
	const maxFooter = 12
	if t.labels < 0 {
		return
	}
	wordy := t.dates.column < 0 && cell.Classify(t.rows[0].At(t.labels)) != cell.Number
	for n := len(t.rows); n > max(0, len(t.rows)-maxFooter); n-- {
		text := t.rows[n-1].At(t.labels)
		if text != "" && (wordy || cell.IsDigits(text[:1]) || cell.Classify(text) != cell.Text) {
			s.summary.drop(len(t.rows)-n, footerReason)
			t.rows = t.rows[:n]
			return
		}
	}
}
