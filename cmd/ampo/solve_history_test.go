//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"unicode/utf16"

	"github.com/ampo-go/ampo/ampo"
)

// wholeHistory checks that the file's own lines are numbered 1 to count, which ReadHistory would not show.
func wholeHistory(t *testing.T, path string, count int) []ampo.Evaluation {
	t.Helper()
	lines := strings.Split(strings.TrimSuffix(textOf(t, path), "\n"), "\n")[1:]
	for i, line := range lines {
		if !strings.HasPrefix(line, fmt.Sprint(i+1, ",")) {
			t.Fatalf("row %d is %s", i+1, line)
		}
	}
	rows, err := ampo.ReadHistory(path)
	if err != nil || len(lines) != count {
		t.Fatalf("%d rows, want %d; %v", len(lines), count, err)
	}
	return rows
}

func textOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func expectSameRows(t *testing.T, got, want []ampo.Evaluation) {
	t.Helper()
	for i := range want {
		if got[i].Seconds = want[i].Seconds; fmt.Sprint(got[i]) != fmt.Sprint(want[i]) {
			t.Fatalf("got  %+v\nwant %+v", got[i], want[i])
		}
	}
}

func TestHistoryHasTheUsersSignAndEveryConstraint(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "history.csv")
	solved(t, wholeBox+"--evals 60 --workers 3 --maximize --reply-constraints 1 --reply-equalities 1 --constraint x2<=5 --history "+path,
		"--exec", forEachPoint(`echo $((a+b)) $a 0`))
	if header := "number,x1,x2,value,constraint1,constraint2,equality1,seconds,status\n"; !strings.HasPrefix(textOf(t, path), header) {
		t.Error(textOf(t, path))
	}
	for _, e := range wholeHistory(t, path, 60) {
		if a, b := e.X[0], e.X[1]; e.F != a+b || !slices.Equal(e.Constraints, []float64{a, b - 5}) || !(e.Seconds > 0) || e.Status != "ok" {
			t.Errorf("got %+v", e)
		}
	}
}

func TestARowIsInTheHistoryBeforeItsBatchEnds(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	s := startSolve(t, dir, solveArgs(wholeBox+"--mode paper --workers 2 --history history.csv", "--run", `[ {number} = 1 ] && sleep 600; echo {x1}`))
	awaitWords(t, filepath.Join(dir, "history.csv"), 5)
	s.endWith(t, syscall.SIGKILL)
}

// unevenBowl waits for 0 to 9 ms, as the process's number happens to fall, and crashes in one corner.
const unevenBowl = `sleep 0.00$(($$ % 10)); [ $a -gt 15000 ] && exit 3; ` + shellBowl

func TestInFlightGivesTheSameBitsWithAnyWorkersAndAfterAKill(t *testing.T) {
	const flags, evals = wholeBox + "--in-flight 16 --evals 120 --seed 3 --on-failure skip --history history.csv ", 120
	dir := t.TempDir()
	want := decodeJSON[solveReport](t, startSolve(t, dir, solveArgs(flags+"--workers 1", "--run", withPoint(unevenBowl))).outcome().expect(t, exitOK))
	wantRows := wholeHistory(t, filepath.Join(dir, "history.csv"), evals)
	expectSame := func(t *testing.T, dir string, o outcome) {
		got := decodeJSON[solveReport](t, o.expect(t, exitOK))
		expectSameRun(t, got, want)
		expectSameRows(t, wholeHistory(t, filepath.Join(dir, "history.csv"), evals), wantRows)
		if got.Failures != want.Failures || got.Failures == 0 {
			t.Errorf("%d failures, want %d", got.Failures, want.Failures)
		}
	}
	for _, workers := range []string{"5", "16"} {
		t.Run(workers+" workers", func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			expectSame(t, dir, startSolve(t, dir, solveArgs(flags+"--workers "+workers, "--run", withPoint(unevenBowl))).outcome())
		})
	}
	for _, every := range []string{"1ns", "1h"} {
		t.Run("killed, saving every "+every, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			// Evaluations 30 and 80 each hold up one run until it is killed.
			command := withPoint(`echo {number} >>calls; case {number} in 30|80) [ -e {number} ] || { echo yes >{number}; sleep 600; };; esac; ` + unevenBowl)
			args := solveArgs(flags+"--workers 5 --checkpoint run --checkpoint-every "+every, "--run", command)
			recorded := map[string]int{}
			for _, number := range []string{"30", "80"} {
				s := startSolve(t, dir, args)
				awaitWords(t, filepath.Join(dir, number), 1)
				s.endWith(t, syscall.SIGKILL)
				rows, err := ampo.ReadHistory(filepath.Join(dir, "history.csv"))
				if err != nil || len(rows) == 0 {
					t.Fatal(rows, err)
				}
				calls := len(awaitWords(t, filepath.Join(dir, "calls"), 0))
				for _, e := range slices.DeleteFunc(rows, func(e ampo.Evaluation) bool { return recorded[fmt.Sprint(e.Number)] > 0 }) {
					recorded[fmt.Sprint(e.Number)] = calls
				}
			}
			expectSame(t, dir, startSolve(t, dir, args).outcome())
			for i, number := range awaitWords(t, filepath.Join(dir, "calls"), 0) {
				if since, ok := recorded[number]; ok && i >= since {
					t.Errorf("evaluation %s was made again", number)
				}
			}
		})
	}
}

