package marketdata

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/ampo-go/ampo/internal/table/cell"
)

var (
	mentionsLog     = regexp.MustCompile(`(?i)(\b|_)(log|ln|logarithmic)[ _-]?ret`)
	mentionsPercent = regexp.MustCompile(`(?i)\bin (%|per ?cent)|[(\[](%|percent)[)\]]`)
	// French's files also stack counts, sizes and ratios under the same header as the returns.
	notReturnsTitle = regexp.MustCompile(`(?i)number of firms|firm size|market cap|sum of|average of`)
)

// evidence is what a file shows about the meaning of its numbers.
type evidence struct {
	*source
	table   *table
	numbers *numberReader
	// columns and profiles run in step, and leave out columns of zeros.
	columns  []column
	profiles []profile
	perYear  float64
}

// interpret settles the kind and the unit, and checks every value against them.
func (s *source) interpret(t *table, all []*series, numbers *numberReader) (err error) {
	e := evidence{source: s, table: t, numbers: numbers, perYear: inferPeriod(all[0].dates).perYear}
	if e.perYear == 0 {
		e.perYear = s.opts.Periods
	}
	for _, r := range all {
		for _, c := range r.columns {
			if p := profileOf(c.values); p.size > 0 {
				e.columns, e.profiles = append(e.columns, c), append(e.profiles, p)
			}
		}
	}
	if s.file.Kind = s.opts.Kind; s.file.Kind == "" {
		if err := all[0].checkShape(t); err != nil {
			return err
		}
		if s.file.Kind, err = e.kind(); err != nil {
			return err
		}
	}
	if s.file.Kind == Prices {
		if t.dates.column < 0 && s.opts.RowOrder == "" {
			if t.unordered {
				return s.errorf("the row labels are not dates that can be read; give --row-order oldest-first or --row-order newest-first")
			}
			s.notef("with no dates, the first row is taken as the oldest (see --row-order)")
		}
		for _, r := range all {
			if err := r.checkPrices(); err != nil {
				return err
			}
		}
		if s.opts.Kind != "" || t.quotes || numbers.currencies > 0 {
			return nil
		}
		return e.checkOnlyPrices()
	}
	if s.file.Unit, err = e.unit(); err != nil {
		return err
	}
	divisor := 1.0
	if s.file.Unit == Percent && s.opts.Unit == "" && numbers.percents == 0 {
		divisor = 100
	}
	for _, r := range all {
		if err := r.toSimpleReturns(divisor); err != nil {
			return err
		}
	}
	return nil
}

func (e *evidence) kind() (Kind, error) {
	t := e.table
	switch {
	case t.french && len(t.above) > 0 && notReturnsTitle.MatchString(joinRows(t.above[len(t.above)-1:])):
		return "", e.errorf("the table %s does not hold returns; pick another --table", cell.Quote(joinRows(t.above[len(t.above)-1:])))
	case mentionsLog.MatchString(t.title) || mentionsLog.MatchString(t.name(t.assets[0].column)):
		return "", e.errorf("the file mentions log returns; give --kind log, or --kind returns if they are simple ones")
	case t.totalReturns:
		return Returns, nil
	case t.quotes || e.numbers.currencies > 0 && !slices.ContainsFunc(e.profiles, profile.swings):
		return Prices, nil
	case e.numbers.currencies > 0:
		return "", e.errorf("amounts of money with gains and losses are neither prices nor returns; --kind overrides this")
	case t.french || len(e.profiles) == 0:
		return Returns, nil
	}
	levels, negatives, values := 0, 0, 0
	highest := 0.0
	for _, p := range e.profiles {
		if p.isLevel() {
			levels++
		}
		negatives, values, highest = negatives+p.negatives, values+p.values, max(highest, p.highest)
	}
	size := medianOf(e.profiles, func(p profile) float64 { return p.size })
	mostlyLevel := 2*levels >= len(e.profiles)
	swings := slices.ContainsFunc(e.profiles, profile.swings)
	drifts := !slices.ContainsFunc(e.profiles, func(p profile) bool { return p.values < 50 || p.memory < 0.8 }) &&
		medianOf(e.profiles, func(p profile) float64 { return p.memory }) > 0.9
	switch {
	case drifts && (swings && !mostlyLevel || e.numbers.percents > 0):
		return "", e.errorf("each row is close to the one before, as with cumulative returns or yields; if these are returns per period, give --kind returns")
	case swings:
		return Returns, e.checkNoPrices()
	case size > 0.5 && size < 1.5 && (e.numbers.percents > 0 || e.opts.Unit == Percent) && negatives == 0:
		return "", e.errorf("percentages near 100 could be gross returns (--kind gross) or simple ones (--kind returns)")
	case e.numbers.percents > 0 || e.opts.Unit == Percent:
		return Returns, nil
	case highest < 1 && (10*negatives >= values || !mostlyLevel):
		return Returns, nil
	case mostlyLevel && highest >= 0.5, negatives == 0 && size > 1.5 && values >= 15*len(e.profiles):
		return Prices, nil
	}
	return "", e.errorf("the numbers could be prices or returns; give --kind prices or --kind returns")
}

