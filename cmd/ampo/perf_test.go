package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/perf"
)

const perfFixture = "../../perf/testdata/report_v1.json"

func runPerf(t *testing.T, flags string) outcome {
	t.Helper()
	return runAmpo(t, strings.Fields("perf --funcs sphere --dim 4 --backend go --evals 2e2 --repeats 2 --sample-time 1us "+flags)...)
}

func TestPerfOutputs(t *testing.T) {
	for flags, pattern := range map[string]string{
		"":            `(?m)^ +F06 +4 +(paper|adaptive) +go +1 +[\d.]+[kM]? +[\d.]+ +[\d.]+%$`,
		"--benchstat": `(?m)^BenchmarkSolve/func=F06/dim=4/mode=paper/backend=go/workers=1\t200\t[\d.]+ ns/op\t[\d.]+ FE/s$`,
	} {
		out := runPerf(t, flags).expect(t, exitOK).stdout
		if len(regexp.MustCompile(pattern).FindAllString(out, -1)) != 2 {
			t.Errorf("%q printed:\n%s", flags, out)
		}
	}
	report, err := perf.ReadReport(strings.NewReader(runPerf(t, "--json --mode paper --workers 1,2").expect(t, exitOK).stdout))
	if err != nil || len(report.Results) != 2 || report.Results[1].Workers != 2 {
		t.Errorf("%v: %+v", err, report.Results)
	}
}

func TestPerfRefusesBadUsage(t *testing.T) {
	for flags, phrase := range map[string]string{
		"--json --benchstat": "benchstat", "--mode fast": "unknown mode", "--backend sse": "unknown back end",
		"--dim 0": "--dim", "--repeats 0": "--repeats", "--workers 0": "worker count", "--pin 99999": "pin", "--funcs F99": "F99",
	} {
		runPerf(t, flags).expect(t, exitUsage, phrase)
	}
}

func TestPerfCompare(t *testing.T) {
	dir := t.TempDir()
	page, other := filepath.Join(dir, "page.html"), filepath.Join(dir, "other.json")
	if out := runAmpo(t, "perf", "compare", perfFixture, perfFixture, "--report", page).expect(t, exitOK).stdout; !strings.Contains(out, "B is 1.00×") {
		t.Error(out)
	}
	if html, err := os.ReadFile(page); err != nil || !strings.Contains(string(html), "<svg") {
		t.Errorf("the page has no chart: %v", err)
	}
	if err := os.WriteFile(other, []byte(runPerf(t, "--json").stdout), 0o666); err != nil {
		t.Fatal(err)
	}
	runAmpo(t, "perf", "compare", perfFixture, other).expect(t, exitUsage, "share no case")
	runAmpo(t, "perf", "compare", other, other, "--report", other).expect(t, exitUsage, "overwrite")
	runAmpo(t, "perf", "compare", perfFixture, page).expect(t, exitUsage, page, "not a report")
	runAmpo(t, "perf", "compare", perfFixture).expect(t, exitUsage)
}