func TestExtendContinuesAFinishedRunAndItsHistory(t *testing.T) {
	for name, flags := range map[string]string{"adaptive": "", "paper": "--mode paper ", "in flight": "--in-flight 3 "} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			history, calls := filepath.Join(dir, "history.csv"), filepath.Join(dir, "calls")
			args := func(more string) []string {
				return solveArgs(wholeBox+flags+more, "--checkpoint", filepath.Join(dir, "run"), "--history", history,
					"--exec", forEachPoint("echo . >>'"+calls+"'; "+shellBowl))
			}
			first := decodeJSON[solveReport](t, runAmpo(t, args("--evals 73")...).expect(t, exitOK))
			before := textOf(t, history)
			runAmpo(t, args("--evals 200")...).expect(t, exitFailed, "budget of 73", "--extend")
			runAmpo(t, args("--evals 50 --extend")...).expect(t, exitFailed, "budget of 73 evaluations, not 50")

			second := decodeJSON[solveReport](t, runAmpo(t, args("--evals 200 --extend")...).expect(t, exitOK))
			wholeHistory(t, history, 200)
			if made := len(awaitWords(t, calls, 0)); second.Evals != 200 || made != 200 || second.F > first.F || !strings.HasPrefix(textOf(t, history), before) {
				t.Errorf("%d calls; %+v became %+v", made, first, second)
			}
		})
	}
}

func TestAHistorySeedsANewRunInAnyFormThatASpreadsheetSaves(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	const flags = "--bounds=-30000:30000 --dim 2 --integer all --maximize --on-failure skip --constraint x1<=200.5 "
	command := forEachPoint(`[ $a -gt 15000 ] && { echo NA; continue; }; [ $b -gt 15000 ] && { echo -Inf; continue; }; printf -- -; ` + shellBowl)
	old := filepath.Join(dir, "old.csv")
	first := solved(t, flags+"--evals 80 --start 20000,0 --start 0,20000 --history "+old, "--exec", command)
	oldRows, text := wholeHistory(t, old, 80), textOf(t, old)

	var utf16Tabs bytes.Buffer
	for _, unit := range utf16.Encode([]rune("\uFEFF" + strings.ReplaceAll(text, ",", "\t"))) {
		utf16Tabs.Write([]byte{byte(unit), byte(unit >> 8)})
	}
	var want []ampo.Evaluation
	for _, content := range []string{
		text,
		text + "81,200,-200,-1",
		"\uFEFFMy first run\r\n" + strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n", "value", "Value").Replace(text),
		utf16Tabs.String(),
	} {
		history := filepath.Join(t.TempDir(), "new.csv")
		o := runAmpo(t, solveArgs(flags+"--evals 20 --history "+history, "--known", fileHolding(t, content), "--exec", command)...)
		if r := decodeJSON[solveReport](t, o.expect(t, exitOK, "80 known evaluations")); r.F < first.F || r.F > 0 || r.Evals != 20 {
			t.Errorf("%+v became %+v", first, r)
		}
		rows := wholeHistory(t, history, 20)
		for _, e := range rows {
			if slices.ContainsFunc(oldRows, func(known ampo.Evaluation) bool { return slices.Equal(known.X, e.X) }) {
				t.Errorf("%v was evaluated again", e.X)
			}
		}
		if want == nil {
			want = rows
		}
		expectSameRows(t, rows, want)
	}
}

func TestKnownEvaluationsThatDoNotFit(t *testing.T) {
	const flags = "--expr x1+x2 --bounds 0:1 --evals 1 --known "
	o := runAmpo(t, solveArgs(flags+fileHolding(t, "note,value,x2,x1\na,-5,0.5,0.25\nb,-9,7,0.5\n"))...).expect(t, exitOK, "1 known evaluation, without 1 outside")
	if r := decodeJSON[solveReport](t, o); r.F != -5 || r.X[0] != 0.25 {
		t.Errorf("got %+v", r)
	}
	const joined = "number,x1,x2,value,seconds,status\n1,0,0,-3,1,ok\n1,1,1,2,1,ok\n"
	runAmpo(t, solveArgs(flags+fileHolding(t, joined))...).expect(t, exitOK, "2 known evaluations")
	for content, phrase := range map[string]string{
		"x1,value\n1,2\n":                              "has 1 variable, 0 inequality constraints",
		"x1,x2,value,constraint1\n1,1,2,0\n":           "1 inequality constraint and",
		"x1,x3,value\n1,1,2\n":                         "no number left out",
		"a,b,c\n1,1,2\n":                               "columns named as in a history",
		"x1,x2,value,value\n1,1,2,3\n":                 "two columns named value",
		"x1,x2,value\n1,1,2\n1,,2\n":                   "row 3: x2 is missing",
		"x1,x2,value\n1,1,2\n1,0,lots\n0,0,0\n0,1,1\n": `"lots" is not a number`,
		"": "empty",
	} {
		runAmpo(t, solveArgs(flags+fileHolding(t, content))...).expect(t, exitUsage, "--known", phrase)
	}
}

func TestNoFileIsDestroyed(t *testing.T) {
	const content = "number,x1,value,seconds,status\n1,0,0,1,ok\n"
	old, checkpoint := fileHolding(t, content), filepath.Join(t.TempDir(), "run")
	for flags, phrase := range map[string]string{
		"--history " + old: "--known",
		"--history " + old + " --checkpoint " + checkpoint:        "no --checkpoint to resume from",
		"--history " + old + " --known " + old:                    "the same file",
		"--report " + old + " --known " + old:                     "the same file",
		"--report " + old + " --history " + old:                   "the same file",
		"--history " + checkpoint + " --checkpoint " + checkpoint: "the same file",
	} {
		runAmpo(t, solveArgs("--expr x1 --bounds 0:1 "+flags)...).expect(t, exitUsage, phrase)
		if _, err := os.Stat(checkpoint); textOf(t, old) != content || err == nil {
			t.Fatalf("%s changed the history, or left a checkpoint", flags)
		}
	}
}
