package peers

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/backend"
)

func taskOf(t *testing.T, id string) *task {
	t.Helper()
	task, err := newTask(id, 1, time.Hour)
	if err != nil {
		t.Fatal(err)
	}
	return task
}

func TestObjectivesAreTheBuiltInOnes(t *testing.T) {
	for id, plain := range objectives {
		task := taskOf(t, id)
		value := plain(task.start, task.optimum)
		if err := task.checkObjective(value); err != nil {
			t.Error(err)
		}
		if task.checkObjective(value*1.000001) == nil {
			t.Errorf("%s: a wrong value passes", id)
		}
	}
}

// expectStops checks that a contender spends its budget, and that a peer stops at the cap.
func expectStops(t *testing.T, c contender) {
	t.Helper()
	task := taskOf(t, "F06")
	task.budget = 2700
	whole, err := c.solve(task)
	if err != nil || whole.evals != task.budget {
		t.Fatalf("%s: %+v: %v", c.name, whole, err)
	}
	task.timeCap = time.Nanosecond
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
	if _, _, err := Speed(Settings{Drivers: t.TempDir()}); err == nil || !strings.Contains(err.Error(), "libpagmo-dev") {
		t.Error(err)
	}
}

func TestRatiosAreToTheFastestPeerOnEachFunction(t *testing.T) {
	speeds := []speed{
		{contender: setUp{ampo.Paper, backend.Active, builtIn}.contender(), nanos: [2]float64{20, 50}},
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
