//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

// The same objective on whole numbers, for --exec and for --expr.
const (
	shellBowl   = `echo $(( (a-300)*(a-300) + (b+200)*(b+200) ))`
	formulaBowl = "--expr (x1-300)^2+(x2+200)^2 "
	wholeBox    = "--bounds=-30000:30000 --dim 2 --integer all "
)

// forEachPoint is a command that runs body for the nth point (a, b).
func forEachPoint(body string) string {
	return "n=0; while read a b; do n=$((n+1)); " + body + "; done"
}

// liveSolve is the command running as a process of its own, in a fresh folder.
type liveSolve struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func startSolve(t *testing.T, dir string, args []string, env ...string) *liveSolve {
	t.Helper()
	s := &liveSolve{Cmd: ampoProcess(t, args...)}
	s.Dir, s.Stdout, s.Stderr, s.Env = dir, &s.stdout, &s.stderr, append(s.Env, env...)
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s *liveSolve) outcome() outcome {
	_ = s.Wait() // The status tells.
	return outcome{s.ProcessState.ExitCode(), s.stdout.String(), s.stderr.String()}
}

func (s *liveSolve) endWith(t *testing.T, signal syscall.Signal) outcome {
	t.Helper()
	if err := s.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
	return s.outcome()
}

func pollUntil(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
	}
}

func awaitWords(t *testing.T, path string, count int) (words []string) {
	t.Helper()
	pollUntil(t, path, func() bool {
		text, _ := os.ReadFile(path)
		words = strings.Fields(string(text))
		return len(words) >= count
	})
	return words
}

func TestExecGivesTheBitsOfAFormula(t *testing.T) {
	inBothModes(t, func(t *testing.T, mode string) {
		flags := wholeBox + "--evals 400 --maximize" + mode
		want := solved(t, formulaBowl+"--constraint x1+x2<=7 "+flags)
		for _, workers := range []string{"1", "3"} {
			expectSameRun(t, solved(t, flags, "--workers", workers, "--reply-constraints", "1",
				"--exec", forEachPoint(shellBowl+" $((a+b-7))")), want)
		}
	})
}

func TestFailedChildLosesNoEvaluation(t *testing.T) {
	inBothModes(t, func(t *testing.T, mode string) {
		command := forEachPoint(`[ $n = 58 ] && { echo out of licences >&2; exit 4; }; echo $n`)
		o := runAmpo(t, solveArgs(wholeBox+"--restarts 0 --maximize"+mode, "--exec", command)...)
		r := decodeJSON[solveReport](t, o.expect(t, exitFailed, "status 4", "out of licences"))
		if r.F != 57 || r.Evals != 57 || r.Reason != ampo.Failed {
			t.Errorf("got %+v", r)
		}
	})
}

func TestTimeLimitDoesNotWaitForAWholeBatch(t *testing.T) {
	t.Parallel()
	r := solved(t, wholeBox+"--time 2s --eval-timeout 0 --mode paper", "--exec", forEachPoint(`[ $n = 4 ] && sleep 600; echo -$n`))
	if r.Reason != ampo.TimeUp || r.F != -3 {
		t.Errorf("got %+v", r)
	}
}

