//go:build unix

package main

import (
	"errors"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

// pausingSolve's first objective waits at its 130th point until the file "go" exists.
// It ignores SIGTERM, and so is slow to stop.
func pausingSolve() []string {
	return solveArgs(wholeBox+"--evals 200 --checkpoint run", "--exec", "trap '' TERM; "+forEachPoint(
		`[ $n = 130 -a ! -e paused ] && { echo yes >paused; until [ -e go ]; do sleep 0.05; done; }; echo . >>calls; `+shellBowl))
}

func expectResumeWithoutLoss(t *testing.T, dir string) {
	t.Helper()
	resumed := startSolve(t, dir, pausingSolve()).outcome().expect(t, exitOK)
	expectSameRun(t, decodeJSON[solveReport](t, resumed), solved(t, formulaBowl+wholeBox+"--evals 200"))
	if calls := len(awaitWords(t, filepath.Join(dir, "calls"), 0)); calls != 200 {
		t.Errorf("%d evaluations for a budget of 200", calls)
	}
}

// startUnderShell has a shell run setup and then become the command.
func startUnderShell(t *testing.T, dir, setup string, output *os.File) *exec.Cmd {
	t.Helper()
	cmd := ampoProcess(t, pausingSolve()...)
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", setup + `; exec "$@"`, "sh"}, cmd.Args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, output, output
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	awaitWords(t, filepath.Join(dir, "paused"), 1)
	return cmd
}

func TestHangupSavesTheRunThoughNobodyReadsItsOutput(t *testing.T) {
	t.Parallel()
	// A child inherits an ignored signal, as it would if the tests ran under nohup, but not a handled one.
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	dir := t.TempDir()
	cmd := startUnderShell(t, dir, ":", writer)
	reader.Close()
	for range 2 {
		_ = cmd.Process.Signal(syscall.SIGHUP)
		time.Sleep(2 * signalEcho)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitFailed {
		t.Errorf("the command ended with %v", err)
	}
	expectResumeWithoutLoss(t, dir)
}

func TestHangupIsIgnoredUnderNohup(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	cmd := startUnderShell(t, dir, "trap '' HUP; exec >output 2>&1", os.Stderr)
	_ = cmd.Process.Signal(syscall.SIGHUP)
	time.Sleep(signalEcho)
	if err := errors.Join(os.WriteFile(filepath.Join(dir, "go"), nil, 0o600), cmd.Wait()); err != nil {
		t.Error(err)
	}
}

func TestCheckpointIsLockedUntilItsProcessDies(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	args := solveArgs(wholeBox+"--evals 200 --checkpoint run", "--exec",
		forEachPoint(`[ $n = 30 -a ! -e paused ] && { echo yes >paused; sleep 600; }; `+shellBowl))
	first := startSolve(t, dir, append(args, "--checkpoint-every", "1ns"))
	awaitWords(t, filepath.Join(dir, "paused"), 1)
	startSolve(t, dir, args).outcome().expect(t, exitFailed, "another run is using it")

	first.endWith(t, syscall.SIGKILL)
	// This is what a kill in the middle of a save leaves.
	if err := os.WriteFile(filepath.Join(dir, ".run.ampo-tmp"), []byte("AMPO"), 0o600); err != nil {
		t.Fatal(err)
	}
	if r := decodeJSON[solveReport](t, startSolve(t, dir, args).outcome().expect(t, exitOK)); r.Reason != ampo.BudgetSpent {
		t.Errorf("got %+v", r)
	}
	if entries, err := os.ReadDir(dir); err != nil || len(entries) != 2 {
		t.Errorf("beside run and paused, the folder holds more: %v, %v", entries, err)
	}
}
