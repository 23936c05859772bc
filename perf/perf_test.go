package perf

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/backend"
)

func quick(c Config) Config {
	c.Evals, c.SampleTime = 200, time.Nanosecond
	return c
}

func TestRunMeasuresEachCaseOnce(t *testing.T) {
	before, calls := backend.Active, 0
	report, err := Run(t.Context(), quick(Config{
		Functions: []string{"sphere", "F06", "F02"}, Dims: []int{3, 9, 3}, Modes: []ampo.Mode{ampo.Paper},
		Backends: []string{"go", "GO"}, Workers: []int{1, 2}, Repeats: 3,
		Progress: func(done, total int) {
			if calls++; done != calls || total != 6*4 {
				t.Errorf("call %d reports %d of %d", calls, done, total)
			}
		},
	}))
	if err != nil {
		t.Fatal(err)
	}
	var cases []string
	for _, r := range report.Results {
		cases = append(cases, fmt.Sprint(r.Function, " ", r.Dim, r.Workers))
		if len(r.Samples) != 3 || r.Median <= 0 || r.Median != slices.Sorted(slices.Values(r.Samples))[1] {
			t.Errorf("%+v", r)
		}
	}
	if want := []string{"F06 3 1", "F06 3 2", "F06 9 1", "F06 9 2", "F02 2 1", "F02 2 2"}; !slices.Equal(cases, want) {
		t.Errorf("cases %q, want %q", cases, want)
	}
	if backend.Active != before {
		t.Errorf("the back end was left at %v", backend.Active)
	}
}

func TestATrialRunsOnItsBackEnd(t *testing.T) {
	var seen backend.Kind
	solver, err := ampo.NewSolver(ampo.Problem{Lower: []float64{0}, Upper: []float64{1},
		Func: func([]float64) float64 { seen = backend.Active; return 0 }}, ampo.Options{MaxEvals: 10})
	if err != nil {
		t.Fatal(err)
	}
	for _, kind := range backend.Supported() {
		if _, err := (&trial{solver: solver, kind: kind}).measure(t.Context(), 1); err != nil || seen != kind {
			t.Errorf("ran on %v, want %v: %v", seen, kind, err)
		}
	}
}

func TestAnInterruptedRunKeepsItsSamples(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report, err := Run(ctx, quick(Config{Functions: []string{"F06"}, Dims: []int{4}, Backends: []string{"go"},
		Progress: func(done, _ int) {
			if done == 3 {
				cancel()
			}
		}}))
	if !errors.Is(err, context.Canceled) || len(report.Results) != 1 || len(report.Results[0].Samples) != 1 {
		t.Errorf("%v: %+v", err, report.Results)
	}
}

func TestSpreadIgnoresAnOutlier(t *testing.T) {
	r := Result{Samples: []float64{100, 1, 98, 99, 101, 102, 103}}
	if r.summarize(); r.Median != 100 || r.Spread != 0.04 {
		t.Errorf("median %v, spread %v", r.Median, r.Spread)
	}
}

func TestBadConfigs(t *testing.T) {
	many := make([]int, maxCases)
	for i := range many {
		many[i] = i + 1
	}
	for phrase, c := range map[string]Config{
		"unknown function": {Functions: []string{"F99"}},
		"unknown back end": {Backends: []string{"sse"}},
		"dimension 0":      {Dims: []int{0}},
		"worker count":     {Workers: []int{-1}},
		"repeats":          {Repeats: -1},
		"sample time":      {SampleTime: -1},
		"budget":           {Evals: -1},
		"unknown mode":     {Modes: []ampo.Mode{7}},
		"pin":              {Pin: []int{1 << 20}},
		"cases":            {Dims: many},
	} {
		if _, err := Run(t.Context(), c); !errors.Is(err, ampo.ErrInvalid) || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%s: %v", phrase, err)
		}
	}
}

func fixture(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/report_v1.json")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestVersion1IsReadAndWrittenUnchanged(t *testing.T) {
	report, err := ReadReport(bytes.NewReader(fixture(t)))
	if err != nil {
		t.Fatal(err)
	}
	written, err := json.MarshalIndent(report, "", "  ")
	if err != nil || !bytes.Equal(written, bytes.TrimSpace(fixture(t))) {
		t.Errorf("%v:\n%s", err, written)
	}
}

func TestBadReports(t *testing.T) {
	const head = `{"version":1,"machine":{"cpu":"x"},"results":`
	for text, phrase := range map[string]string{
		``:                                     "not a report",
		`{}`:                                   "no version",
		`{"version":2,"results":3}`:            "version 2",
		`{"version":1,"results":[{}]}`:         "no CPU",
		head + `[]}`:                           "0 results",
		head + `[{"median":1}]}`:               "no samples",
		head + `[{"median":1,"samples":[0]}]}`: "impossible rate",
	} {
		if _, err := ReadReport(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func FuzzReadReport(f *testing.F) {
	f.Add(fixture(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		report, err := ReadReport(bytes.NewReader(data))
		if err != nil {
			return
		}
		written, err := json.Marshal(report)
		if err == nil {
			_, err = ReadReport(bytes.NewReader(written))
		}
		if err != nil {
			t.Errorf("an accepted report does not survive being written: %v", err)
		}
	})
}
