package marketdata

import (
	"math"
	"slices"
	"strconv"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

// isORLibrary recognises a count n, then n pairs of numbers, then triples or nothing.
func isORLibrary(rows []grid.Row) bool {
	if len(rows) < 2 || rows[0].Width() != 1 || rows[1].Width() != 2 || takeCensus(rows[1]).numbers != 2 {
		return false
	}
	n, err := strconv.Atoi(rows[0].At(0))
	return err == nil && n > 0 && (n == len(rows)-1 || slices.ContainsFunc(rows, func(row grid.Row) bool { return row.Width() == 3 }))
}

// isFrontier recognises a long list of falling means and variances.
func isFrontier(rows []grid.Row) bool {
	const minRows = 20
	previous := [2]float64{1, 1}
	for _, row := range rows {
		for j := range previous {
			v, ok := looseNumber(row.At(j))
			if !ok || v > previous[j] || row.Width() != 2 {
				return false
			}
			previous[j] = v
		}
	}
	return len(rows) >= minRows && rows[0].At(0) != rows[len(rows)-1].At(0)
}

func (s *source) readMoments() (*Data, error) {
	if s.shared {
		return nil, s.errorf("an OR-Library file has no dates, so it cannot be joined with others")
	}
	if s.opts.Kind != "" && s.opts.Kind != Returns {
		return nil, s.errorf("an OR-Library file holds the moments of returns, so --kind %s does not apply", s.opts.Kind)
	}
	rows := s.grid.Rows
	n, _ := strconv.Atoi(rows[0].At(0))
	if err := limits.CheckColumns(n); err != nil {
		return nil, s.wrap(err)
	}
	if want := 1 + n + n*(n-1)/2; len(rows) < want {
		return nil, s.errorf("an OR-Library file of %d assets needs at least %d rows, but this one ends after %d", n, want, len(rows))
	}
	s.file.Format, s.file.Kind, s.file.Unit, s.file.Rows = "or-library", Moments, Fraction, len(rows)
	divisor := 1.0
	if s.opts.Unit == Percent {
		s.file.Unit, divisor = Percent, 100
	}
	d := &Data{PeriodsPerYear: s.opts.Periods}
	var kept []int
	deviation := make([]float64, n)
	for i, row := range rows[1 : 1+n] {
		v, err := s.momentRow(row, 2, "a mean and a standard deviation")
		if err != nil {
			return nil, err
		}
		if v[1] < 0 {
			return nil, s.cellErrorf(row.Number, 1, "the standard deviation %v is negative", v[1])
		}
		deviation[i] = v[1] / divisor
		if name := strconv.Itoa(i + 1); s.choice.keeps(name) {
			kept, d.Assets, d.Mean = append(kept, i), append(d.Assets, name), append(d.Mean, v[0]/divisor)
		}
	}
	if err := s.choice.check(len(kept)); err != nil {
		return nil, err
	}
	correlation, err := s.readCorrelations(rows[1+n:], n)
	if err != nil {
		return nil, err
	}
	for _, i := range kept {
		row := make([]float64, len(kept))
		for k, j := range kept {
			row[k] = correlation[i*n+j] * (deviation[i] * deviation[j])
		}
		d.Covariance = append(d.Covariance, row)
	}
	d.Summary = *s.summary
	d.Summary.Files, d.Summary.Assets, d.Summary.PeriodsPerYear = []File{s.file}, len(kept), d.PeriodsPerYear
	return d, nil
}

func (s *source) readCorrelations(rows []grid.Row, n int) ([]float64, error) {
	correlation := slices.Repeat([]float64{math.NaN()}, n*n)
	for i := range n {
		correlation[i*n+i] = 1
	}
	for _, row := range rows {
		v, err := s.momentRow(row, 3, "two assets and their correlation")
		if err != nil {
			return nil, err
		}
		for k, number := range v[:2] {
			if number != math.Trunc(number) || number < 1 || number > float64(n) {
				return nil, s.cellErrorf(row.Number, k, "%v is not an asset from 1 to %d", number, n)
			}
		}
		i, j := int(v[0])-1, int(v[1])-1
		if math.Abs(v[2]) > 1 {
			return nil, s.cellErrorf(row.Number, 2, "the correlation %v is not between -1 and 1", v[2])
		}
		if known := correlation[i*n+j]; !math.IsNaN(known) && known != v[2] {
			return nil, s.cellErrorf(row.Number, 2, "the correlation of assets %d and %d is %v, so it cannot be %v", i+1, j+1, known, v[2])
		}
		correlation[i*n+j], correlation[j*n+i] = v[2], v[2]
	}
	if at := slices.IndexFunc(correlation, math.IsNaN); at >= 0 {
		return nil, s.errorf("the correlation of assets %d and %d is missing", at/n+1, at%n+1)
	}
	return correlation, nil
}

func (s *source) momentRow(row grid.Row, width int, what string) (values [3]float64, err error) {
	if row.Width() != width {
		return values, s.errorf("row %d of an OR-Library file should hold %s", row.Number, what)
	}
	for j := range width {
		n, ok := cell.ParseNumber(row.At(j), '.')
		if !ok || n.Percent || math.Abs(n.Value) > maxGrowth {
			return values, s.cellErrorf(row.Number, j, "%s is not a plain number", cell.Quote(row.At(j)))
		}
		values[j] = n.Value
	}
	return values, nil
}
