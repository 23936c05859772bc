package perfreport

import (
	"strings"
	"testing"

	"github.com/ampo-go/ampo/perf"
)

func result(function, backend string, rate float64) perf.Result {
	return perf.Result{Function: function, Dim: 30, Mode: "paper", Backend: backend, Workers: 1, Evals: 1000,
		Median: rate, Samples: []float64{rate - 2, rate - 1, rate, rate + 1, rate + 2}}
}

func report(cpu string, results ...perf.Result) perf.Report {
	return perf.Report{Machine: perf.Machine{CPU: cpu}, Results: results}
}

func shown(t *testing.T, a, b perf.Report) (text, page string) {
	t.Helper()
	c, err := Compare(a, b)
	if err != nil {
		t.Fatal(err)
	}
	var terminal, html strings.Builder
	if err := c.WriteText(&terminal); err != nil {
		t.Fatal(err)
	}
	if err := c.Page().Write(&html); err != nil {
		t.Fatal(err)
	}
	return terminal.String(), html.String()
}

func TestCompareAcrossInstructionSets(t *testing.T) {
	text, _ := shown(t,
		report("narrow", result("F06", "go", 1e6), result("F06", "avx2", 4e6), result("F16", "go", 1e6)),
		report("wide", result("F06", "avx512", 16e6), result("F06", "avx2", 8e6), result("F06", "go", 1e6)))
	for _, phrase := range []string{
		"1.00× ~\n", "2.00×\n", "avx2→avx512", "4.00×\n", "B is 2.00×", "without a counterpart: 1.",
		"4.00M   " + strings.Repeat("█", barWidth/2) + " ",
	} {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in:\n%s", phrase, text)
		}
	}
}

func TestAReportsTextStaysText(t *testing.T) {
	r := report("<script>\x1b[2J", result("<script>\x1b[2J", "go", 10))
	if text, page := shown(t, r, r); strings.Contains(text, "\x1b") || strings.Contains(page, "<script>") {
		t.Errorf("%q\n%s", text, page)
	}
}
