package marketdata

import (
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
func (s *source) assignColumns(t *table) error {
	var candidates []asset
	var empty, texts, labels []string
	t.dates.column, t.ticker, t.labels = -1, -1, -1
	first := true
	for j := range max(t.width, len(t.names)) {
		name := t.name(j)
		shown := name
		if shown == "" {
			shown = "column " + strconv.Itoa(j+1)
		}
		class := columnClass(t.rows, j)
		if class == cell.Missing {
			if name != "" && !s.choice.excludes(name) {
				empty = append(empty, name)
			}
			continue
		}
		isFirst := first
		first = false
		switch {
		case s.choice.excludes(name) && t.fields == nil:
		case class == cell.Date:
			if err := s.addDates(t, j, len(candidates) > 0); err != nil {
				return err
			}
		case tickerWords[key(name)] && t.ticker < 0 && t.fields == nil && (class == cell.Text || allWhole(t.rows, j) && repeatsIn(t.rows, j)):
			t.ticker = j
		case class == cell.Text && (isFirst || dateWords[key(name)]):
			t.addLabels(j, labelsCountUp(t.rows, j))
			labels = append(labels, shown)
		case class == cell.Text && !hasNumeral(t.rows, j):
			texts = append(texts, shown)
		case s.grid.Sheet != "" && t.names != nil && name == "" && !isFirst:
			texts = append(texts, shown)
		default:
			isLabel, err := s.addIndex(t, j, isFirst)
			if err != nil {
				return err
			}
			if !isLabel {
				candidates = append(candidates, asset{name, j})
			} else if t.dates.column != j {
				labels = append(labels, shown)
			}
		}
	}
	t.dates.combineParts(t)
	if t.dates.column >= 0 {
		t.labels = t.dates.column
	} else if t.ticker >= 0 {
		return s.errorf("column %d (%s) names assets, but no column holds dates; give each asset a column and each period a row", t.ticker+1, cell.Quote(t.name(t.ticker)))
	}
	s.trimUnlabelled(t)
	for _, group := range []struct {
		names []string
		what  string
	}{{labels, "taken as row labels"}, {empty, "left out, having no values"}, {texts, "left out as text or unnamed"}} {
		if len(group.names) > 0 {
			s.notef("%s: %s", group.what, cell.QuoteList(group.names))
		}
	}
	if len(candidates) == 0 && len(s.opts.Exclude) == 0 {
		return s.errorf("found no column of prices or returns%s", s.separatorAdvice())
	}
	return s.nameAssets(t, candidates)
}

func (s *source) nameAssets(t *table, candidates []asset) (err error) {
	if t.assets, err = s.pickCloses(t, candidates); err != nil {
		return err
	}
	for i := range t.assets {
		a := &t.assets[i]
		if len(t.assets) == 1 && (a.name == "" && (t.quotes || s.shared) || s.shared && genericWords[key(a.name)]) {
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
