package marketdata

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

// column is one asset's numbers, with NaN for a gap.
type column struct {
	asset
	src    *source
	values []float64
}

// numberReader reads the cells of one file, and keeps count of how they were written.
type numberReader struct {
	*source
	mark                          byte
	percents, currencies, markers int
	// shownAsPercent counts the fractions that a workbook displays as percentages.
	shownAsPercent int
	// codes allows the letters with which CRSP, SAS and Stata say why a value is missing, and
	// totalReturns CRSP's numbers for the same. code is one that was met.
	codes, totalReturns bool
	code                string
	// bareRow and bareColumn locate the first number other than 0 with no percent sign.
	bareRow, bareColumn int
}

var (
	letterCode  = regexp.MustCompile(`^([A-Z]|\.[A-Za-z])$`)
	numberCodes = []float64{-44, -55, -66, -77, -88, -99}
)

// decimalMark lets the cells that can be read in only one way vote. The losers become errors later.
func (s *source) decimalMark(rows []grid.Row, columns []asset) (Decimal, error) {
	if s.opts.Decimal != "" && s.grid.Sheet == "" {
		return s.opts.Decimal, nil
	}
	var poll cell.Poll
	for _, row := range rows {
		for _, a := range columns {
			poll.Add(row.At(a.column), row.Number, a.column)
		}
		if poll.Enough() {
			break
		}
	}
	// Points are decimal marks wherever commas separate, and in a workbook's own numbers.
	switch mark := poll.Mark(s.grid.Separator == "comma" || s.grid.Sheet != ""); {
	case mark == ',':
		return DecimalComma, nil
	case mark == '.':
		return DecimalPoint, nil
	case s.opts.Decimal != "":
		return s.opts.Decimal, nil
	}
	return "", s.cellErrorf(poll.Row, poll.Column, "%s", poll.Question())
}

// read returns the columns of a table. Percent signs are applied, as is --unit to numbers that have none.
func (r *numberReader) read(t *table) ([]column, error) {
	columns := make([]column, len(t.assets))
	for j, a := range t.assets {
		columns[j] = column{a, r.source, make([]float64, len(t.rows))}
	}
	for i, row := range t.rows {
		for j, a := range t.assets {
			text := row.At(a.column)
			n, ok := cell.ParseNumber(text, r.grid.Mark(row.Number, a.column, r.mark))
			switch {
			case !ok && cell.IsMissing(text):
				n.Value = math.NaN()
			case r.codes && !ok && letterCode.MatchString(text), r.totalReturns && slices.Contains(numberCodes, n.Value):
				n.Value, r.code = math.NaN(), text
			case !ok && cell.Classify(text) == cell.Number:
				return nil, r.cellErrorf(row.Number, a.column, "%s is out of range, or not a number with a decimal %s (see --decimal)", cell.Quote(text), r.file.Decimal)
			case !ok:
				return nil, r.cellErrorf(row.Number, a.column, "%s is not a number (asset %s)", cell.Quote(text), cell.Quote(a.name))
			case !n.Percent && (n.Value == -99.99 || n.Value == -999):
				n.Value = math.NaN()
				r.markers++
			case n.Percent:
				n.Value /= 100
				r.percents++
			default:
				if n.Currency {
					r.currencies++
				}
				shown := r.grid.ShownAsPercent(row.Number, a.column)
				if shown {
					r.shownAsPercent++
				} else if r.bareRow == 0 && n.Value != 0 {
					r.bareRow, r.bareColumn = row.Number, a.column
				}
				if r.opts.Unit == Percent && !shown {
					n.Value /= 100
				}
			}
			columns[j].values[i] = n.Value
		}
	}
	for _, c := range columns {
		if err := r.checkPercentFormats(c, t.rows); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

// checkPercentFormats refuses plain cells that --unit percent has made far smaller than the
// percentages in their column. They are most likely fractions that have lost their format.
func (r *numberReader) checkPercentFormats(c column, rows []grid.Row) error {
	if r.opts.Unit != Percent || r.shownAsPercent == 0 {
		return nil
	}
	var shown, plain []float64
	first := 0
	for i, v := range c.values {
		switch number := rows[i].Number; {
		case v == 0 || math.IsNaN(v):
		case r.grid.ShownAsPercent(number, c.column):
			shown = append(shown, v)
		default:
			plain, first = append(plain, v), cmp.Or(first, number)
		}
	}
	if plain != nil && 20*medianAbs(plain) < medianAbs(shown) {
		return r.cellErrorf(first, c.column, "this cell is not formatted as a percentage, but has the size of the fractions that the others hold; give --unit fraction, or correct it")
	}
	return nil
}
