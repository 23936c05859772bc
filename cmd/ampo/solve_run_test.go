//go:build unix

package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ampo-go/ampo/internal/natstest"
)

// withPoint is a command for --run that runs body for the point (a, b).
func withPoint(body string) string { return "a={x1}; b={x2}; " + body }

// bothKinds gives the flags that run body for each point (a, b) with --run and with --exec.
func bothKinds(body string) map[string][]string {
	return map[string][]string{"run": {"--run", withPoint(body)}, "exec": {"--exec", forEachPoint(body)}}
}

func forBothKinds(t *testing.T, body string, test func(t *testing.T, objective []string)) {
	for kind, objective := range bothKinds(body) {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			test(t, objective)
		})
	}
}

func TestRunGivesTheBitsOfAFormula(t *testing.T) {
	t.Parallel()
	const flags = "--bounds=-30000:30000 --integer all --evals 50 --maximize "
	got := solved(t, flags+"--workers 3 --reply-constraints 1", "--run", withPoint("echo Simulator 2.1; "+shellBowl+" $((a+b-7)); echo"))
	expectSameRun(t, got, solved(t, formulaBowl+flags+"--constraint x1+x2<=7"))
}

func TestEvalTriesACommandForRun(t *testing.T) {
	o := runAmpoWith(t.Context(), "1 2\n3 4\n", "eval", "--run", "echo '[1]' {x2}.0-100").expect(t, exitOK)
	if o.stdout != "2e-100\n4e-100\n" {
		t.Errorf("got %q", o.stdout)
	}
}

func TestProgramsThatNeedRunArePointedToIt(t *testing.T) {
	for name, c := range map[string]struct {
		command, phrase string
		status          int
	}{
		"ignores its input":    {`echo $((${1:-0} + 5))`, "every point gave the same value, 5;", exitOK},
		"gives NA for it":      {forEachPoint(`echo NA`), "every point gave the same value, NaN;", exitFailed},
		"misses its arguments": {`echo usage: sim A B >&2; exit 2`, "usage: sim A B", exitFailed},
		"prints a banner":      {`echo Simulator 2.1; ` + forEachPoint(shellBowl), "only the last line", exitFailed},
		"reads to the end":     {`sort`, "the end of its input", exitFailed},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			runAmpo(t, solveArgs(wholeBox+"--evals 4 --eval-timeout 5s", "--exec", c.command)...).expect(t, c.status, c.phrase, "--run")
		})
	}
}

func TestOneValueEverywhereIsAWarning(t *testing.T) {
	t.Parallel()
	o := runAmpo(t, solveArgs("--bounds 0:1 --dim 3 --evals 4", "--run", "echo 7 # {x1} {x3}")...).expect(t, exitOK, "--run has no {x2}")
	if r := decodeJSON[solveReport](t, o); len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "same value, 7;") {
		t.Errorf("got %+v", r)
	}
	// A search for any feasible point has a constant objective.
	if r := solved(t, "--bounds=-2:-1 --evals 4 --reply-constraints 1", "--run", "echo 7 {x1}"); len(r.Warnings) > 0 {
		t.Errorf("got %+v", r)
	}
}

func TestSkippedFailuresCountAsNaN(t *testing.T) {
	const flags = wholeBox + "--evals 50 --start 29000,0 --start=-29000,0 "
	forBothKinds(t, `[ $a -gt 9000 ] && exit 3; if [ $a -lt -9000 ]; then echo diverged; else `+shellBowl+`; fi`, func(t *testing.T, objective []string) {
		runAmpo(t, solveArgs(flags, objective...)...).expect(t, exitFailed, "status 3", "--on-failure skip")

		path := filepath.Join(t.TempDir(), "history.csv")
		o := runAmpo(t, solveArgs(flags+"--on-failure skip --workers 2 --history "+path, objective...)...).expect(t, exitOK, "status 3", "skipped")
		got := decodeJSON[solveReport](t, o)
		expectSameRun(t, got, solved(t, flags+"--expr abs(x1)>9000?sqrt(-1):(x1-300)^2+(x2+200)^2"))
		failures := 0
		for _, e := range wholeHistory(t, path, 50) {
			if failed := math.Abs(e.X[0]) > 9000; failed != (e.Status == "failed") || failed != math.IsNaN(e.F) {
				t.Errorf("got %+v", e)
			} else if failed {
				failures++
			}
		}
		if got.Failures != failures || strings.Contains(o.stderr, "restarting") {
			t.Errorf("%d failures, but got %+v\n%s", failures, got, o.stderr)
		}
	})
}

func TestATimeoutIsSkipped(t *testing.T) {
	forBothKinds(t, `[ $a = 1 ] && sleep 600; echo $a`, func(t *testing.T, objective []string) {
		path := filepath.Join(t.TempDir(), "history.csv")
		o := runAmpo(t, append(strings.Fields("solve "+wholeBox+"--evals 2 --start 1,0 --start 2,0 --eval-timeout 2s --on-failure skip --history "+path), objective...)...)
		if rows := wholeHistory(t, path, 2); rows[0].Status != "timeout" || rows[0].Seconds < 2 || rows[1].F != 2 {
			t.Errorf("got %+v", rows)
		}
		if !strings.Contains(o.expect(t, exitOK, "timed out").stdout, "failures  1 ") {
			t.Error(o.stdout)
		}
	})
}

