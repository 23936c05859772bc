//go:build unix && !aix && !solaris

package ampo_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

func TestASaveGoesThroughLinksToAFileThatIsNotThereYet(t *testing.T) {
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	mustSucceed(t, errors.Join(
		os.MkdirAll(in("scratch/jobs"), 0o700), os.Symlink("scratch/jobs", in("jobs")),
		os.Symlink(in("jobs/latest"), in("run")), os.Symlink("../kept", in("jobs/latest")),
	))
	o := savingOptions(dir)
	solve(t, cube(2, -5, 5, ridges), o)
	for _, link := range []string{"run", "jobs/latest"} {
		if _, err := os.Readlink(in(link)); err != nil {
			t.Error(err)
		}
	}
	o.Checkpoint = in("scratch/kept")
	expectFinished(t, o)
}

func TestACheckpointThatIsNoFileIsRefused(t *testing.T) {
	for name, create := range map[string]func(path string) error{
		"loop of links": func(path string) error { return os.Symlink(path, path) },
		"folder":        func(path string) error { return os.Mkdir(path, 0o700) },
		"pipe":          func(path string) error { return syscall.Mkfifo(path, 0o600) },
	} {
		o := savingOptions(t.TempDir())
		mustSucceed(t, create(o.Checkpoint))
		if _, err := ampo.Minimize(t.Context(), cube(2, -5, 5, ridges), o); !errors.Is(err, ampo.ErrCheckpoint) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestASaveKeepsTheFilesMode(t *testing.T) {
	o := savingOptions(t.TempDir())
	solve(t, cube(2, -5, 5, ridges), stoppingAt(o, 1))
	for i, mode := range []fs.FileMode{0o664, 0o640, 0o444} {
		mustSucceed(t, os.Chmod(o.Checkpoint, mode))
		solve(t, cube(2, -5, 5, ridges), stoppingAt(o, 2+i))
		info, err := os.Stat(o.Checkpoint)
		if mustSucceed(t, err); info.Mode() != mode {
			t.Errorf("mode %v became %v", mode, info.Mode())
		}
	}
}

// The lock is taken here as another process would take it.
func TestAnAskTellUnlocksItsCheckpointFromSaveUntilItGoesOn(t *testing.T) {
	o := savingOptions(t.TempDir())
	expectLocked := func(when string, want bool) {
		f, err := os.Open(o.Checkpoint)
		mustSucceed(t, err)
		defer f.Close()
		if err := syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); (err != nil) != want {
			t.Errorf("%s, locking gives %v", when, err)
		}
		_ = syscall.Flock(int(f.Fd()), syscall.LOCK_UN)
	}
	a, err := ampo.NewAskTell(cube(2, -5, 5, ridges), o)
	mustSucceed(t, err)
	expectLocked("at the start", true)
	mustSucceed(t, a.Save())
	expectLocked("after Save", false)
	mustSucceed(t, tellBatches(a, 1))
	expectLocked("after Tell", true)
	mustSucceed(t, tellBatches(a, o.MaxEvals))
	expectLocked("at the end", false)
}
