package marketdata

import (
	"math"
	"slices"
	"time"

	"github.com/ampo-go/ampo/internal/table/cell"
)

// addIndex reports whether a column of numbers labels the rows, and takes any dates from it.
func (s *source) addIndex(t *table, column int, first bool) (bool, error) {
	if first && s.opts.Index == No {
		return false, nil
	}
	name := key(t.name(column))
	unnamed := t.name(column) == ""
	declared := dateWords[name] && name != "data" || first && (s.opts.Index == Yes || unnamed && t.names != nil)
	values, whole := indexValues(t, column, declared || first)
	if len(values) == 0 {
		return declared, nil
	}
	steps := differences(values)
	rising, falling := len(steps) > 0 && slices.Min(steps) > 0, len(steps) > 0 && slices.Max(steps) < 0
	monotone := len(steps) >= 2 && (rising || falling)
	counts := monotone && whole && math.Abs(values[len(values)-1]-values[0]) == float64(len(steps))
	if indexWords[name] || dateWords[name] || t.name(column) == "#" {
		// T, ID and DAY are tickers too, so short names need the numbers' support.
		ordered := len(name) > 2 && (slices.IsSorted(values) || falling)
		declared = declared || counts || first && monotone && len(steps) >= 5 && isEven(steps) ||
			whole && (ordered || len(name) > 3 || name == "day" && slices.Max(values) <= 31)
	}

	var fromNumber func(float64) (time.Time, bool)
	switch {
	case whole && (declared || first || monotone && len(steps) > 4 || len(steps) > 8 && slices.Min(values) > 1e7 && slices.Max(steps) > 0 && t.dates.column < 0) && mostly(values, fromCompact):
		fromNumber = fromCompact
	case counts && (declared || first && unnamed) && mostly(values, fromYear) && (!indexWords[name] || name == "year" || name == "jahr"):
		fromNumber = fromYear
	case (declared && !counts || dateWords[name] || first && unnamed && monotone && whole) && mostly(values, fromSerial) && isCalendarStep(steps):
		fromNumber = fromSerial
		if s.grid.Date1904 {
			fromNumber = s.grid.SerialDate
		}
	case (declared || first && monotone && whole) && mostly(values, fromEpoch):
		fromNumber = fromEpoch
	case declared || counts && min(values[0], values[len(values)-1]) <= 1 && slices.Min(values) >= 0:
		t.addLabels(column, rising)
		return true, nil
	case first && monotone && resemblesIndex(steps, whole, unnamed, values):
		return false, s.cellErrorf(t.rows[0].Number, column, "this column only goes one way, so it could number or date the rows (--index yes) or be an asset (--index no)")
	default:
		return false, nil
	}
	if t.dates.column < 0 {
		t.dates = dateColumn{column: column, fromNumber: fromNumber}
	}
	return true, nil
}

// indexValues returns the numbers in a column. Unless it may well be an index,
// it gives up at the first fraction.
func indexValues(t *table, column int, likely bool) (values []float64, whole bool) {
	whole = true
	for _, row := range t.rows {
		if v, ok := looseNumber(row.At(column)); ok {
			values, whole = append(values, v), whole && v == math.Trunc(v)
		}
		if !whole && !likely {
			return nil, false
		}
	}
	return values, whole
}

// resemblesIndex looks for a regularity that a rising price would not have.
func resemblesIndex(steps []float64, whole, unnamed bool, values []float64) bool {
	if whole && (len(steps) >= 20 || len(steps) >= 4 && mostly(values, fromSerial) && isCalendarStep(steps) || mostly(values, fromYear) && slices.Max(steps) == slices.Min(steps)) {
		return true
	}
	return unnamed && len(steps) >= 5 && (isEven(steps) || mostly(values, func(v float64) (time.Time, bool) { return fromYear(math.Floor(v)) }))
}

func isEven(steps []float64) bool {
	return slices.Max(steps)-slices.Min(steps) <= 0.15*math.Abs(steps[0])
}

func differences(values []float64) []float64 {
	steps := make([]float64, max(0, len(values)-1))
	for i := range steps {
		steps[i] = values[i+1] - values[i]
	}
	return steps
}

// mostly tolerates a mistyped date, which is then reported where it stands.
func mostly(values []float64, date func(float64) (time.Time, bool)) bool {
	bad := 0
	for _, v := range values {
		if _, ok := date(v); !ok {
			bad++
		}
	}
	return 5*bad <= len(values)
}

// isCalendarStep allows steps under a day for times, and for one row per ticker.
func isCalendarStep(steps []float64) bool {
	days := medianAbs(steps)
	return days <= 3 || periodOfStep(days).name != ""
}

func isYear(v float64) bool { return v >= 1800 && v <= 2100 }

func fromYear(v float64) (time.Time, bool) {
	if !isYear(v) || v != math.Trunc(v) {
		return time.Time{}, false
	}
	return cell.Day(int(v), 12, 31)
}

// fromCompact reads 19600131 and 196001.
func fromCompact(v float64) (time.Time, bool) {
	if v < 1e6 {
		v = float64(v*100) + 1
	}
	if !isYear(math.Floor(v/1e4)) || v != math.Trunc(v) {
		return time.Time{}, false
	}
	n := int(v)
	return cell.Day(n/10000, n/100%100, n%100)
}

func isCompactDate(text string) bool {
	if len(text) != 6 && len(text) != 8 || !cell.IsDigits(text) {
		return false
	}
	v, _ := looseNumber(text)
	_, ok := fromCompact(v)
	return ok
}

// fromSerial reads a spreadsheet's count of days, from 1927 to 2099.
func fromSerial(v float64) (time.Time, bool) {
	const unixEpoch = 25569
	if v < 10000 || v > 73050 {
		return time.Time{}, false
	}
	return time.Unix(int64(math.Round((v-unixEpoch)*secondsPerDay)), 0).UTC(), true
}

// fromEpoch reads Unix time from 1980 to 2099, in seconds or any smaller unit down to nanoseconds.
func fromEpoch(v float64) (time.Time, bool) {
	for range 4 {
		if v >= 3.15e8 && v <= 4.1e9 {
			return time.Unix(int64(v), 0).UTC(), true
		}
		v /= 1000
	}
	return time.Time{}, false
}
