package marketdata

import (
	"cmp"
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/table/cell"
)

// series is a set of columns that share their rows, oldest first.
type series struct {
	src     *source
	columns []column
	// rows are the numbers of the rows in the file.
	rows []int
	// dates are Unix seconds, or nil.
	dates []int64
	// prices is set until the values are simple returns as fractions.
	prices bool
}

// parse reads the parts of a table as checked prices or as returns.
func (s *source) parse(t *table, parts []*table) ([]*series, error) {
	if len(parts) == 0 {
		return nil, nil
	}
	var err error
	if s.file.Decimal, err = s.decimalMark(t.rows, t.assets); err != nil {
		return nil, err
	}
	numbers := &numberReader{source: s, mark: '.', codes: t.ticker >= 0, totalReturns: t.totalReturns}
	if s.file.Decimal == DecimalComma {
		numbers.mark = ','
	}
	var all []*series
	for _, part := range parts {
		r := &series{src: s}
		if r.columns, err = numbers.read(part); err != nil {
			return nil, err
		}
		for _, row := range part.rows {
			r.rows = append(r.rows, row.Number)
		}
		if t.dates.column < 0 {
			r.dropTotal()
			if s.file.RowOrder = s.opts.RowOrder; s.opts.RowOrder == NewestFirst {
				r.keep(reversed(len(r.rows)))
			}
		} else if r.dates, err = s.readDates(t.dates, part.rows); err != nil {
			return nil, err
		} else if err := r.sortByDate(t.dates.column); err != nil {
			return nil, err
		}
		if r.dropNonAssets(t); len(r.columns) == 0 {
			return nil, s.errorf("no column holds an asset with values")
		}
		all = append(all, r)
	}
	if numbers.markers > 0 && !t.french {
		s.notef("-99.99 and -999 are taken to mark missing values")
	}
	if numbers.code != "" {
		s.notef("codes such as %s are taken to mark missing values", cell.Quote(numbers.code))
	}
	return all, s.interpret(t, all, numbers)
}

func reversed(n int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = n - 1 - i
	}
	return order
}

func pick[T any](values []T, at []int) []T {
	picked := make([]T, len(at))
	for i, from := range at {
		picked[i] = values[from]
	}
	return picked
}

// keep replaces the rows with those at the given positions.
func (r *series) keep(at []int) {
	if len(at) == len(r.rows) && slices.IsSorted(at) {
		return
	}
	r.rows = pick(r.rows, at)
	if r.dates != nil {
		r.dates = pick(r.dates, at)
	}
	for j := range r.columns {
		r.columns[j].values = pick(r.columns[j].values, at)
	}
}

// drop removes the rows for which unwanted is true, and returns how many there were.
func (r *series) drop(unwanted func(i int) bool) int {
	var at []int
	for i := range r.rows {
		if !unwanted(i) {
			at = append(at, i)
		}
	}
	dropped := len(r.rows) - len(at)
	r.keep(at)
	return dropped
}

func (r *series) gaps(i int) (n int) {
	for j := range r.columns {
		if math.IsNaN(r.columns[j].values[i]) {
			n++
		}
	}
	return n
}

func (r *series) sortByDate(dateColumn int) error {
	s := r.src
	order := reversed(len(r.rows))
	switch {
	case slices.IsSorted(r.dates):
		s.file.RowOrder = OldestFirst
	case slices.IsSorted(pick(r.dates, order)):
		s.file.RowOrder = NewestFirst
		r.keep(order)
	default:
		s.notef("the dates are out of order, so the rows were sorted; check for a mistyped date")
		slices.Reverse(order)
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.dates[a], r.dates[b]) })
		r.keep(order)
	}
	isRepeat := func(i int) bool { return i > 0 && r.dates[i] == r.dates[i-1] }
	for i := range r.rows {
		if isRepeat(i) && slices.ContainsFunc(r.columns, func(c column) bool { return cmp.Compare(c.values[i], c.values[i-1]) != 0 }) {
			return s.cellErrorf(max(r.rows[i], r.rows[i-1]), dateColumn, "the date %s is also in row %d, with other values; remove one, or give --ticker-column if the rows are of different assets", formatDate(r.dates[i]), min(r.rows[i], r.rows[i-1]))
		}
	}
	s.summary.drop(r.drop(isRepeat), "exact repeats of another row")
	return nil
}

// dropTotal drops a last row that is the sum or the mean of those above it.
func (r *series) dropTotal() {
	const minRows = 5
	last := len(r.rows) - 1
	if last < minRows || len(r.columns) < 2 {
		return
	}
	for _, divisor := range []float64{1, float64(last)} {
		if !slices.ContainsFunc(r.columns, func(c column) bool {
			sum, size := 0.0, 0.0
			for _, v := range c.values[:last] {
				sum, size = sum+v, size+math.Abs(v)
			}
			moves := slices.Min(c.values) < slices.Max(c.values)
			return !moves || !(math.Abs(sum-float64(c.values[last]*divisor)) <= 1e-7*size)
		}) {
			r.src.summary.drop(r.drop(func(i int) bool { return i == last }), footerReason)
			return
		}
	}
}

// dropNonAssets leaves out risk-free rates, and columns that hold only markers of missing values.
func (r *series) dropNonAssets(t *table) {
	if len(r.columns) < 2 {
		return
	}
	s := r.src
	isNegative := func(v float64) bool { return v < 0 }
	hasLosses := slices.ContainsFunc(r.columns, func(c column) bool { return slices.ContainsFunc(c.values, isNegative) })
	r.columns = slices.DeleteFunc(r.columns, func(c column) bool {
		if !slices.ContainsFunc(c.values, func(v float64) bool { return !math.IsNaN(v) }) {
			s.notef("left out, having no values: %s", cell.Quote(c.name))
			return true
		}
		// RF is also a ticker, whose returns are often negative.
		name := key(c.name)
		riskFree := riskFreeWords[name] || name == "rf" && (t.french || hasLosses && profileOf(c.values).negativeShare() < 0.1)
		if !riskFree || s.choice.asksFor(c.name) {
			return false
		}
		s.notef("left out as a risk-free rate: %s; --rf sets the rate, and --assets can keep the column", cell.Quote(c.name))
		return true
	})
	if slices.ContainsFunc(r.columns, func(c column) bool { return key(c.name) == "mktrf" }) {
		s.notef("factor returns such as Mkt-RF are already net of the risk-free rate")
	}
}
