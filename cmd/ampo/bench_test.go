package main

import (
	"context"
	"encoding/csv"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ampo-go/ampo/internal/refdata"
)

// runBench splits a line of arguments at spaces. Further ones, such as paths, stay whole.
func runBench(t *testing.T, line string, more ...string) outcome {
	t.Helper()
	return runAmpo(t, slices.Concat([]string{"bench"}, strings.Fields(line), more)...)
}

func benchResults(t *testing.T, line string, more ...string) benchJSON {
	t.Helper()
	return decodeJSON[benchJSON](t, runBench(t, line+" --json", more...).expect(t, exitOK))
}

func benchFileText(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func benchTempFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func expectPhrases(t *testing.T, text string, present bool, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if strings.Contains(text, phrase) != present {
			t.Errorf("want %q present: %v, in\n%.3000s", phrase, present, text)
		}
	}
}

func TestBenchRunsAreThoseOfSolve(t *testing.T) {
	const settings = " --dim 10 --evals 2000 --translate"
	out := benchResults(t, "--funcs quartic,F19 --mode paper,adaptive --runs 3 --seed 5 --workers 3"+settings)
	if len(out.Results) != 4 || !out.Complete || out.CECData != "generated" {
		t.Fatalf("got %+v", out)
	}
	for _, r := range out.Results {
		solved := decodeJSON[struct{ F float64 }](t, runAmpo(t, strings.Fields("solve --json --seed 7 --func "+r.Function+" --mode "+r.Mode+settings)...))
		if !slices.Equal(r.Seeds, []uint64{5, 6, 7}) || float64(r.Errors[2]) != solved.F-r.Minimum {
			t.Errorf("solve gives %v, and bench %+v", solved.F, r)
		}
	}
}

func TestBenchChoosesFunctions(t *testing.T) {
	for line, want := range map[string][2]int{ // the number of results, and the first one's dimension
		"":                                {28, 2},
		"--suite cec2014 --dim 10":        {30, 10},
		"--suite paper --funcs F06,f6,F7": {2, 30},
		"--funcs egg-crate,F06 --dim 7":   {2, 2},
		"time --funcs F06":                {1, 30},
		"scalability":                     {36, 50},
		"scalability --dim 4,8":           {24, 4},
		"sensitivity":                     {15 * 22, 2},
		"behavior":                        {10, 2},
		"all --funcs F21":                 {2 + 4, 30},
		"origin --funcs F06":              {4, 30},
	} {
		results := benchResults(t, line+" --runs 1 --evals 200").Results
		if got := [2]int{len(results), results[0].Dim}; got != want {
			t.Errorf("%q: got %v, want %v", line, got, want)
		}
	}
}

func TestBenchVariantsEachChangeTheRunWhateverTheWorkers(t *testing.T) {
	line := "--funcs cec1 --dim 10 --runs 4 --evals 3000"
	for _, change := range []string{
		"population=30", "partition-rate=0.4", "leader-to-local=0.2", "local-to-local=0.2", "decay=0.5", "inertia=0.5",
		"per-coordinate=true", "migrating=de", "migrating=cmaes",
	} {
		line += " --variant " + change
	}
	one, many := benchResults(t, line+" --workers 1").Results, benchResults(t, line+" --workers 4").Results
	seen := map[jsonFloat]bool{}
	for i, r := range one {
		if seen[r.Mean] || !slices.Equal(r.Errors, many[i].Errors) {
			t.Errorf("%s: %v with one worker and %v with four", r.Variant, r.Errors, many[i].Errors)
		}
		seen[r.Mean] = true
	}
}

func TestBenchInstances(t *testing.T) {
	const line = "--funcs cec1 --dim 10 --runs 1 --evals 100"
	first := benchResults(t, line)
	t.Setenv("AMPO_CEC_DATA", filepath.Join(t.TempDir(), "absent"))
	runBench(t, line).expect(t, exitUsage, "absent")
	second := benchResults(t, line+" --instance 2")
	if *first.Instance != 0 || *second.Instance != 2 || first.Results[0].Mean == second.Results[0].Mean {
		t.Errorf("got %+v and %+v", first, second)
	}
}

