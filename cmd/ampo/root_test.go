package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
)

// runFailing runs a subcommand named "try" that returns err.
func runFailing(t *testing.T, err error, args ...string) outcome {
	root := newRootCommand(&cobra.Command{
		Use:  "try",
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return err },
	})
	var stdout, stderr strings.Builder
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	status := execute(t.Context(), root, args)
	return outcome{status, stdout.String(), stderr.String()}
}

func TestExitStatus(t *testing.T) {
	runFailing(t, nil, "try").expect(t, exitOK)
	runFailing(t, errors.New("disk full"), "try").expect(t, exitFailed, "ampo: disk full")
	runFailing(t, usagef("too small"), "try").expect(t, exitUsage, "too small")
	runFailing(t, fmt.Errorf("bounds: %w", ampo.ErrInvalid), "try").expect(t, exitUsage, "bounds")
	runFailing(t, nil, "try", "--nope").expect(t, exitUsage, "--nope", "ampo try --help")
	runFailing(t, nil, "try", "extra").expect(t, exitUsage, "extra")
	runFailing(t, nil, "nope").expect(t, exitUsage, "unknown command")
}

func TestInterruptHidesNoOtherError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	root := newRootCommand(&cobra.Command{
		Use:  "try",
		RunE: func(*cobra.Command, []string) error { return errors.Join(ctx.Err(), errors.New("disk full")) },
	})
	var stderr strings.Builder
	root.SetErr(&stderr)
	status := execute(ctx, root, []string{"try"})
	outcome{status: status, stderr: stderr.String()}.expect(t, exitFailed, "ampo: interrupted", "disk full")
}

func TestVersionNamesTheBackend(t *testing.T) {
	if out := runAmpo(t, "--version").expect(t, exitOK).stdout; !strings.Contains(out, "back end "+backendName()) {
		t.Error(out)
	}
}

func TestVersionFromARealProcess(t *testing.T) {
	cmd := ampoProcess(t, "--version")
	cmd.Env = append(cmd.Env, "AMPO_BACKEND=go")
	if out, err := cmd.Output(); err != nil || !strings.Contains(string(out), "back end go") {
		t.Errorf("%s, %v", out, err)
	}
}

func TestCPUProfile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cpu.prof")
	runFailing(t, errors.New("late"), "try", "--cpuprofile", path).expect(t, exitFailed)
	if info, err := os.Stat(path); err != nil || info.Size() == 0 {
		t.Errorf("no profile after a failed run: %v", err)
	}
	runFailing(t, nil, "try", "--cpuprofile", filepath.Join(path, "below")).expect(t, exitUsage, "--cpuprofile")
}

func TestJSONHoldsEveryFloat(t *testing.T) {
	values := []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), 5e-324, 0.1, math.MaxFloat64}
	var text strings.Builder
	if err := writeJSON(&text, jsonFloats(values)); err != nil {
		t.Fatal(err)
	}
	back := decodeJSON[[]jsonFloat](t, outcome{stdout: text.String()})
	if got, want := fmt.Sprint(back), fmt.Sprint(values); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
