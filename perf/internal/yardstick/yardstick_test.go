package main

import (
	"encoding/xml"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/perf/internal/trial"
)

// easy has a start, constraints, equalities and integers among its problems.
var easy = []trial.Request{
	{Half: "tuning", Name: "hs5", Seed: 1},
	{Half: "tuning", Name: "three-bar-truss", Seed: 1},
	{Half: "tuning", Name: "hs73", Seed: 1},
	{Half: "tuning", Name: "speed-reducer", Seed: 1},
}

func expectSolved(t *testing.T, s solver, drivers string) {
	t.Helper()
	outcomes, err := s.run(easy, drivers, "/usr/bin/python3")
	if err != nil || len(outcomes) != len(easy) {
		t.Fatalf("%s: %v: %v", s.name, outcomes, err)
	}
	for i, o := range outcomes {
		if o.Request != easy[i] || !o.Solved || o.Evals < 2 {
			t.Errorf("%s: %+v", s.name, o)
		}
	}
}

func TestAmpoIsGivenTheWholeProblem(t *testing.T) { expectSolved(t, solvers[0], "") }

func TestAMissingDriverSaysHowToBuildIt(t *testing.T) {
	if _, err := solvers[1].run(easy, t.TempDir(), ""); err == nil || !strings.Contains(err.Error(), "make yardstick-drivers") {
		t.Error(err)
	}
}

func TestSharesCountSolvedRunsUpToEachBudget(t *testing.T) {
	r := result{solvers[0], []trial.Outcome{
		{Dim: 2, Solved: true, Evals: 40}, {Dim: 2, Solved: true, Evals: 41}, {Dim: 3, Solved: true, Evals: 30_000}, {Dim: 2, Evals: 8}}}
	if table := shares([]result{r}, "").String(); !strings.Contains(table, "| ampo | 25.0% | 50.0% | 50.0% | 75.0% |") {
		t.Error(table)
	}
}

// storeFor makes up results for some solvers, in which only the first seed succeeds.
func storeFor(t *testing.T, s settings, some []solver) {
	t.Helper()
	var outcomes []trial.Outcome
	for _, r := range trial.Requests(s.half, s.seeds) {
		outcomes = append(outcomes, trial.Outcome{Request: r, Dim: 2, Solved: r.Seed == 1, Evals: 100})
	}
	for _, each := range some {
		if err := store(filepath.Join(s.folder, s.half)).save(result{each, outcomes}); err != nil {
			t.Fatal(err)
		}
	}
}

func TestStoredResultsAreShownOnlyIfTheyCoverTheRuns(t *testing.T) {
	s := settings{half: "tuning", folder: t.TempDir(), seeds: 1, list: true}
	storeFor(t, s, solvers[1:2])
	s.seeds = 2
	storeFor(t, s, solvers[2:3])
	var out, progress strings.Builder
	if err := s.run(&out, &progress); err != nil {
		t.Fatal(err)
	}
	for _, row := range []string{"| NLopt SLSQP | 0.0% | 50.0% |", "| hs5 | hs | 2 | 50 (1) |\n"} {
		if !strings.Contains(out.String(), row) {
			t.Errorf("no %q in:\n%s", row, &out)
		}
	}
	if !strings.Contains(progress.String(), "BOBYQA is left out") {
		t.Error(&progress)
	}
}

func TestTheDocsAreWrittenWithEverySolverOrNotAtAll(t *testing.T) {
	s := settings{half: "tuning", folder: t.TempDir(), docs: t.TempDir(), seeds: 1}
	page := filepath.Join(s.docs, "yardstick.md")
	if err := os.WriteFile(page, []byte("<!-- yardstick --><!-- /yardstick -->"), 0o666); err != nil {
		t.Fatal(err)
	}
	storeFor(t, s, solvers[:1])
	if s.run(io.Discard, io.Discard) == nil {
		t.Error("the docs were written without the peers")
	}
	storeFor(t, s, solvers)
	if err := s.run(io.Discard, io.Discard); err != nil {
		t.Fatal(err)
	}
	if text, err := os.ReadFile(page); err != nil || !strings.Contains(string(text), "| SciPy DE | 0.0% | 100.0% |") {
		t.Errorf("%s: %v", text, err)
	}
	var picture struct {
		Lines []struct{} `xml:"polyline"`
	}
	data, err := os.ReadFile(filepath.Join(s.docs, "yardstick.svg"))
	if err != nil {
		t.Fatal(err)
	}
	if err := xml.Unmarshal(data, &picture); err != nil || len(picture.Lines) != (1+len(panels))*len(solvers) {
		t.Errorf("%d lines: %v", len(picture.Lines), err)
	}
}