func TestBenchShowsPublishedFiguresOnlyWhereTheyApply(t *testing.T) {
	const line = "--runs 2 --mode paper "
	expectPhrases(t, runBench(t, line+"--funcs F02").stdout, true, "published mean", "  same\n", "only 2 runs", "-106.764537", "2.5074e-07")
	for _, other := range []string{"F02 --translate", "F02 --evals 500", "F02 --target-error 1", "F06 --dim 3", "F20"} {
		expectPhrases(t, runBench(t, line+"--funcs "+other).expect(t, exitOK).stdout, false, "published mean")
	}
	official := runBench(t, line+"--funcs F20 --cec-data", refdata.Path(t, "cec2014/input_data")).stdout
	expectPhrases(t, official, true, "official", "7.061")
}

func TestBenchAgainstOthers(t *testing.T) {
	tested := benchTempFile(t, "tested.csv", "algorithm,function,mean,std\n<i>poor,1,1e30,1\n<i>poor,2,1e30,1\nperfect,1,0,0\nperfect,2,0,0\n")
	ranked := benchTempFile(t, "ranked.csv", "function,a,b\ncec1,1e30,1e31\n")
	page := filepath.Join(t.TempDir(), "page.html")
	const line = "--funcs cec1,cec2 --dim 10 --runs 15 --evals 100 --mode paper"
	runBench(t, line, "--against", tested).expect(t, exitUsage, "generated", "--cec-data")
	runBench(t, "--funcs F06 --against", tested).expect(t, exitUsage, "no figure")
	runBench(t, line+" --instance 0 --rival nobody --against", tested).expect(t, exitUsage, "nobody")
	runBench(t, line+" --instance 0 --against", tested, "--csv", tested).expect(t, exitUsage, "same file")

	against := benchResults(t, line+" --instance 0", "--against", tested, "--against", ranked, "--report", page).Against
	both, none := []string{"cec1", "cec2"}, []string{}
	want := []benchAgainst{
		{tested, "paper", 2, 2, []benchRival{{"<i>poor", 3, both, none, none}, {"perfect", 1, none, none, both}}},
		{ranked, "paper", 1, 1, []benchRival{{Name: "a", MeanRank: 2}, {Name: "b", MeanRank: 3}}},
	}
	if !reflect.DeepEqual(against, want) {
		t.Errorf("got %+v, want %+v", against, want)
	}
	expectPhrases(t, benchFileText(t, page), true, "&lt;i&gt;poor", "2 / 0 / 0")
	expectPhrases(t, runBench(t, line+" --instance 0 --rival perfect --against", tested).stdout, true, "0 / 0 / 2", "▼ 0")
}

func TestBenchAllWritesEveryStudy(t *testing.T) {
	dir := t.TempDir()
	page, table, object := filepath.Join(dir, "a.html"), filepath.Join(dir, "a.csv"), filepath.Join(dir, "a.json")
	out := runBench(t, "all --funcs F04,F06 --runs 1", "--report", page, "--csv", table, "--json-file", object).expect(t, exitOK)
	headings := []string{"Errors", "Run time", "Origin bias", "Search behaviour", "Scalability", "Parameter sensitivity"}
	expectPhrases(t, out.stdout, true, headings...)
	html := benchFileText(t, page)
	expectPhrases(t, html, true, append(headings, "Convergence", "Spread", "Step sizes", "MPEDE", "3.6338e-114", "17.5770", "IEEE Access")...)
	expectPhrases(t, html, false, "NaN", "%!")
	if got := strings.Count(html, "<figure>"); got != 8 {
		t.Errorf("%d charts, want 8", got)
	}
	results := decodeJSON[benchJSON](t, outcome{stdout: benchFileText(t, object)}).Results
	if rows := strings.Count(benchFileText(t, table), "\n") - 1; len(results) != 2*(2+4+1+22)+3 || rows != len(results) {
		t.Errorf("%d results and %d rows", len(results), rows)
	}
}

