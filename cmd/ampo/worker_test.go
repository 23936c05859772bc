package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ampo-go/ampo/internal/natstest"
)

// serveAmpo runs 'ampo worker' until stop, which returns what it left behind.
func serveAmpo(t *testing.T, args ...string) (stop func() outcome) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan outcome, 1)
	go func() { done <- runAmpoWith(ctx, "", append([]string{"worker"}, args...)...) }()
	stop = sync.OnceValue(func() outcome { cancel(); return <-done })
	t.Cleanup(func() {
		if left := stop(); t.Failed() {
			t.Logf("worker: %s", left.stderr)
		}
	})
	return stop
}

// resultBits is the part of solve's JSON that the seed fixes.
func resultBits(t *testing.T, o outcome) string {
	t.Helper()
	r := decodeJSON[solveReport](t, o.expect(t, exitOK))
	return fmt.Sprint(r.F, r.X, r.Violation, r.Evals, r.Iterations, r.Reason)
}

func TestWorkersGiveTheLocalResult(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	for name, c := range map[string]struct{ objective, box []string }{
		"noisy function":    {[]string{"--func", "F15"}, []string{"--bounds=-2:2", "--dim", "5"}},
		"generated CEC":     {[]string{"--func", "cec5", "--translate"}, []string{"--bounds=-400:400", "--dim", "10"}},
		"formula":           {[]string{"--expr", "sqrt(x1) + x2", "--constraint", "x1 + x2 <= 2"}, []string{"--bounds=-5:5,0:7", "--integer", "2", "--maximize"}},
		"program's replies": {[]string{"--exec", `while read a b; do echo "$a $b"; done`, "--reply-constraints", "1"}, []string{"--bounds=-1:1", "--dim", "2"}},
	} {
		t.Run(name, func(t *testing.T) {
			if runtime.GOOS == "windows" && c.objective[0] == "--exec" {
				t.Skip("the program is a POSIX shell loop")
			}
			queue := []string{"--nats", url, "--queue", name}
			stop := serveAmpo(t, slices.Concat(queue, c.objective, []string{"--workers", "3"})...)
			for _, mode := range []string{"adaptive", "paper"} {
				solve := slices.Concat([]string{"solve", "--json", "--seed", "11", "--evals", "120", "--min-batch", "12", "--mode", mode}, c.box)
				got, want := resultBits(t, runAmpo(t, slices.Concat(solve, queue)...)), resultBits(t, runAmpo(t, slices.Concat(solve, c.objective)...))
				if got != want {
					t.Errorf("%s: distributed %s, local %s", mode, got, want)
				}
			}
			stop().expect(t, exitOK, "serves queue")
		})
	}
}

func TestWorkerFaultsReachTheSolver(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	for _, c := range []struct{ objective, phrases []string }{
		{[]string{"--exec", "echo no licence >&2 && exit 3"}, []string{"try 1 of 1", "no licence"}},
		{[]string{"--expr", "x1", "--constraint", "x[int(x1) + 50] <= 0"}, []string{"a formula failed"}},
		{[]string{"--expr", "x1 + x3"}, []string{"cannot serve", "x3"}},
		{[]string{"--func", "sphere", "--dim", "3"}, []string{"cannot serve", "--dim 3", "dimension 2"}},
	} {
		queue := []string{"--nats", url, "--queue", c.objective[1]}
		serveAmpo(t, slices.Concat(queue, c.objective)...)
		solved := runAmpo(t, append([]string{"solve", "--bounds=0:1", "--dim", "2", "--tries", "1"}, queue...)...)
		if solved.expect(t, exitFailed, c.phrases...); strings.Contains(solved.stderr, "goroutine") {
			t.Errorf("a stack is shown: %s", solved.stderr)
		}
	}
}

func TestWorkerUsage(t *testing.T) {
	url := natstest.Start(t, natstest.Config{}).URL()
	runAmpo(t, "worker", "--func", "sphere").expect(t, exitUsage, "--nats URL")
	for phrase, args := range map[string][]string{
		"give one of":  {},
		"nosuch":       {"--func", "nosuch"},
		"--expr":       {"--expr", "x1 +"},
		"--constraint": {"--func", "sphere", "--constraint", "x1 <"},
		"x3":           {"--expr", "x3", "--dim", "2"},
		"--workers":    {"--func", "sphere", "--workers", "0"},
		"--lease":      {"--func", "sphere", "--lease", "0"},
		"100ms":        {"--func", "sphere", "--lease", "1ms"},
	} {
		runAmpo(t, append([]string{"worker", "--nats", url}, args...)...).expect(t, exitUsage, phrase)
	}
}

func TestKilledSolveResumesThroughTheQueue(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	checkpoint := filepath.Join(t.TempDir(), "run.ckpt")
	solve := []string{"solve", "--json", "--bounds=-1:1", "--dim", "4", "--evals", "1000", "--min-batch", "20"}
	distributed := slices.Concat(solve, []string{"--nats", url, "--checkpoint", checkpoint, "--checkpoint-every", "1ms"})
	serveAmpo(t, "--nats", url, "--func", "F15", "--workers", "2", "--lease", "1s")

	victim := ampoProcess(t, distributed...)
	if err := victim.Start(); err != nil {
		t.Fatal(err)
	}
	natstest.Eventually(t, "there is a checkpoint", func() bool { _, err := os.Stat(checkpoint); return err == nil })
	_ = victim.Process.Kill()
	_ = victim.Wait()
	if got, want := resultBits(t, runAmpo(t, distributed...)), resultBits(t, runAmpo(t, append(solve, "--func", "F15")...)); got != want {
		t.Errorf("resumed %s, local %s", got, want)
	}
}
