package marketdata

import (
	"slices"
	"strings"
	"time"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

// dateColumn says where a table's dates are. Its column is -1 if there are none.
type dateColumn struct {
	column int
	// fromNumber is set when the dates are written as numbers.
	fromNumber func(float64) (time.Time, bool)
	// rest are the columns of the month and the day, when column holds only the year.
	rest []int
}

func (d *dateColumn) combineParts(t *table) {
	find := func(word string) int {
		j := slices.IndexFunc(t.names, func(name string) bool { return key(name) == word })
		if j >= 0 && !cell.IsDigits(t.rows[0].At(j)) && word != "month" {
			return -1
		}
		return j
	}
	year, month, day := find("year"), find("month"), find("day")
	if d.column >= 0 || year < 0 || month < 0 {
		return
	}
	d.column, d.rest = year, []int{month}
	if day >= 0 {
		d.rest = append(d.rest, day)
	}
}

func (d *dateColumn) text(row grid.Row) string {
	text := row.At(d.column)
	for _, j := range d.rest {
		text += "-" + row.At(j)
	}
	return text
}

// readDates returns each row's date in Unix seconds.
func (s *source) readDates(d dateColumn, rows []grid.Row) ([]int64, error) {
	notDate := func(i int) error {
		return s.cellErrorf(rows[i].Number, d.column, "%s is not a date", cell.Quote(d.text(rows[i])))
	}
	if d.fromNumber != nil {
		dates := make([]int64, len(rows))
		for i, row := range rows {
			v, isNumber := looseNumber(d.text(row))
			t, ok := d.fromNumber(v)
			if !isNumber || !ok {
				return nil, notDate(i)
			}
			dates[i] = t.Unix()
		}
		return dates, nil
	}
	stamps := make([]cell.Stamp, len(rows))
	for i, row := range rows {
		var ok bool
		if stamps[i], ok = cell.ParseDate(s.withSerialAsDate(d.text(row))); !ok {
			return nil, notDate(i)
		}
	}
	open := slices.IndexFunc(stamps, func(s cell.Stamp) bool { return s.Open })
	orders := []DateOrder{DayFirst, MonthFirst, YearFirst}
	switch {
	case open < 0:
		orders = []DateOrder{""}
	case s.opts.DateOrder != "":
		orders = []DateOrder{s.opts.DateOrder}
	case !stamps[open].ShortYear:
		orders = orders[:2]
	}
	var readings []dateReading
	furthest := 0
	for _, order := range orders {
		dates := resolve(stamps, order)
		if len(dates) < len(stamps) {
			furthest = max(furthest, len(dates))
		} else if !slices.ContainsFunc(readings, func(r dateReading) bool { return slices.Equal(r.dates, dates) }) {
			readings = append(readings, dateReading{order, dates})
		}
	}
	if len(readings) == 0 {
		return nil, notDate(furthest)
	}
	// A mistyped date can rule out the right order and leave a wrong one, so a
	// lone survivor in two-digit years must make sense too.
	if len(readings) > 1 || len(orders) > 1 && readings[0].order == YearFirst {
		steady := slices.DeleteFunc(slices.Clone(readings), func(r dateReading) bool { return !isSteady(r.dates) })
		if len(steady) != 1 {
			var flags []string
			for _, order := range orders {
				flags = append(flags, "--date-order "+string(order))
			}
			return nil, s.cellErrorf(rows[open].Number, d.column, "the dates, such as %s, do not show which part is the day; give %s",
				cell.Quote(d.text(rows[open])), strings.Join(flags, " or "))
		}
		readings = steady
	}
	s.file.DateOrder = readings[0].order
	return readings[0].dates, nil
}

// withSerialAsDate mends a date in a workbook that has lost its format.
func (s *source) withSerialAsDate(text string) string {
	if s.grid.Sheet == "" {
		return text
	}
	serial, _ := cell.ParseNumber(text, '.')
	if _, plausible := fromSerial(serial.Value); plausible {
		date, _ := s.grid.SerialDate(serial.Value)
		return date.Format(time.DateTime)
	}
	return text
}

type dateReading struct {
	order DateOrder
	dates []int64
}

// resolve stops at the first stamp that is not a date in the given order.
func resolve(stamps []cell.Stamp, order DateOrder) []int64 {
	// A two-digit year takes the century that puts it nearest the row before,
	// and the whole series then ends by 2068.
	const lastShortYear = 2068
	years := make([]int, len(stamps))
	previous, latest := 2000, 0
	for i, stamp := range stamps {
		years[i], _, _ = stamp.Fields(string(order))
		if stamp.ShortYear {
			years[i] += (previous - years[i] + 50) / 100 * 100
			latest = max(latest, years[i])
		}
		previous = years[i]
	}
	var dates []int64
	for i, stamp := range stamps {
		if stamp.ShortYear && latest > lastShortYear {
			years[i] -= 100
		}
		_, month, day := stamp.Fields(string(order))
		t, ok := cell.Day(years[i], month, day)
		if !ok {
			break
		}
		dates = append(dates, t.Add(stamp.Clock()).Unix())
	}
	return dates
}

// isSteady reports whether dates run one way with no leap far beyond their usual step.
func isSteady(dates []int64) bool {
	steps := stepsInDays(slices.Compact(slices.Clone(dates)))
	if len(steps) == 0 {
		return true
	}
	lowest, highest := slices.Min(steps), slices.Max(steps)
	return (lowest > 0 || highest < 0) && max(highest, -lowest) <= max(15, 5*medianAbs(steps))
}

func formatDate(seconds int64) string {
	return strings.TrimSuffix(time.Unix(seconds, 0).UTC().Format(time.DateTime), " 00:00:00")
}
