package main

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	decayFile  = "../../examples/fit/decay.csv"
	decayModel = "a*exp(-b*t) + c"
)

// fitText fits a table that is given on stdin.
func fitText(t *testing.T, text string, flags ...string) outcome {
	t.Helper()
	return runAmpoWith(t.Context(), text, append([]string{"fit", "-"}, flags...)...)
}

func expectParameters(t *testing.T, r fitReport, names string, values ...float64) {
	t.Helper()
	var got []string
	for j, p := range r.Parameters {
		if got = append(got, p.Name); j < len(values) && !(math.Abs(float64(p.Value)-values[j]) <= 1e-9) {
			t.Errorf("%s is %v, want %v", p.Name, p.Value, values[j])
		}
	}
	if strings.Join(got, " ") != names {
		t.Errorf("the parameters are %q, want %s", got, names)
	}
}

func TestFitFindsTheExamplesTruthWithinItsErrors(t *testing.T) {
	r := decodeJSON[fitReport](t, runAmpo(t, "fit", decayFile, "--model", decayModel, "--y", "signal", "--json").expect(t, exitOK))
	expectParameters(t, r, "a b c")
	for j, truth := range []float64{80, 0.0025, 20} {
		if p := r.Parameters[j]; !(math.Abs(float64(p.Value)-truth) < 3*float64(p.StdErr) && float64(p.StdErr) < 0.03*truth) {
			t.Errorf("got %+v, want %v", p, truth)
		}
	}
	if r.Version != fitReportVersion || r.Rows != 61 || r.Freedom != 58 || len(r.Warnings) > 0 || r.EvalsToBest <= 0 || r.EvalsToBest >= r.Evals {
		t.Errorf("got %+v", r)
	}
}

func TestFitWritesItsTextTableAndPage(t *testing.T) {
	dir := t.TempDir()
	tablePath, pagePath := filepath.Join(dir, "fit.csv"), filepath.Join(dir, "fit.html")
	const text = "Run 7\n=<b>t;y;sd\n0;1,5;1\n1;3,0;0,5\n2;;1\n3;7,5;1\n4;9,0;1\n"
	out := fitText(t, text, "--model", `a + b*"=<b>t"`, "--sigma", "sd", "--fix", "a=1", "--csv", tablePath, "--report", pagePath).expect(t, exitOK).stdout
	for _, phrase := range []string{"dropped 1 row with gaps", "fixed", "2.051724", "R²"} {
		if !strings.Contains(out, phrase) {
			t.Errorf("the text lacks %q:\n%s", phrase, out)
		}
	}
	written, _ := os.ReadFile(tablePath)
	rows, err := csv.NewReader(strings.NewReader(string(written))).ReadAll()
	if err != nil || len(rows) != 5 || !slices.Equal(rows[0], []string{"row", "'=<b>t", "y", "fitted", "residual", "weighted_residual"}) {
		t.Fatalf("got %q, %v", rows, err)
	}
	const slope = 59.5 / 29
	for j, want := range []float64{4, 1, 3, 1 + slope, 2 - slope, 2 * (2 - slope)} {
		if got, _ := strconv.ParseFloat(rows[2][j], 64); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s is %v, want %v", rows[0][j], got, want)
		}
	}
	if page, _ := os.ReadFile(pagePath); strings.Count(string(page), `<svg role="img"`) != 2 || strings.Contains(string(page), "<b>") {
		t.Errorf("the page lacks its two charts, or holds the column's markup:\n%.2000s", page)
	}
}

func TestFitPlotsAnyNumberOfPredictors(t *testing.T) {
	for model, charts := range map[string]int{"a": 2, "a*u + b*v": 4, "a/(u - 2.5)": 2} {
		path := filepath.Join(t.TempDir(), "fit.html")
		fitText(t, "u,v,y\n1,4,2\n2,1,3\n3,5,7\n4,2,6\n", "--model", model, "--y", "y", "--report", path).expect(t, exitOK)
		if page, _ := os.ReadFile(path); strings.Count(string(page), `<svg role="img"`) != charts {
			t.Errorf("%s: the page does not have %d charts", model, charts)
		}
	}
}

