package marketdata

import (
	"math"

	"github.com/ampo-go/ampo/internal/table/cell"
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
	// bareRow and bareColumn locate the first number other than 0 with no percent sign.
	bareRow, bareColumn int
}

// decimalMark lets the cells that can be read in only one way vote. The losers become errors later.
func (s *source) decimalMark(t *table) (Decimal, error) {
	if s.opts.Decimal != "" && s.grid.Sheet == "" {
		return s.opts.Decimal, nil
	}
	var poll cell.Poll
	for _, row := range t.rows {
		for _, a := range t.assets {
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
			n, ok := cell.ParseNumber(text, r.mark)
			switch {
			case !ok && cell.IsMissing(text):
				n.Value = math.NaN()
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
	return columns, nil
}