func TestSignalKeepsTheBestPointAndTheRunResumes(t *testing.T) {
	// The first copy of the command stops at its 130th point.
	const secret = "hunter2"
	command := "TOKEN=" + secret + "; " + forEachPoint(`[ $n = 130 -a ! -e paused ] && { echo yes >paused; sleep 600; }; echo . >>calls; `+shellBowl)
	for mode, signal := range map[string]syscall.Signal{"adaptive": syscall.SIGINT, "paper": syscall.SIGTERM} {
		t.Run(mode, func(t *testing.T) {
			dir, flags := t.TempDir(), wholeBox+"--evals 200 --mode "+mode
			args := solveArgs(flags, "--checkpoint", "run", "--exec", command)
			first := startSolve(t, dir, args)
			awaitWords(t, filepath.Join(dir, "paused"), 1)
			stopped := first.endWith(t, signal).expect(t, exitFailed, "interrupted")
			if r := decodeJSON[solveReport](t, stopped); r.Reason != ampo.Cancelled || r.Evals != 129 || len(r.X) != 2 {
				t.Errorf("got %+v", r)
			}
			saved, err := os.ReadFile(filepath.Join(dir, "run"))
			if err != nil || strings.Contains(string(saved)+stopped.stdout+stopped.stderr, secret) {
				t.Errorf("the secret was given away, or %v", err)
			}

			resumed := startSolve(t, dir, args, "AMPO_BACKEND=go").outcome().expect(t, exitOK)
			expectSameRun(t, decodeJSON[solveReport](t, resumed), solved(t, formulaBowl+flags))
			if calls := len(awaitWords(t, filepath.Join(dir, "calls"), 0)); calls != 200 {
				t.Errorf("%d evaluations for a budget of 200", calls)
			}
		})
	}
}

func TestKillDuringSavesLeavesAUsableCheckpoint(t *testing.T) {
	inBothModes(t, func(t *testing.T, mode string) {
		dir, flags := t.TempDir(), "--func F15 --dim 20 --evals 200000 --seed 5"+mode
		path := filepath.Join(dir, "run")
		for kill := range 6 {
			before, _ := os.ReadFile(path)
			// Saving after each iteration takes nearly all of the run's time.
			s := startSolve(t, dir, solveArgs(flags+" --checkpoint run --checkpoint-every 1ns"))
			pollUntil(t, "a save", func() bool {
				now, _ := os.ReadFile(path)
				return !bytes.Equal(now, before)
			})
			time.Sleep(time.Duration(kill) * 700 * time.Microsecond)
			s.endWith(t, syscall.SIGKILL).expect(t, -1)
		}
		expectSameRun(t, solved(t, flags, "--checkpoint", path), solved(t, flags))
	})
}

func TestNoChildOutlivesTheCommand(t *testing.T) {
	const command = `trap '' TERM; sleep 600 & echo $$ $! >>pids; wait`
	for name, signals := range map[string][]syscall.Signal{
		"interrupt": {syscall.SIGINT}, "two interrupts": {syscall.SIGINT, syscall.SIGINT}, "kill -9": {syscall.SIGKILL},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			s := startSolve(t, dir, solveArgs(wholeBox+"--workers 2 --min-batch 2", "--exec", command))
			pids := awaitWords(t, filepath.Join(dir, "pids"), 4)
			for _, signal := range signals {
				_ = s.Process.Signal(signal)
				time.Sleep(2 * signalEcho)
			}
			for _, text := range pids {
				pid, _ := strconv.Atoi(text)
				pollUntil(t, fmt.Sprint("the end of process ", pid), func() bool { return syscall.Kill(pid, 0) != nil })
			}
			s.outcome()
		})
	}
}

func TestSecondSignalEndsAStuckRun(t *testing.T) {
	dir := t.TempDir()
	s := startSolve(t, dir, solveArgs("--bounds 0:1 --checkpoint run --expr sum(1..9999999,sum(1..9999999,x1))"))
	awaitWords(t, filepath.Join(dir, "run"), 1)
	time.Sleep(300 * time.Millisecond)
	stop := make(chan struct{})
	go func() {
		for s.Process.Signal(syscall.SIGINT) == nil {
			time.Sleep(2 * signalEcho)
		}
		close(stop)
	}()
	s.outcome().expect(t, exitFailed, "interrupted twice")
	<-stop
}

func TestUnknownBackendIsBadUsage(t *testing.T) {
	startSolve(t, t.TempDir(), solveArgs("--func F06"), "AMPO_BACKEND=sse").outcome().expect(t, exitUsage, "AMPO_BACKEND", "sse")
}

func TestEvalServesAsAChild(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	const flags = "--bounds=-5:5 --dim 3 --evals 300"
	expectSameRun(t, solved(t, flags, "--exec", asCommand+"=1 '"+self+"' eval --func rastrigin"), solved(t, flags+" --func rastrigin"))
}
