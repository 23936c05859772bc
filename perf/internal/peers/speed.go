package peers

import (
	"cmp"
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/perf/internal/sheet"
)

var speedFunctions = [...]struct{ id, name string }{{"F06", "sphere"}, {"F16", "Rastrigin"}}

// speed is a contender's medians on each of speedFunctions.
type speed struct {
	contender
	nanos, evals [len(speedFunctions)]float64
}

// Speed measures the time for each evaluation in whole solves, and draws it as an SVG.
func Speed(s Settings) (table sheet.Table, chart string, err error) {
	var speeds []speed
	err = withPeers(s, func(peers []contender) error {
		return withRelease(s, func(release []contender) (err error) {
			speeds, err = measureSpeeds(slices.Concat(everySetUp(), release, peers), s)
			return err
		})
	})
	if err != nil {
		return table, "", err
	}
	return speedTable(speeds), speedChart(speeds), nil
}

func everySetUp() (ours []contender) {
	for _, mode := range sheet.Modes {
		for _, form := range forms {
			for _, kind := range slices.Backward(backend.Supported()) {
				ours = append(ours, setUp{mode, kind, form}.contender())
			}
		}
	}
	return ours
}

func measureSpeeds(contenders []contender, s Settings) ([]speed, error) {
	speeds := make([]speed, len(contenders))
	for k, f := range speedFunctions {
		outcomes, err := race(contenders, cmp.Or(s.Runs, 7), func(seed uint64) (*task, error) {
			return newTask(f.id, seed, s.Cap)
		})
		if err != nil {
			return nil, err
		}
		for i, runs := range outcomes {
			speeds[i].contender = contenders[i]
			speeds[i].nanos[k] = sheet.Median(runs, func(o outcome) float64 { return 1e9 * o.seconds / float64(o.evals) })
			speeds[i].evals[k] = sheet.Median(runs, func(o outcome) float64 { return float64(o.evals) })
		}
	}
	firstPeer := slices.IndexFunc(speeds, func(s speed) bool { return !s.ours })
	slices.SortFunc(speeds[firstPeer:], func(a, b speed) int { return cmp.Compare(a.nanos[0], b.nanos[0]) })
	return speeds, nil
}

func fastestPeer(speeds []speed, function int) float64 {
	least := math.Inf(1)
	for _, s := range speeds {
		if !s.ours {
			least = min(least, s.nanos[function])
		}
	}
	return least
}

func speedTable(speeds []speed) sheet.Table {
	table := sheet.Table{Name: "peers-speed", Header: []string{""}}
	for _, f := range speedFunctions {
		table.Header = append(table.Header, f.id+" "+f.name+", ns", "× fastest peer")
	}
	table.Header = append(table.Header, "evaluations")
	for _, s := range speeds {
		row := []string{s.name}
		for k, nanos := range s.nanos {
			row = append(row, sheet.Number(nanos), sheet.Ratio(fastestPeer(speeds, k)/nanos))
		}
		table.Add(append(row, sheet.Count(int(slices.Min(s.evals[:]))))...)
	}
	return table
}
