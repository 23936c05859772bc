package marketdata

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/table/cell"
)

// maxFields is the most columns of numbers that one asset is thought to have.
const maxFields = 24

// pickByNumbers recognises the columns of one asset whatever their names, and keeps the one
// to take its returns from. It returns nil for any other table.
func (s *source) pickByNumbers(t *table, candidates []asset) ([]asset, error) {
	if len(candidates) < 2 || len(candidates) > maxFields || s.opts.Kind == GrossReturns || s.opts.Kind == LogReturns ||
		slices.ContainsFunc(candidates, func(c asset) bool { return s.choice.asksFor(c.name) || s.choice.excludes(c.name) }) {
		return nil, nil
	}
	tracks, err := s.sampleTracks(t, candidates)
	if err != nil {
		return nil, err
	}
	var price *track
	switch ranges := findRanges(tracks); {
	case len(ranges) > 1:
		return nil, s.errorf("columns %s and %s are each the high of a range of prices; name the closing prices with --assets", ranges[0].high.label(), ranges[1].high.label())
	case len(ranges) == 1:
		if price = ranges[0].close(tracks); price == nil {
			inside := ranges[0].inside
			return nil, s.errorf("the columns are the open, high, low and close of one asset, but the close could be %s or %s; name it with --assets", inside[0].label(), inside[1].label())
		}
		price = adjusted(price, tracks)
	default:
		if price = priceAmongAmounts(tracks, t.ticker >= 0); price == nil {
			return nil, nil
		}
	}
	used, what := price, "prices"
	if returns := totalReturn(price, tracks); returns != nil && s.opts.Kind != Prices {
		used, what, t.totalReturns = returns, "returns", true
	} else if s.opts.Kind == Returns {
		return nil, nil
	}
	t.quotes = !t.totalReturns
	s.summary.note("the numbers show several columns for each asset; its " + what + " are those under " + used.label() + " (--assets picks others)")
	return []asset{{column: used.column}}, nil
}

// priceRange is a high and a low, and the columns that stay between them.
type priceRange struct {
	high, low *track
	inside    []*track
}

// findRanges looks for a high and a low side by side, as every download has them.
func findRanges(tracks []*track) (ranges []priceRange) {
	for j := 0; j+1 < len(tracks); j++ {
		r := priceRange{high: tracks[j], low: tracks[j+1]}
		if r.high.mean(func(i int) float64 { return max(r.high.values[i]-r.low.values[i], 0) }) <
			r.high.mean(func(i int) float64 { return max(r.low.values[i]-r.high.values[i], 0) }) {
			r.high, r.low = r.low, r.high
		}
		for _, k := range tracks {
			if k != r.high && k != r.low && r.holds(k) {
				r.inside = append(r.inside, k)
			}
		}
		if len(r.inside) > 0 && r.high.isPrice() && r.low.isPrice() && r.isOneAssets(tracks) {
			ranges = append(ranges, r)
		}
	}
	return ranges
}

// holds allows the few faulty rows that real downloads have.
func (r priceRange) holds(k *track) bool {
	beyond := k.defined(func(i int) float64 { return max(k.values[i]-r.high.values[i], r.low.values[i]-k.values[i]) })
	rows := len(beyond)
	outside := len(slices.DeleteFunc(beyond, func(by float64) bool { return by <= 1e-9*k.size }))
	return k.isPrice() && 30*outside < rows
}

