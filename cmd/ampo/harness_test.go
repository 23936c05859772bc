package main

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// asCommand makes the test binary behave as the ampo command.
const asCommand = "AMPO_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Unsetenv("AMPO_CEC_DATA")
	os.Exit(m.Run())
}

// outcome is what a run of the command left behind.
type outcome struct {
	status         int
	stdout, stderr string
}

// runAmpo runs the command inside the test's process.
func runAmpo(t *testing.T, args ...string) outcome {
	t.Helper()
	return runAmpoWith(t.Context(), "", args...)
}

// runAmpoWith is runAmpo with input, and a context that stands for the signals.
func runAmpoWith(ctx context.Context, stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := run(ctx, args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// ampoProcess prepares the command as a process of its own, killed when the test ends.
func ampoProcess(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asCommand+"=1")
	return cmd
}

// expect checks the exit status, and that stderr holds each of the phrases.
func (o outcome) expect(t *testing.T, status int, phrases ...string) outcome {
	t.Helper()
	if o.status != status {
		t.Fatalf("exit status %d, want %d\nstdout: %s\nstderr: %s", o.status, status, o.stdout, o.stderr)
	}
	for _, phrase := range phrases {
		if !strings.Contains(o.stderr, phrase) {
			t.Errorf("stderr lacks %q:\n%s", phrase, o.stderr)
		}
	}
	return o
}

// decodeJSON reads stdout, which must be one JSON value and nothing else.
func decodeJSON[T any](t *testing.T, o outcome) T {
	t.Helper()
	var value T
	if err := json.Unmarshal([]byte(o.stdout), &value); err != nil {
		t.Fatalf("%v\nstdout: %s\nstderr: %s", err, o.stdout, o.stderr)
	}
	return value
}
