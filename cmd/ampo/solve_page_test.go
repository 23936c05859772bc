//go:build unix

package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

func expectOnPage(t *testing.T, path string, charts int, phrases ...string) string {
	t.Helper()
	page := textOf(t, path)
	if got := strings.Count(page, "<figure"); got != charts {
		t.Errorf("%d charts, want %d", got, charts)
	}
	for _, phrase := range phrases {
		if !strings.Contains(page, phrase) {
			t.Errorf("the page lacks %q", phrase)
		}
	}
	return page
}

func TestReportShowsEachVariableAndLeavesTheRunAlone(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "page.html")
	const flags = wholeBox + "--evals 100 --start 20000,0 --start 0,9 --constraint x2<=0 "
	command := "TOKEN=hunter2; " + forEachPoint(`[ $a -gt 15000 ] && { echo NA; continue; }; `+shellBowl)
	r := solved(t, flags+"--report "+path, "--exec", command)
	expectSameRun(t, r, solved(t, flags, "--exec", command))
	if page := expectOnPage(t, path, 4, "Convergence", "x2", "infeasible", "no value", joinNumbers(r.F)); strings.Contains(page, "hunter2") {
		t.Error("the page gives the command away")
	}
}

func TestReportOfAFailedRunShowsItsMessageAsText(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "page.html")
	runAmpo(t, solveArgs(wholeBox+"--report "+path, "--exec", forEachPoint(`[ $n = 2 ] && echo '<script>' || echo 1`))...).expect(t, exitFailed)
	if page := expectOnPage(t, path, 3, "did not succeed", "&lt;script&gt;"); strings.Contains(page, "<script") {
		t.Error("the reply became markup")
	}
}

func TestReportReachesPastAResumeThroughTheHistory(t *testing.T) {
	const note = "show the last 100 of the 300"
	for _, history := range []bool{false, true} {
		dir := t.TempDir()
		path, flags := filepath.Join(dir, "page.html"), "--func rastrigin --dim 2 --checkpoint "+filepath.Join(dir, "run")
		if history {
			flags += " --history " + filepath.Join(dir, "history.csv")
		}
		solved(t, flags+" --evals 200")
		solved(t, flags+" --evals 300 --extend --report "+path)
		if strings.Contains(textOf(t, path), note) == history {
			t.Errorf("with a history: %v, and so is the note", history)
		}
	}
}

func TestATraceIsTheSameFromTheRunAndFromItsHistory(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history.csv")
	p := ampo.Problem{
		Lower: []float64{0, 0}, Upper: []float64{1, 1}, EqualityTolerance: 0.3,
		Func:        func(x []float64) float64 { return math.Sqrt(x[0] + x[1] - 0.2) },
		Constraints: []func([]float64) float64{func(x []float64) float64 { return 0.4 - x[0] }},
		Equalities:  []func([]float64) float64{func(x []float64) float64 { return x[1] - 0.5 }},
	}
	watched, read := newTrace(p, 1), newTrace(p, 1)
	result, err := ampo.Minimize(t.Context(), watched.watch(), ampo.Options{MaxEvals: 2 * maxDotsInAChart, History: path})
	if err != nil || read.readHistory(path) != nil {
		t.Fatal(err)
	}
	if fmt.Sprint(watched.improvedAt, watched.best, watched.sample) != fmt.Sprint(read.improvedAt, read.best, read.sample) || slices.Min(read.best) != result.F {
		t.Errorf("the run ended at %v, and the traces at %v and %v", result.F, slices.Min(watched.best), slices.Min(read.best))
	}
}

func TestATraceStaysSmall(t *testing.T) {
	const evals = 1_000_000
	x := make([]float64, 500)
	seen := newTrace(ampo.Problem{Lower: x}, -1)
	for number := 1; number <= evals; number++ {
		seen.add(number, x, float64(number), func() bool { return true })
	}
	late := len(slices.DeleteFunc(slices.Clone(seen.sample), func(p tracedPoint) bool { return p.f <= evals/2 }))
	if n := len(seen.sample); n*len(seen.sample[0].x) > maxDotsInAPage || late < n*2/5 || late > n*3/5 || len(seen.best) > 2000 || slices.Max(seen.best) != evals {
		t.Errorf("a sample of %d with %d from the second half, and %d steps", n, late, len(seen.best))
	}
}
