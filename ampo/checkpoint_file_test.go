package ampo_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

func mustSucceed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func savingOptions(dir string) ampo.Options {
	return ampo.Options{MaxEvals: 600, Checkpoint: filepath.Join(dir, "run")}
}

func stoppingAt(o ampo.Options, iteration int) ampo.Options {
	o.Observer = func(p *ampo.Progress) bool { return p.Iteration >= iteration }
	return o
}

func expectOnlyTheCheckpoint(t *testing.T, o ampo.Options) {
	t.Helper()
	if entries, err := os.ReadDir(filepath.Dir(o.Checkpoint)); err != nil || len(entries) != 1 {
		t.Errorf("the folder holds %v, %v", entries, err)
	}
}

func expectOtherRun(t *testing.T, err error) {
	t.Helper()
	if !errors.Is(err, ampo.ErrCheckpoint) || !strings.Contains(err.Error(), "another run") {
		t.Errorf("got %v, want an error about another run", err)
	}
}

// expectFinished checks that the checkpoint holds the whole of the run.
func expectFinished(t *testing.T, o ampo.Options) {
	t.Helper()
	o.Observer = nil
	got := solve(t, cube(2, -5, 5, func([]float64) float64 { t.Error("an evaluation was lost"); return 0 }), o)
	o.Checkpoint = ""
	requireSame(t, "saved", got, solve(t, cube(2, -5, 5, ridges), o))
}

func TestARunGoesOnAfterAFailedPeriodicSave(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "share")
	mustSucceed(t, os.Mkdir(dir, 0o700))
	o := savingOptions(dir)
	o.CheckpointEvery = time.Nanosecond
	o.Observer = func(p *ampo.Progress) bool {
		switch p.Iteration {
		case 2:
			return os.Rename(dir, dir+" away") != nil
		case 5:
			return os.Rename(dir+" away", dir) != nil
		}
		return false
	}
	r := solve(t, cube(2, -5, 5, ridges), o)
	if r.Reason == ampo.Stopped {
		t.Skip("this system does not move a folder that is in use")
	}
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], o.Checkpoint) {
		t.Errorf("warnings: %q", r.Warnings)
	}
	expectFinished(t, o)
	expectOnlyTheCheckpoint(t, o)
}

func TestASecondRunOnACheckpointIsRefused(t *testing.T) {
	p, o := cube(2, -5, 5, ridges), savingOptions(t.TempDir())
	first := o
	first.CheckpointEvery = time.Nanosecond
	first.Observer = func(progress *ampo.Progress) bool {
		if progress.Iteration <= 2 { // before and after a save has replaced the file
			r, err := ampo.Minimize(t.Context(), p, stoppingAt(o, 1))
			if expectOtherRun(t, err); r.Evals != 0 {
				t.Errorf("the second run made %d evaluations", r.Evals)
			}
			_, err = ampo.NewAskTell(p, o)
			expectOtherRun(t, err)
		}
		return false
	}
	if r := solve(t, p, first); len(r.Warnings) > 0 {
		t.Error(r.Warnings)
	}
	expectFinished(t, o)
	expectOnlyTheCheckpoint(t, o)
}

func TestRunsThatStartTogetherRepeatNoEvaluation(t *testing.T) {
	o := savingOptions(t.TempDir())
	var calls atomic.Int32
	var runs sync.WaitGroup
	for range 8 {
		runs.Go(func() {
			if _, err := ampo.Minimize(t.Context(), cube(2, -5, 5, func(x []float64) float64 { calls.Add(1); return ridges(x) }), o); err != nil {
				expectOtherRun(t, err)
			}
		})
	}
	if runs.Wait(); int(calls.Load()) != o.MaxEvals {
		t.Errorf("%d evaluations", calls.Load())
	}
	expectOnlyTheCheckpoint(t, o)
}

// tellBatches returns the first error.
func tellBatches(a *ampo.AskTell, batches int) error {
	for ; batches > 0 && !a.Done(); batches-- {
		b, err := a.Ask()
		if err != nil {
			return err
		}
		for i := range b.F {
			b.F[i] = ridges(b.X.Row(i))
		}
		if err := a.Tell(b.F); err != nil {
			return err
		}
	}
	return nil
}

func TestAnAbandonedAskTellGivesWayAndNeverOverwrites(t *testing.T) {
	for name, saves := range map[string]bool{"after Save": true, "without Save": false} {
		t.Run(name, func(t *testing.T) {
			p, o := cube(2, -5, 5, ridges), savingOptions(t.TempDir())
			stale, err := ampo.NewAskTell(p, o)
			mustSucceed(t, errors.Join(err, tellBatches(stale, 2)))
			if saves {
				mustSucceed(t, stale.Save())
			}
			newer, err := ampo.NewAskTell(p, o)
			mustSucceed(t, err)
			expectOtherRun(t, stale.Save())
			mustSucceed(t, errors.Join(tellBatches(newer, 5), newer.Save()))

			saved := readFile(t, o.Checkpoint)
			expectOtherRun(t, stale.Save())
			expectOtherRun(t, tellBatches(stale, o.MaxEvals))
			if r, _ := stale.Result(); r.X == nil || !bytes.Equal(readFile(t, o.Checkpoint), saved) {
				t.Errorf("the stale run lost its best point or changed the file: %+v", r)
			}
			mustSucceed(t, tellBatches(newer, o.MaxEvals))
			expectFinished(t, o)
			expectOnlyTheCheckpoint(t, o)
		})
	}
}

func TestARefusedRunLeavesAnAskTellItsCheckpoint(t *testing.T) {
	p, o := cube(2, -5, 5, ridges), savingOptions(t.TempDir())
	a, err := ampo.NewAskTell(p, o)
	mustSucceed(t, err)
	if _, err := ampo.Minimize(t.Context(), cube(3, -5, 5, ridges), o); !errors.Is(err, ampo.ErrCheckpoint) {
		t.Errorf("another problem: %v", err)
	}
	mustSucceed(t, tellBatches(a, o.MaxEvals))
	expectFinished(t, o)
}

func TestACheckpointThatIsDeletedOrCopiedBackIsSavedAgain(t *testing.T) {
	o := savingOptions(t.TempDir())
	o.CheckpointEvery = time.Nanosecond
	o.Observer = func(p *ampo.Progress) bool {
		saved, err := os.ReadFile(o.Checkpoint)
		if p.Iteration <= 2 {
			err = errors.Join(err, os.Remove(o.Checkpoint))
		}
		if p.Iteration == 2 { // as a program that synchronises folders does
			err = errors.Join(err, os.WriteFile(o.Checkpoint, saved, 0o600))
		}
		return err != nil
	}
	if r := solve(t, cube(2, -5, 5, ridges), o); len(r.Warnings) > 0 {
		t.Error(r.Warnings)
	}
	expectFinished(t, o)
}
