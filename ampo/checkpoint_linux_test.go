package ampo_test

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

const inNamespace = "AMPO_TEST_IN_NAMESPACE"

// onSmallDisk runs the test again in a process with mounts of its own, and gives it a disk of 1 MB there.
func onSmallDisk(t *testing.T, test func(dir string)) {
	if os.Getenv(inNamespace) != "" {
		dir := t.TempDir()
		if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=1m"); err != nil {
			t.Skip("cannot mount a disk:", err)
		}
		defer func() { _ = syscall.Unmount(dir, syscall.MNT_DETACH) }()
		test(dir)
		return
	}
	self, err := os.Executable()
	mustSucceed(t, err)
	cmd := exec.CommandContext(t.Context(), self, "-test.v", "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), inNamespace+"=1")
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil || bytes.Contains(output, []byte("--- SKIP")) {
		t.Skipf("this system gives a test no disk of its own: %v\n%s", err, output)
	} else if err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

// fill leaves no room on the disk until the file that it returns is removed.
func fill(t *testing.T, dir string) (filler string) {
	filler = filepath.Join(dir, "filler")
	if err := os.WriteFile(filler, make([]byte, 2<<20), 0o600); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("filling the disk: %v", err)
	}
	return filler
}

func TestADiskThatIsFullForAWhileLosesNothing(t *testing.T) {
	onSmallDisk(t, func(dir string) {
		o, filler := savingOptions(dir), ""
		o.CheckpointEvery = time.Nanosecond
		o.Observer = func(p *ampo.Progress) bool {
			if p.Iteration == 2 {
				filler = fill(t, dir)
			}
			return p.Evals == o.MaxEvals && os.Remove(filler) != nil
		}
		if r := solve(t, cube(2, -5, 5, ridges), o); len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "no space") {
			t.Errorf("warnings: %q", r.Warnings)
		}
		expectFinished(t, o)
		expectOnlyTheCheckpoint(t, o)
	})
}

func TestADiskThatStaysFullKeepsTheResultAndTheLastSave(t *testing.T) {
	onSmallDisk(t, func(dir string) {
		p, o, filler := cube(2, -5, 5, ridges), savingOptions(dir), ""
		o.CheckpointEvery = time.Nanosecond
		o.Observer = func(p *ampo.Progress) bool {
			if p.Iteration == 3 {
				filler = fill(t, dir)
			}
			return false
		}
		whole, err := ampo.Minimize(t.Context(), p, o)
		if !errors.Is(err, syscall.ENOSPC) || whole.Evals != o.MaxEvals || whole.X == nil {
			t.Errorf("got %+v, %v", whole, err)
		}
		o.Observer = nil
		if r, err := ampo.Minimize(t.Context(), p, o); !errors.Is(err, syscall.ENOSPC) || r.Iterations != 2 {
			t.Errorf("resuming on the full disk: %+v, %v", r, err)
		}
		mustSucceed(t, os.Remove(filler))
		expectOnlyTheCheckpoint(t, o)
		if r := solve(t, p, o); r.F != whole.F {
			t.Errorf("resumed to %v, want %v", r.F, whole.F)
		}
	})
}

// Permissions would not stop root.
func TestResumingInAReadOnlyFolderFailsBeforeAnyWork(t *testing.T) {
	onSmallDisk(t, func(dir string) {
		o := savingOptions(dir)
		saved := solve(t, cube(2, -5, 5, ridges), stoppingAt(o, 3))
		mustSucceed(t, syscall.Mount("", dir, "", syscall.MS_REMOUNT|syscall.MS_RDONLY, ""))
		r, err := ampo.Minimize(t.Context(), cube(2, -5, 5, ridges), o)
		if !errors.Is(err, syscall.EROFS) || r.Evals != saved.Evals || r.F != saved.F {
			t.Errorf("got %+v, %v after %+v", r, err, saved)
		}
	})
}

func TestAHistoryOnAFullDiskEndsTheRunWithItsBestPoint(t *testing.T) {
	onSmallDisk(t, func(dir string) {
		for _, inFlight := range []int{0, 8} {
			o := ampo.Options{MaxEvals: 100_000, InFlight: inFlight, History: filepath.Join(dir, "run.csv")}
			r, err := ampo.Minimize(t.Context(), cube(3, -5, 5, ridges), o)
			if !errors.Is(err, syscall.ENOSPC) || errors.As(err, new(*ampo.PanicError)) || r.F != ridges(r.X) || r.Evals == o.MaxEvals {
				t.Errorf("%d in flight: got %+v, %v", inFlight, r, err)
			}
			mustSucceed(t, os.Remove(o.History))
		}
	})
}