// checkNoPrices refuses a column among returns that is on another scale.
func (e *evidence) checkNoPrices() error {
	swinging := slices.DeleteFunc(slices.Clone(e.profiles), func(p profile) bool { return !p.swings() })
	largest := slices.MaxFunc(swinging, func(a, b profile) int { return cmp.Compare(a.size, b.size) }).size
	for j, p := range e.profiles {
		persistent := p.isLevel() && p.values >= 20 && p.memory > 0.7 && p.size > 1.5
		if !p.swings() && p.size > 0.5 && (p.size > 5*largest && p.negatives == 0 || p.size > 20*largest || persistent) {
			return e.errorf("column %d (%s) looks like prices or counts, but others look like returns; --exclude one sort, or give --kind if all are of one",
				e.columns[j].column+1, cell.Quote(e.columns[j].name))
		}
	}
	return nil
}

// checkOnlyPrices refuses gross returns, and volumes or returns among prices.
func (e *evidence) checkOnlyPrices() error {
	hovers := func(centre, width float64) bool {
		return !slices.ContainsFunc(e.profiles, func(p profile) bool { return math.Abs(p.size/centre-1) > width })
	}
	rebased := !slices.ContainsFunc(e.columns, func(c column) bool { return c.values[0] != 1 })
	memory := medianOf(e.profiles, func(p profile) float64 { return p.memory })
	if hovers(1, 0.3) && memory < 0.6 && !rebased || hovers(100, 0.03) && e.profiles[0].values >= 30 && memory < 0.3 {
		return e.errorf("the numbers stay near %.0f, so they could be gross returns (--kind gross) or prices (--kind prices)", math.Pow(10, math.Round(math.Log10(e.profiles[0].size))))
	}
	usual := medianOf(e.profiles, func(p profile) float64 { return p.move })
	var odd []string
	first := 0
	for j, p := range e.profiles {
		erratic := p.move > 0.15 && p.move > 8*usual && p.values >= 20 && p.memory < 0.7
		if erratic || p.move > 0.5 && p.move > 20*usual && p.values >= 4 {
			odd, first = append(odd, e.columns[j].name), cmp.Or(first, e.columns[j].column+1)
		}
	}
	if odd != nil {
		return e.errorf("column %d does not move like the prices beside it; --exclude %s, or give --kind prices only if every column is the price of another asset", first, cell.QuoteList(odd))
	}
	return nil
}

// unit reads the numbers as fractions unless that makes the assets wildly volatile.
func (e *evidence) unit() (Unit, error) {
	n := e.numbers
	switch {
	case n.percents > 0 && n.bareRow > 0 && e.opts.Unit == "":
		return "", e.cellErrorf(n.bareRow, n.bareColumn, "this number has no percent sign, though others do; give its --unit, fraction or percent")
	case n.percents > 0 && n.bareRow == 0:
		return Percent, nil
	case e.opts.Unit != "":
		return e.opts.Unit, nil
	case n.shownAsPercent > 0 && n.bareRow == 0, e.table.totalReturns:
		return Fraction, nil
	case e.table.french:
		return Percent, nil
	case e.file.Kind == GrossReturns && medianOf(e.profiles, func(p profile) float64 { return p.size }) > 10:
		return Percent, nil
	case e.file.Kind == GrossReturns || len(e.profiles) == 0:
		return Fraction, nil
	}
	// The mean magnitude of a normal variable is 0.8 of its deviation.
	deviation := medianOf(e.profiles, func(p profile) float64 { return p.meanSize }) / 0.8
	// With no period to go by, weekly is the middle of the range.
	perYear := e.perYear
	if perYear == 0 {
		perYear = 52
	}
	volatility := deviation * math.Sqrt(min(perYear, 365))
	ruin := slices.ContainsFunc(e.profiles, func(p profile) bool { return p.lowest < -1 })
	stated := e.table.saysPercent || mentionsPercent.MatchString(e.table.title)
	const maxFractionVolatility, minPercentVolatility, maxPercentVolatility = 2, 6, 300
	switch {
	case volatility > maxPercentVolatility:
		return "", e.errorf("the numbers are too large for returns, even in percent; convert basis points or price changes, or give --kind or --unit")
	case volatility <= maxFractionVolatility && deviation < 0.5 && !stated:
		return Fraction, e.checkOneUnit(deviation)
	case n.shownAsPercent > 0:
		return "", e.cellErrorf(n.bareRow, n.bareColumn, "this cell is not formatted as a percentage, though others are; give its --unit, fraction or percent")
	case volatility >= minPercentVolatility && e.perYear >= 12 || volatility > maxFractionVolatility && (ruin || stated):
		return Percent, e.checkOneUnit(deviation)
	}
	return "", e.errorf("the returns could be fractions or percentages; give --unit fraction or --unit percent")
}

// checkOneUnit refuses a column about a hundred times as lively as the usual one.
func (e *evidence) checkOneUnit(deviation float64) error {
	for j, p := range e.profiles {
		if p.size > 0.3 && p.size > 25*deviation {
			return e.errorf("column %d (%s) is far larger than the others, as if in another unit; convert or --exclude it, or give --unit",
				e.columns[j].column+1, cell.Quote(e.columns[j].name))
		}
	}
	return nil
}