func TestARunInWhichEverythingFailsEndsEarly(t *testing.T) {
	t.Parallel()
	o := runAmpo(t, solveArgs("--bounds 0:1 --evals 5000 --maximize --on-failure skip", "--run", "echo no licence >&2; exit 9")...)
	_, last, _ := strings.Cut(o.expect(t, exitFailed).stderr, "at every point")
	if r := decodeJSON[solveReport](t, o); r.Evals > 200 || r.Failures != r.Evals || len(r.Warnings) > 0 || !strings.Contains(last, "no licence") {
		t.Errorf("got %+v\n%s", r, o.stderr)
	}
	runAmpo(t, solveArgs("--bounds 0:1 --on-failure skip", "--run", "./no-such-program")...).expect(t, exitFailed, "not found")
}

func TestAFailingFormulaCanBeSkippedToo(t *testing.T) {
	if r := solved(t, "--expr x1<0.9?-x1:x[n] --bounds 0:1 --evals 500 --on-failure skip"); r.Failures == 0 || r.F > -0.89 {
		t.Errorf("got %+v", r)
	}
}

func TestTimeSuspendedDoesNotCountAgainstTheLimit(t *testing.T) {
	const limit = 2 * time.Second
	// The reply comes only after the suspension, as it does when the program is suspended too.
	forBothKinds(t, `echo yes >started; until [ -e go ]; do sleep 0.05; done; echo 4`, func(t *testing.T, objective []string) {
		dir := t.TempDir()
		s := startSolve(t, dir, solveArgs(wholeBox+"--evals 1 --restarts 0 --eval-timeout "+limit.String(), objective...))
		awaitWords(t, filepath.Join(dir, "started"), 1)
		_ = s.Process.Signal(syscall.SIGSTOP)
		time.Sleep(limit + 200*time.Millisecond)
		_ = s.Process.Signal(syscall.SIGCONT)
		time.Sleep(100 * time.Millisecond)
		if err := os.WriteFile(filepath.Join(dir, "go"), nil, 0o600); err != nil {
			t.Fatal(err)
		}
		if r := decodeJSON[solveReport](t, s.outcome().expect(t, exitOK)); r.F != 4 {
			t.Errorf("got %+v", r)
		}
	})
}

func TestNothingOfRunOutlivesAKill(t *testing.T) {
	t.Parallel()
	dir, temporary := t.TempDir(), t.TempDir()
	s := startSolve(t, dir, solveArgs(wholeBox+"--in-flight 2", "--run", `echo big >{dir}/mesh; sleep 600 & echo $$ $! >>pids; wait`), "TMPDIR="+temporary)
	pids := awaitWords(t, filepath.Join(dir, "pids"), 4)
	s.endWith(t, syscall.SIGKILL)
	for _, text := range pids {
		var pid int
		_, _ = fmt.Sscan(text, &pid)
		pollUntil(t, "the end of process "+text, func() bool { return syscall.Kill(pid, 0) != nil })
	}
	pollUntil(t, "the removal of the scratch folders", func() bool {
		left, _ := os.ReadDir(temporary)
		return len(left) == 0
	})
}

func TestIdleWorkersAreToldOfInFlight(t *testing.T) {
	t.Parallel()
	// The start point is a batch of its own.
	runAmpo(t, solveArgs(wholeBox+"--evals 5 --start 1,0 --workers 5", "--run", withPoint(`[ $a = 1 ] && sleep 0.8; echo $a`))...).
		expect(t, exitOK, "5 workers were busy only", "--in-flight 5")
}

func TestWorkersRunACommandForEachPoint(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	serveAmpo(t, "--nats", url, "--workers", "3", "--restarts", "0", "--run", `set -- {x}; a=$1; b=$2; [ $a -gt 9000 ] && exit 3; `+shellBowl)
	const flags = wholeBox + "--evals 30 --start 29000,0 "
	runAmpo(t, solveArgs(flags+"--tries 1 --nats "+url)...).expect(t, exitFailed, "status 3", "--on-failure skip")
	for _, search := range []string{"--in-flight 4 ", "--min-batch 4 "} {
		path := filepath.Join(t.TempDir(), "history.csv")
		got := solved(t, flags+search+"--on-failure skip --nats "+url+" --history "+path)
		expectSameRun(t, got, solved(t, flags+search+"--expr x1>9000?sqrt(-1):(x1-300)^2+(x2+200)^2"))
		if rows := wholeHistory(t, path, 30); got.Failures == 0 || rows[0].Status != "failed" {
			t.Errorf("got %+v after %+v", got, rows[0])
		}
	}
}

func TestTheSimulatorOfTheManual(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip(err)
	}
	t.Parallel()
	r := solved(t, "--bounds 1:100,0.1:40 --reply-constraints 1 --on-failure skip --evals 3 --start 20,39 --start 90,9 --start 20,5",
		"--run", "python3 ../../examples/python/damper.py {x1} {x2}")
	if r.Failures != 1 || math.Abs(float64(r.F)-0.15184) > 1e-5 {
		t.Errorf("got %+v", r)
	}
}
