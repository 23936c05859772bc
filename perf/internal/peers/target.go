package peers

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/perf/internal/sheet"
)

const goal = 1e-8

// arrival sums up a contender's runs on one function.
type arrival struct {
	// millis is the median time to the goal. A failure never arrives, so it is +Inf unless most runs succeed.
	millis    float64
	successes int
	// capped is set if time, not the budget, ended a failed run.
	capped bool
}

func newArrival(runs []outcome, capSeconds float64) arrival {
	var a arrival
	for _, o := range runs {
		if o.best <= goal {
			a.successes++
		} else if o.evals < budget && o.seconds >= capSeconds {
			a.capped = true
		}
	}
	a.millis = sheet.Median(runs, func(o outcome) float64 {
		if o.best <= goal {
			return 1e3 * o.seconds
		}
		return math.Inf(1)
	})
	return a
}

func (a arrival) solved() bool { return !math.IsInf(a.millis, 1) }

func (a arrival) String() string {
	text, mark := "–", ""
	if a.solved() {
		text = sheet.Number(a.millis)
	}
	if a.capped {
		mark = "†"
	}
	return fmt.Sprintf("%s (%d%s)", text, a.successes, mark)
}

// Target measures the time to reach 1e-8. One table sets ampo against the
// soonest peer, and the other has every peer.
func Target(s Settings) (tables []sheet.Table, err error) {
	place, runs, ids := translated, cmp.Or(s.Runs, 5), s.Functions
	if s.OffCentre {
		place = offCentre
	}
	if len(ids) == 0 {
		ids = slices.Sorted(maps.Keys(objectives))
	}
	ours := []contender{
		setUp{ampo.Adaptive, backend.Active, false}.contender(),
		setUp{ampo.Adaptive, backend.Active, true}.contender(),
		setUp{ampo.Paper, backend.Active, false}.contender(),
	}
	err = withPeers(s, func(peers []contender) error {
		var board scoreboard
		for _, p := range peers {
			board.peers = append(board.peers, p.name)
		}
		for _, id := range ids {
			outcomes, err := race(slices.Concat(ours, peers), runs, func(seed uint64) (*task, error) {
				return newTask(id, place, seed, goal, s.Cap)
			})
			if err != nil {
				return err
			}
			var all []arrival
			for _, o := range outcomes {
				all = append(all, newArrival(o, s.Cap.Seconds()))
			}
			board.heats = append(board.heats, heat{id, all[0], all[1], all[2], all[len(ours):]})
		}
		tables = []sheet.Table{board.summary(), board.details()}
		tables[1].Note = fmt.Sprintf("%d runs each. † A run was cut off at %v.", runs, s.Cap)
		return nil
	})
	return tables, err
}

// heat is everyone's arrival on one function.
type heat struct {
	function                 string
	adaptive, closure, paper arrival
	peers                    []arrival
}

type scoreboard struct {
	peers []string
	heats []heat
}

func (b scoreboard) summary() sheet.Table {
	table := sheet.Table{Name: "peers-target",
		Header: []string{"", "Adaptive", "Adaptive, closure", "Paper", "soonest peer", "its time", "× Adaptive's"}}
	var contested, wins, closureWins int
	for _, h := range b.heats {
		soonest := slices.MinFunc(h.peers, func(a, b arrival) int { return cmp.Compare(a.millis, b.millis) })
		name, time, ratio := "none", "", ""
		if soonest.solved() {
			name, time, ratio = b.peers[slices.Index(h.peers, soonest)], soonest.String(), "lost"
			if h.adaptive.solved() {
				ratio = sheet.Ratio(soonest.millis / h.adaptive.millis)
			}
			contested++
			if h.adaptive.millis < soonest.millis {
				wins++
			}
			if h.closure.millis < soonest.millis {
				closureWins++
			}
		}
		table.Add(h.function, h.adaptive.String(), h.closure.String(), h.paper.String(), name, time, ratio)
	}
	table.Note = fmt.Sprintf("Of the %d functions that a peer solves, Adaptive is soonest on %d, and on %d with a closure.", contested, wins, closureWins)
	return table
}

func (b scoreboard) details() sheet.Table {
	table := sheet.Table{Name: "peers-target-each", Header: append([]string{""}, b.peers...)}
	for _, h := range b.heats {
		row := []string{h.function}
		for _, a := range h.peers {
			row = append(row, a.String())
		}
		table.Add(row...)
	}
	return table
}
