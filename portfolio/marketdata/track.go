package marketdata

import (
	"cmp"
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

// track is a sample of a column, oldest first, from which its part in a download is judged.
type track struct {
	asset
	// values has NaN for a cell that is no number.
	values []float64
	// moves are the relative changes between positive neighbours, and NaN elsewhere.
	moves []float64
	// size and move are the median magnitudes of the values and of the moves.
	size, move float64
	// count is the number of values, and texts that of the cells that are neither values nor gaps.
	count, texts, negatives int
	whole, percent          bool
}

// sampleTracks takes the latest rows of one asset.
func (s *source) sampleTracks(t *table, columns []asset) ([]*track, error) {
	const maxRows = 1000
	rows := t.rows
	if t.ticker >= 0 {
		rows = longestTicker(t)
	}
	order := reversed(len(rows))
	if t.dates.column >= 0 {
		dates, err := s.readDates(t.dates, rows)
		if err != nil {
			return nil, err
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(dates[a], dates[b]), a-b) })
	} else if s.opts.RowOrder != NewestFirst {
		slices.Reverse(order)
	}
	rows = pick(rows, order[max(0, len(order)-maxRows):])
	// The columns that are used are checked later, with their own mark.
	mark := byte('.')
	if decimal, _ := s.decimalMark(rows, columns); decimal == DecimalComma {
		mark = ','
	}
	var tracks []*track
	for _, a := range columns {
		tracks = append(tracks, newTrack(a, rows, mark))
	}
	return tracks, nil
}

func newTrack(a asset, rows []grid.Row, mark byte) *track {
	k := &track{asset: a, whole: true}
	previous := math.NaN()
	for _, row := range rows {
		n, ok := cell.ParseNumber(row.At(a.column), mark)
		if ok {
			k.count, k.whole, k.percent = k.count+1, k.whole && n.Value == math.Trunc(n.Value), k.percent || n.Percent
		} else if n.Value = math.NaN(); !cell.IsMissing(row.At(a.column)) {
			k.texts++
		}
		if n.Value < 0 {
			k.negatives++
		}
		move := math.NaN()
		if n.Value > 0 && previous > 0 {
			move = n.Value/previous - 1
		}
		k.values, k.moves, previous = append(k.values, n.Value), append(k.moves, move), n.Value
	}
	k.size = k.median(func(i int) float64 { return k.values[i] })
	k.move = k.median(func(i int) float64 { return k.moves[i] })
	return k
}

// defined returns a measure of each row after the first, where it is a number.
func (k *track) defined(measure func(i int) float64) (values []float64) {
	for i := 1; i < len(k.values); i++ {
		if v := measure(i); !math.IsNaN(v) && !math.IsInf(v, 0) {
			values = append(values, v)
		}
	}
	return values
}

// median returns the median magnitude of a measure, or NaN if too few rows have one.
func (k *track) median(measure func(i int) float64) float64 {
	const minRows = 3
	if values := k.defined(measure); len(values) >= minRows {
		return medianAbs(values)
	}
	return math.NaN()
}

// mean returns the mean magnitude of a measure, or NaN if no row has one.
func (k *track) mean(measure func(i int) float64) float64 {
	values, sum := k.defined(measure), 0.0
	for _, v := range values {
		sum += math.Abs(v)
	}
	return sum / float64(len(values))
}

func (k *track) isPrice() bool {
	return !k.percent && k.move < 0.3 && 4*k.negatives < k.count && k.count > k.texts
}

// follows reports whether the column is nearly a multiple of the price from one row to the next.
func (k *track) follows(price *track, tolerance float64) bool {
	return k.median(func(i int) float64 { return k.moves[i] - price.moves[i] }) <= tolerance*price.move
}

// crosses reports whether each of two columns is the higher in a good share of the rows.
func (k *track) crosses(other *track) bool {
	gaps := k.defined(func(i int) float64 { return k.values[i] - other.values[i] })
	rows, above := len(gaps), len(slices.DeleteFunc(gaps, func(gap float64) bool { return gap <= 0 }))
	return 4*min(above, rows-above) >= rows
}

// isAmount reports whether the column is far too large to be another price.
func (k *track) isAmount(price *track) bool { return k.size >= 1e6 && k.size >= 1e4*price.size }

// isCapitalisation allows for a number of shares that changes.
func (k *track) isCapitalisation(price *track) bool {
	return k.isAmount(price) && k.size >= 1e7 && k.follows(price, 0.3)
}

// isVolume looks for a count that jumps about a level, where a price would wander off.
func (k *track) isVolume(price *track) bool {
	// Among prices in whole yen or won, whole numbers say little.
	counts := k.whole && (!price.whole || k.count >= 30 || k.size >= 100*price.size) || k.isAmount(price)
	if !(k.move > 0.12 && k.move > 5*price.move) || !counts || k.negatives > 0 {
		return false
	}
	change := func(lag int) float64 {
		return k.mean(func(i int) float64 {
			if i < lag {
				return math.NaN()
			}
			return (k.values[i] - k.values[i-lag]) / (k.values[i] + k.values[i-lag])
		})
	}
	// A random walk's change grows as the root of the lag, and noise's not at all.
	lag := min(max(len(k.values)/4, 2), 16)
	return change(lag) < math.Sqrt(math.Sqrt(float64(lag)))*change(1)
}

// missOf returns how far the column is from the price's moves, in units of scale.
func (k *track) missOf(price *track, scale float64) float64 {
	return k.median(func(i int) float64 { return k.values[i]/scale - price.moves[i] })
}

// isChange reports whether the column is the price's change, as a fraction, a percentage or money.
func (k *track) isChange(price *track) bool {
	inMoney := k.median(func(i int) float64 { return k.values[i]/price.values[i-1] - price.moves[i] })
	return slices.ContainsFunc([]float64{k.missOf(price, 1), k.missOf(price, 100), inMoney}, func(miss float64) bool { return miss < 0.05*price.move })
}

// isReturn reports whether the column is the price's simple return, as a fraction of six or more decimals.
func (k *track) isReturn(price *track) bool {
	const rounding = 5.1e-7
	// A logarithmic return is lower by half its square.
	miss := k.missOf(price, 1)
	return !k.percent && miss <= rounding && 8*miss < price.move*price.move
}