func TestBenchInterruptedKeepsFinishedRuns(t *testing.T) {
	for _, study := range []string{"--mode paper,adaptive", "all", "time", "scalability", "sensitivity", "behaviour", "origin"} {
		page := filepath.Join(t.TempDir(), "page.html")
		args := append(strings.Fields("bench "+study+" --funcs F04,F06 --runs 100000 --evals 500 --json --report"), page)
		var out benchJSON
		for patience := 20 * time.Millisecond; len(out.Results) == 0; patience *= 2 {
			ctx, cancel := context.WithCancel(t.Context())
			time.AfterFunc(patience, cancel)
			out = decodeJSON[benchJSON](t, runAmpoWith(ctx, "", args...).expect(t, exitFailed, "interrupted"))
		}
		if out.Complete || len(out.Results[0].Errors) == 0 {
			t.Errorf("%s: complete is %v, with %d errors", study, out.Complete, len(out.Results[0].Errors))
		}
		expectPhrases(t, benchFileText(t, page), true, "Incomplete")
	}
}

func TestBenchErrorsMayBeInfinite(t *testing.T) {
	page := filepath.Join(t.TempDir(), "page.html")
	out := runBench(t, "--funcs F10 --dim 1000 --evals 10 --runs 2 --mode paper --variant decay=0.5 --json --report", page)
	expectPhrases(t, out.expect(t, exitOK).stdout, true, `"mean": "Infinity"`)
}

func TestBenchRefusesBadUsageBeforeRunning(t *testing.T) {
	kept := benchTempFile(t, "kept.html", "earlier")
	for line, phrase := range map[string]string{
		"--suite bbob": "bbob", "--funcs F99": "F99", "--funcs ,": "empty", "--mode fast": "fast", "--mode=": "empty",
		"--mode paper,paper": "twice", "--runs 0": "runs", "--runs 2000000000": "limit", "--dim 0": "--dim",
		"scalability --dim 5,-1": "--dim", "--workers 0": "--workers", "--evals -5": "evals", "--resolution -1": "resolution",
		"--target-error NaN": "target error", "--variant speed=9": "unknown parameter", "--variant decay": "a number",
		"--variant decay=7": "decay=7", "--variant migrating=pso": "cmaes", "--rival A": "--against", "--against absent.csv": "absent.csv",
		"--instance 1 --cec-data x": "cannot be combined", "--csv absent/runs.csv": "--csv", "--json-file .": "--json-file",
		"behaviour --mode adaptive": "paper mode", "origin --translate": "--translate", "everything": "everything",
	} {
		if out := runBench(t, line, "--report", kept).expect(t, exitUsage, phrase); out.stdout != "" {
			t.Errorf("%s printed %s", line, out.stdout)
		}
	}
	if benchFileText(t, kept) != "earlier" {
		t.Error("an earlier report was lost")
	}
}

// The fixtures fix the fields and their types. Their values are free to change.
func TestBenchKeepsItsFormats(t *testing.T) {
	t.Chdir("testdata")
	table := filepath.Join(t.TempDir(), "runs.csv")
	const small = " --funcs cec1 --dim 10 --instance 3 --runs 2 --evals 500 --workers 1 --json"
	outputs := map[string]string{
		"bench_v1.json":           runBench(t, "--variant decay=0.5,inertia=0.3 --against bench_rivals.csv"+small, "--csv", table).expect(t, exitOK).stdout,
		"bench_behaviour_v1.json": runBench(t, "behaviour"+small).expect(t, exitOK).stdout,
		"bench_v1.csv":            benchFileText(t, table),
	}
	for name, output := range outputs {
		got := benchLayout(t, name, output)
		for _, field := range benchLayout(t, name, benchFileText(t, name)) {
			if !slices.Contains(got, field) {
				t.Errorf("the output lacks %s of %s", field, name)
			}
		}
	}
}

// benchLayout lists a CSV's columns in order, or each field of JSON with its path and type.
func benchLayout(t *testing.T, name, text string) []string {
	if filepath.Ext(name) == ".csv" {
		rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		var prefixes []string
		for i := range rows[0] {
			prefixes = append(prefixes, strings.Join(rows[0][:i+1], ","))
		}
		return prefixes
	}
	var fields []string
	var walk func(path string, value any)
	walk = func(path string, value any) {
		fields = append(fields, path+" "+reflect.TypeOf(value).String())
		switch value := value.(type) {
		case map[string]any:
			for key, item := range value {
				walk(path+"."+key, item)
			}
		case []any:
			for _, item := range value {
				walk(path+"[]", item)
			}
		}
	}
	walk("", decodeJSON[any](t, outcome{stdout: text}))
	return fields
}