func TestFitTellsColumnsFromParameters(t *testing.T) {
	const text = "x,n,e,y\n1,0,1,3\n2,1,0,7\n3,1,1,9\n4,3,0,15\n"
	fitted := func(text string, flags ...string) fitReport {
		return decodeJSON[fitReport](t, fitText(t, text, append(flags, "--json")...).expect(t, exitOK))
	}
	expectParameters(t, fitted(text, "--model", "a*x + b*n + c", "--y", "y"), "a b c", 2, 2, 1)
	expectParameters(t, fitted(text, "--model", "a*x + e", "--y", "y - 2*n", "--start", "e=0"), "a e", 2, 1)
	expectParameters(t, fitted("t,y\n1,3\n2,12\n3,27\n", "--model", "x*t^n"), "x n", 3, 2)
	expectParameters(t, fitted("1 3\n2 5\n3 7\n", "--model", "a*col1 + b"), "a b", 2, 1)
	fitText(t, text, "--model", "a*e^x", "--y", "y").expect(t, exitOK, "e in the model is the file's column")
	fitText(t, "x,Temp (K),y\n1,2,3\n2,4,5\n3,1,9\n", "--model", "a*x + tmep", "--y", "y").expect(t, exitOK, `if you meant the column "Temp (K)"`)

	r := fitted("t,w,y\n0,1,1\n1,1,-1\n2,0,5\n,1,2\n2,1,4\n3,2,8\n", "--model", "k*t", "--y", "log2(y)", "--weights", "w")
	if expectParameters(t, r, "k", 1); r.Dropped.Gaps != 1 || r.Dropped.Undefined != 1 || r.Dropped.ZeroWeight != 1 || r.Rows != 3 {
		t.Errorf("got %+v", r)
	}
}

func TestFitRefusals(t *testing.T) {
	const text = "t,signal,note\n0,5,ok\n1,3,ok\n2,2,bad\n3,1.5,ok\n"
	for _, c := range []struct {
		flags  string
		status int
		phrase string
	}{
		{"--y signal", exitUsage, "give a model"},
		{"--model a*t", exitUsage, "say with --y"},
		{"--model a*t --y sgnal", exitUsage, `no column "sgnal"; the columns are "t", "signal" and "note"`},
		{"--model a*time --y signal", exitUsage, "uses no column"},
		{`--model a*"T" --y signal`, exitUsage, `no column "T"`},
		{"--model 2*t --y signal", exitUsage, "no parameters"},
		{"--model a*t+ --y signal", exitUsage, "--model"},
		{"--model a*t --y signal --start b=1", exitUsage, `no parameter "b"`},
		{"--model a*t --y signal --start a=1,a=2", exitUsage, "twice"},
		{"--model a*t --y signal --start a=nan", exitUsage, "a=1.5"},
		{"--model a*t --y signal --bounds a=2:1", exitUsage, "from low to high"},
		{"--model a*t --y signal --bounds a=0: --start a=-1", exitUsage, "outside its bounds"},
		{"--model exp(k*t) --y signal --local", exitUsage, "needs a start for k"},
		{"--model a*t --y signal --loss l1", exitUsage, "huber"},
		{"--model a*t --y signal --absolute-sigma", exitUsage, "only with --sigma"},
		{"--model a*t --y signal --json --csv -", exitUsage, "stdout"},
		{"--model a*t --y signal*1e-170", exitFailed, "rescale it"},
		{"--model a*t --y note", exitFailed, `"ok" is not a number`},
		{"--model a*t --y signal --sigma t", exitFailed, "row 2: --sigma is 0"},
		{"--model a+b*t+c*t^2+d*t^3+e*t^4 --y signal", exitFailed, "too few rows: 4 for 5 parameters"},
		{"--model a*sqrt(-1-b^2-t) --y signal", exitFailed, "NaN or infinite in every row"},
		{"--model a*log(b*t) --y signal", exitFailed, `in row 2, where "t" is 0`},
	} {
		t.Run(c.flags, func(t *testing.T) { fitText(t, text, strings.Fields(c.flags)...).expect(t, c.status, c.phrase) })
	}
	runAmpo(t, "fit", decayFile, "--model", decayModel, "--csv", decayFile).expect(t, exitUsage, "overwrite")
	fitText(t, text, "--y", "signal", "--model", "t"+func() (sum string) {
		for j := range 65 {
			sum += "+p" + strconv.Itoa(j)
		}
		return sum
	}()).expect(t, exitUsage, "the limit is 64")
}

// The fixture fixes the fields and their types. Their values are free to change.
func TestFitReportKeepsTheFieldsOfVersion1(t *testing.T) {
	const fixture = "testdata/fit_v1.json"
	out := runAmpo(t, "fit", decayFile, "--model", decayModel, "--y", "signal", "--sigma", "sqrt(signal)", "--loss", "huber", "--json").expect(t, exitOK)
	got := benchLayout(t, fixture, out.stdout)
	for _, field := range benchLayout(t, fixture, benchFileText(t, fixture)) {
		if !slices.Contains(got, field) {
			t.Errorf("the output lacks %s", field)
		}
	}
}
