package marketdata

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/termtext"
)

// assemble joins the series and keeps the periods in which every asset has a return.
func assemble(all []*series, opts Options, summary *Summary) (*Data, error) {
	mixed := slices.ContainsFunc(all, func(r *series) bool { return !r.prices })
	for _, r := range all {
		r.dropClosedDays(summary)
		if r.prices && mixed {
			r.toReturns(summary)
		}
	}
	own := inferPeriod(all[0].dates)
	r, err := join(all, summary)
	if err != nil {
		return nil, err
	}
	p := inferPeriod(r.dates)
	if r.prices {
		r.noteLongestStep(p, summary)
		r.toReturns(summary)
	} else {
		// A return keeps its period when the join removes its neighbours.
		p = cmp.Or(own, p)
	}
	if err := r.dropIncomplete(summary); err != nil {
		return nil, err
	}
	r.noteLargestJump()
	summary.Assets, summary.RowsUsed = len(r.columns), len(r.rows)
	if r.dates != nil {
		// An early stretch with another spacing does not count if its rows are gone.
		if used := inferPeriod(r.dates); used.name != "" && p.name == "" && len(r.rows) >= 20 {
			p = used
		}
		summary.First, summary.Last = formatDate(r.dates[0]), formatDate(r.dates[len(r.dates)-1])
		if p.name == "" {
			summary.note("the dates are not evenly spaced")
		}
	}
	summary.Period, summary.PeriodsPerYear = p.name, cmp.Or(opts.Periods, p.perYear)
	if p.perYear > 0 && math.Abs(summary.PeriodsPerYear/p.perYear-1) > 0.5 {
		summary.note(fmt.Sprintf("--periods is %g, but the dates are %s, which is %g a year", opts.Periods, p.name, p.perYear))
	}
	return &Data{Assets: r.distinctNames(), Returns: r.byRow(), PeriodsPerYear: summary.PeriodsPerYear, Summary: *summary}, nil
}

// dropClosedDays removes holidays from daily prices, and weekends on which only
// some assets trade, so that the next day's return is measured from the last close.
func (r *series) dropClosedDays(summary *Summary) {
	if r.prices && inferPeriod(r.dates).name == daily.name {
		summary.drop(r.drop(func(i int) bool {
			gaps := r.gaps(i)
			return gaps == len(r.columns) || gaps > 0 && isWeekend(r.dates[i])
		}), "a market was closed")
	}
}

// toReturns leaves a gap on both sides of a missing price, so no return covers more than its period.
func (r *series) toReturns(summary *Summary) {
	r.prices = false
	if len(r.rows) == 0 {
		return
	}
	for j := range r.columns {
		values := r.columns[j].values
		for i := range len(values) - 1 {
			values[i] = values[i+1]/values[i] - 1
		}
		r.columns[j].values = values[:len(values)-1]
	}
	r.rows = r.rows[1:]
	if r.dates != nil {
		r.dates = r.dates[1:]
	}
	summary.drop(1, "the first prices have no return")
}

func (r *series) noteLongestStep(p period, summary *Summary) {
	steps := stepsInDays(r.dates)
	if p.perYear == 0 {
		return
	}
	if longest := slices.Max(steps); longest > max(15, 1.5*p.longest) {
		i := slices.Index(steps, longest)
		summary.note(fmt.Sprintf("there are no prices between %s and %s, and the change counts as one %s return",
			formatDate(r.dates[i]), formatDate(r.dates[i+1]), p.name))
	}
}

// join keeps the dates that every series has.
func join(all []*series, summary *Summary) (*series, error) {
	if len(all) == 1 {
		return all[0], nil
	}
	var spaced *series
	var spacing period
	holders := map[int64]int{}
	for _, r := range all {
		if r.dates == nil {
			return nil, r.src.errorf("the file has no dates, so it cannot be joined with others")
		}
		p := inferPeriod(r.dates)
		if spaced == nil && p.name != "" {
			spaced, spacing = r, p
		}
		if p.name != "" && p.name != spacing.name {
			return nil, r.src.errorf("%s is %s, but %s in %s is %s", cell.Quote(r.columns[0].name), p.name, cell.Quote(spaced.columns[0].name), spaced.src.name(), spacing.name)
		}
		r.dropClocks()
		for _, date := range r.dates {
			holders[date]++
		}
	}
	joined := &series{src: all[0].src, prices: all[0].prices}
	shortest := slices.MinFunc(all, func(a, b *series) int { return len(a.rows) - len(b.rows) })
	for _, r := range all {
		r.drop(func(i int) bool { return holders[r.dates[i]] < len(all) })
		joined.columns, joined.rows, joined.dates = append(joined.columns, r.columns...), r.rows, r.dates
	}
	if len(joined.rows) < 2 {
		return nil, shortest.src.errorf("the assets have %s in common; %s has the fewest rows", termtext.Count(len(joined.rows), "date"), cell.Quote(shortest.columns[0].name))
	}
	summary.drop(len(holders)-len(joined.rows), "dates that not every asset has")
	return joined, nil
}

// dropClocks lets exchanges that close at different hours share a date.
func (r *series) dropClocks() {
	days := make([]int64, len(r.dates))
	for i, date := range r.dates {
		days[i] = date - (date%secondsPerDay+secondsPerDay)%secondsPerDay
		if i > 0 && days[i] == days[i-1] {
			return
		}
	}
	r.dates = days
}

func (r *series) dropIncomplete(summary *Summary) error {
	incomplete := make([]bool, len(r.rows))
	worst, worstGaps := r.columns[0], 0
	for _, c := range r.columns {
		gaps := 0
		for i, v := range c.values {
			if math.IsNaN(v) {
				incomplete[i] = true
				gaps++
			}
		}
		if gaps > worstGaps {
			worst, worstGaps = c, gaps
		}
	}
	total := len(r.rows)
	dropped := r.drop(func(i int) bool { return incomplete[i] })
	if len(r.rows) < 2 && dropped == 0 {
		return r.src.errorf("at least 2 periods of returns are needed, and there are %d", total)
	}
	if len(r.rows) < 2 {
		return worst.src.errorf("fewer than 2 periods have a return for every asset; %s lacks %d of %d (see --exclude)", cell.Quote(worst.name), worstGaps, total)
	}
	summary.drop(dropped, fmt.Sprintf("an asset has no return (%s lacks %d; see --exclude)", cell.Quote(worst.name), worstGaps))
	return nil
}

func (r *series) distinctNames() []string {
	names := make([]string, len(r.columns))
	taken, copies := map[string]bool{}, map[string]int{}
	for j, c := range r.columns {
		for names[j] = c.name; taken[names[j]]; {
			copies[c.name]++
			names[j] = fmt.Sprintf("%s (%d)", c.name, copies[c.name]+1)
		}
		taken[names[j]] = true
	}
	return names
}

func (r *series) byRow() [][]float64 {
	n := len(r.columns)
	flat := make([]float64, len(r.rows)*n)
	for j, c := range r.columns {
		for i, v := range c.values {
			flat[i*n+j] = v
		}
	}
	return slices.Collect(slices.Chunk(flat, n))
}
