package peers

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/internal/benchproblem"
)

func taskOf(t *testing.T, id string, place placement, target float64) *task {
	t.Helper()
	task, err := newTask(id, place, 1, target, time.Hour)
	if err != nil {
		t.Fatal(err)
	}
	return task
}

func TestObjectivesAreTheBuiltInOnes(t *testing.T) {
	for id, plain := range objectives {
		for _, place := range []placement{atOrigin, translated, offCentre} {
			task := taskOf(t, id, place, goal)
			value := plain(task.start, task.optimum)
			if err := task.checkObjective(value); err != nil {
				t.Error(err)
			}
			if task.checkObjective(value*1.000001) == nil {
				t.Errorf("%s: a wrong value passes", id)
			}
			if f := task.function.Eval(task.optimum); f > goal/100 {
				t.Errorf("%s is %v at its optimum", id, f)
			}
			for j, v := range task.start {
				if min(v, task.optimum[j]) < task.lower[j] || max(v, task.optimum[j]) > task.upper[j] || v == task.optimum[j] {
					t.Errorf("%s: start %v and optimum %v in [%v, %v]", id, v, task.optimum[j], task.lower[j], task.upper[j])
				}
			}
		}
	}
}

func TestOursDoesNotStartAtTheCentre(t *testing.T) {
	task := taskOf(t, "F09", translated, goal)
	for _, mode := range []ampo.Mode{ampo.Paper, ampo.Adaptive} {
		r, err := ampo.Minimize(t.Context(), benchproblem.New(task.function), ampo.Options{Mode: mode,
			Observer: func(*ampo.Progress) bool { return true }})
		if err != nil || r.F < 10 {
			t.Errorf("%v: the first batch comes within %v of the centre: %v", mode, r.F, err)
		}
	}
}

// expectStops checks that a contender spends its budget, and stops for the target.
func expectStops(t *testing.T, c contender) {
	t.Helper()
	task := taskOf(t, "F06", translated, noTarget)
	task.budget = 2700
	whole, err := c.solve(task)
	if err != nil || whole.evals != task.budget {
		t.Fatalf("%s: %+v: %v", c.name, whole, err)
	}
	task.budget, task.target = budget, 2*whole.best
	if o, err := c.solve(task); err != nil || o.best > task.target || o.evals > budget/10 {
		t.Errorf("%s: %+v with a target of %v: %v", c.name, o, task.target, err)
	}
	task.target, task.timeCap = noTarget, time.Nanosecond
	if c.ours {
		return
	}
	if o, err := c.solve(task); err != nil || o.evals > 500 {
		t.Errorf("%s: %+v despite the cap: %v", c.name, o, err)
	}
}

func TestContendersStop(t *testing.T) {
	for _, c := range slices.Concat(everySetUp(), gonumPeers) {
		expectStops(t, c)
	}
}

func TestAMissingDriverNamesItsPackage(t *testing.T) {
	if _, err := Target(Settings{Drivers: t.TempDir()}); err == nil || !strings.Contains(err.Error(), "libpagmo-dev") {
		t.Error(err)
	}
}

func TestAFailureNeverArrives(t *testing.T) {
	hit := func(seconds float64) outcome { return outcome{100, seconds, goal} }
	spent, cut := outcome{budget, 0.001, 1}, outcome{100, 1, 1}
	for want, runs := range map[string][]outcome{
		"4.00 (2)": {hit(0.002), hit(0.004), spent},
		"– (1†)":   {hit(0.002), cut, spent},
		"– (0)":    {spent},
	} {
		if got := newArrival(runs, 1).String(); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

func TestTheScoreCountsLosses(t *testing.T) {
	at := func(millis float64) arrival { return arrival{millis: millis, successes: 1} }
	never := newArrival([]outcome{{budget, 1, 1}}, 9)
	table := scoreboard{peers: []string{"p", "q"}, heats: []heat{
		{"won", at(1), at(3), never, []arrival{at(4), at(2)}},
		{"lost", never, never, never, []arrival{at(4), never}},
		{"open", at(1), at(1), never, []arrival{never, never}},
	}}.summary().String()
	for _, phrase := range []string{"| q | 2.00 (1) | 2.0 |", "| p | 4.00 (1) | lost |", "| none |", "2 functions", "soonest on 1, and on 0"} {
		if !strings.Contains(table, phrase) {
			t.Errorf("no %q in:\n%s", phrase, table)
		}
	}
}

func TestRatiosAreToTheFastestPeerOnEachFunction(t *testing.T) {
	speeds := []speed{
		{contender: setUp{ampo.Paper, backend.Active, false}.contender(), nanos: [2]float64{20, 50}},
		{contender: contender{name: "a<b"}, nanos: [2]float64{200, 900}},
		{contender: contender{name: "c"}, nanos: [2]float64{400, 600}},
	}
	if table := speedTable(speeds).String(); !strings.Contains(table, "| 20.0 | 10.0 | 50.0 | 12.0 |") {
		t.Error(table)
	}
	var chart struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(speedChart(speeds)), &chart); err != nil || !slices.Contains(chart.Texts, "20.0 (12.0×)") {
		t.Errorf("%q: %v", chart.Texts, err)
	}
}