// isOneAssets tells a period's range from assets whose prices happen to keep their order.
func (r priceRange) isOneAssets(tracks []*track) bool {
	const shortest, enoughInOrder, convincing = 5, 10, 30
	k := r.inside[len(r.inside)-1]
	width := func(i int) float64 { return r.high.values[i] - r.low.values[i] }
	place := func(i int) float64 { return (k.values[i] - r.low.values[i]) / width(i) }
	// A range is a few moves wide, and the close is somewhere else in it each period.
	narrow := k.mean(func(i int) float64 { return width(i) / k.values[i] }) < 8*k.mean(func(i int) float64 { return k.moves[i] })
	restless := k.mean(func(i int) float64 { return place(i) - place(i-1) }) > 0.2
	strangers, witness := 0, false
	for _, other := range tracks {
		switch {
		case other.isVolume(k) || other.isCapitalisation(k) || other.texts > other.count ||
			slices.ContainsFunc(r.inside, other.isChange):
			witness = true
		case other != r.high && other != r.low && !slices.Contains(r.inside, other) && other.isPrice() && math.Abs(other.size/k.size-1) < 0.5:
			strangers++
		}
	}
	if len(r.inside) == 1 {
		return narrow && k.count >= shortest && witness && restless && strangers == 0
	}
	return narrow && k.count >= shortest && (witness && strangers <= 2 || restless && (k.count >= convincing || k.count >= enoughInOrder && len(tracks) == 4 && r.hasUsualOrder() && r.inside[0].crosses(k)))
}

// hasUsualOrder reports whether the columns could be open, high, low and close.
func (r priceRange) hasUsualOrder() bool {
	return r.inside[0].column < r.high.column && r.inside[1].column == r.low.column+1
}

// close returns nil if neither the names, the numbers nor the usual order tell it from the open.
func (r priceRange) close(tracks []*track) *track {
	named := slices.MaxFunc(r.inside, func(a, b *track) int { return int(fieldWords[key(a.name)] - fieldWords[key(b.name)]) })
	if fieldWords[key(named.name)] > otherField || len(r.inside) == 1 {
		return named
	}
	for _, k := range r.inside {
		if slices.ContainsFunc(tracks, func(other *track) bool { return other.isChange(k) }) {
			return k
		}
	}
	// A period opens near the last close, but closes two periods' moves from the last open.
	gap := func(before, after *track) float64 {
		return before.mean(func(i int) float64 { return after.values[i]/before.values[i-1] - 1 })
	}
	var best *track
	bestRatio := 0.7
	for _, k := range r.inside {
		for _, open := range r.inside {
			if ratio := gap(k, open) / gap(open, k); ratio < bestRatio {
				best, bestRatio = k, ratio
			}
		}
	}
	if best == nil && r.hasUsualOrder() {
		return r.inside[1]
	}
	return best
}

// adjusted returns the close corrected for dividends and splits, if there is one, or else the close.
// Its ratio to the close is steady, and rises to 1 at the time of the download.
func adjusted(price *track, tracks []*track) *track {
	for _, k := range tracks {
		ratios := k.defined(func(i int) float64 { return k.values[i] / price.values[i] })
		if k == price || !k.follows(price, 0.15) || len(ratios) == 0 {
			continue
		}
		first, last := ratios[0], ratios[len(ratios)-1]
		if last == 1 && first < 0.999 || k.column == price.column+1 && last <= 1 && last > 0.01 && first <= 1.001*last {
			return k
		}
	}
	return price
}

// priceAmongAmounts finds the one price beside a volume, a capitalisation or its own change.
// Only a long table, in which one column must serve, may have columns of other kinds.
func priceAmongAmounts(tracks []*track, long bool) (found *track) {
	for _, price := range tracks {
		if !price.isPrice() {
			continue
		}
		witness, explained := false, true
		for _, k := range tracks {
			switch {
			case k == price:
			case k.isReturn(price) && long:
				return price
			case k.isVolume(price), k.isChange(price), k.isCapitalisation(price):
				witness = true
			case !k.isAmount(price) && !(long && k.move == 0):
				explained = false
			}
		}
		if witness && explained && found == nil {
			found = price
		}
	}
	return found
}

// totalReturn finds returns beside their prices, as CRSP gives them. They are the better
// source, since they allow for splits, and the highest of them for dividends too.
func totalReturn(price *track, tracks []*track) (best *track) {
	for _, k := range tracks {
		if k.isReturn(price) && (best == nil || k.mean(func(i int) float64 { return max(k.values[i]-best.values[i], 0) }) > 0) {
			best = k
		}
	}
	return best
}

func (k *track) label() string { return cell.Quote(k.name) }
