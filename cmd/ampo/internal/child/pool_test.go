//go:build unix

package child

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/soa"
)

// serving is a command that runs body for each point (a, b).
func serving(body string) string { return "while read a b; do " + body + "; done" }

// newBatch holds the points (0, 0), (1, 10), (2, 20) and so on.
func newBatch(rows int, config Config) *ampo.Batch {
	b := &ampo.Batch{
		X: soa.NewMatrix(rows, 2), F: make([]float64, rows),
		Constraints: soa.NewMatrix(rows, config.Constraints), Equalities: soa.NewMatrix(rows, config.Equalities),
	}
	for i := range rows {
		copy(b.X.Row(i), []float64{float64(i), float64(10 * i)})
		b.F[i] = math.NaN()
	}
	return b
}

// evaluate runs one batch through a pool of its own.
func evaluate(ctx context.Context, config Config, rows int) (b *ampo.Batch, notices string, err error) {
	config.Notify = func(message string) { notices += message + "\n" }
	pool := NewPool(config)
	b = newBatch(rows, config)
	err = pool.Evaluate(ctx, b)
	err = errors.Join(err, pool.Close())
	return b, notices, err
}

func expectPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is missing from: %s", phrase, text)
		}
	}
}

func expectSums(t *testing.T, values []float64) {
	t.Helper()
	for i, v := range values {
		if v != float64(11*i) {
			t.Errorf("row %d got %v", i, v)
		}
	}
}

func TestValuesAndConstraintsReachTheirRows(t *testing.T) {
	config := Config{Command: serving(`echo $((a+b)) $a $b -$b`), Workers: 3, Constraints: 2, Equalities: 1}
	b, _, err := evaluate(t.Context(), config, 40)
	if err != nil {
		t.Fatal(err)
	}
	expectSums(t, b.F)
	for i := range b.F {
		if x := b.X.Row(i); !slices.Equal(b.Constraints.Row(i), x) || b.Equalities.Row(i)[0] != -x[1] {
			t.Errorf("row %d: %v and %v", i, b.Constraints.Row(i), b.Equalities.Row(i))
		}
	}
}

func TestOneChildForEachWorkerAcrossConcurrentBatches(t *testing.T) {
	config := Config{Command: serving(`echo $$ $AMPO_WORKER`), Workers: 3, Constraints: 1}
	pool := NewPool(config)
	defer pool.Close()
	batches := make([]*ampo.Batch, 5)
	var calls sync.WaitGroup
	for i := range batches {
		batches[i] = newBatch(20, config)
		calls.Go(func() {
			if err := pool.Evaluate(t.Context(), batches[i]); err != nil {
				t.Error(err)
			}
		})
	}
	calls.Wait()
	pairs := map[[2]float64]bool{}
	for _, b := range batches {
		for i, pid := range b.F {
			pairs[[2]float64{pid, b.Constraints.Row(i)[0]}] = true
		}
	}
	if len(pairs) != 3 {
		t.Errorf("pids and worker numbers: %v", pairs)
	}
}

func TestFaultsNameTheirCause(t *testing.T) {
	const short = 500 * time.Millisecond
	for name, c := range map[string]struct {
		command string
		timeout time.Duration
		phrases []string
	}{
		"crash":           {serving(`echo boom >&2; exit 3`), 0, []string{"status 3", "boom", "after 3 tries", "x = [0 0]"}},
		"signal":          {serving(`kill -KILL $$`), 0, []string{"signal: killed"}},
		"silent exit":     {`true`, 0, []string{"status 0 without replying"}},
		"half a reply":    {serving(`printf 12; exit 5`), 0, []string{"status 5 without replying at x = [0 0]"}},
		"not found":       {`./no-such-program`, 0, []string{"status 127 (not found)", "no-such-program"}},
		"hang":            {`echo stuck >&2; sleep 60`, short, []string{"timed out", "500ms", "flush"}},
		"rubbish":         {serving(`echo why >&2; echo hello`), 0, []string{`"hello" is not a number`, "why"}},
		"empty reply":     {serving(`echo`), 0, []string{"0 numbers, expected 1"}},
		"too many values": {serving(`echo 1 2`), 0, []string{"2 numbers, expected 1"}},
		"two lines":       {serving(`echo 1; echo 2`), 0, []string{"extra line"}},
		"numeric banner":  {`echo 42; ` + serving(`echo 1`), 0, []string{"extra line"}},
		"endless line":    {`cat /dev/zero`, 0, []string{"more than 16 MiB"}},
		"no newline":      {serving(`printf 1`), short, []string{"newline"}},
		"never flushes":   {`cut -d' ' -f1 | cat`, short, []string{"flush"}},
		"endless stderr":  {`yes noise | head -c 3000000 >&2; echo last >&2; exit 1`, 0, []string{"last"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, _, err := evaluate(t.Context(), Config{Command: c.command, Timeout: c.timeout, Restarts: 2}, 5)
			if err == nil || len(err.Error()) > 3*tailBytes {
				t.Fatalf("got %v", err)
			}
			expectPhrases(t, err.Error(), c.phrases...)
		})
	}
}

func TestClosedOutputIsAFault(t *testing.T) {
	t.Parallel()
	_, _, err := evaluate(t.Context(), Config{Command: `exec >&-; sleep 60`}, 1)
	expectPhrases(t, fmt.Sprint(err), "closed its output")
}

func TestCommandThatNeverReadsALongLineTimesOut(t *testing.T) {
	t.Parallel()
	pool := NewPool(Config{Command: `sleep 60`, Timeout: 100 * time.Millisecond})
	defer pool.Close()
	err := pool.Evaluate(t.Context(), &ampo.Batch{X: soa.NewMatrix(1, 200_000), F: []float64{0}})
	expectPhrases(t, fmt.Sprint(err), "timed out")
}

func TestMissingFlushIsFoundWithoutATimeLimit(t *testing.T) {
	if _, err := os.ReadFile("/proc/self/syscall"); err != nil {
		t.Skip("needs Linux's /proc/PID/syscall")
	}
	t.Parallel()
	_, _, err := evaluate(t.Context(), Config{Command: `cut -d' ' -f1`, Timeout: time.Minute}, 1)
	if text := fmt.Sprint(err); strings.Contains(text, "timed out") || !strings.Contains(text, "flush") {
		t.Error(text)
	}
}

func TestSlowReplyIsNotMistakenForAMissingFlush(t *testing.T) {
	t.Parallel()
	b, _, err := evaluate(t.Context(), Config{Command: `cat | ` + serving(`sleep 1.5; echo 7`) + ` | cat`}, 1)
	if err != nil || b.F[0] != 7 {
		t.Errorf("%v, %v", b.F, err)
	}
}

func TestRestartsGetPastPassingFaults(t *testing.T) {
	for name, c := range map[string]struct{ command, notice string }{
		"crash": {`n=0; ` + serving(`[ $((n+=1)) = 3 ] && exit 9; echo $((a+b))`), "crash or hang: 5"},
		"hang":  {`n=0; ` + serving(`[ $((n+=1)) = 8 ] && sleep 60; echo $((a+b))`), "timed out"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b, notices, err := evaluate(t.Context(), Config{Command: c.command, Restarts: 1, Timeout: 2 * time.Second}, 12)
			if err != nil {
				t.Fatal(err)
			}
			expectSums(t, b.F)
			expectPhrases(t, notices, c.notice, "restarting")
		})
	}
}

func TestHarmlessHabitsAreAccepted(t *testing.T) {
	for name, command := range map[string]string{
		"serves one point": `read a b; printf $((a+b))`,
		"says goodbye":     serving(`echo $((a+b))`) + `; echo done`,
		"carriage returns": serving(`printf ' %s\r\n' $((a+b))`),
		"ignores the end":  serving(`echo $((a+b))`) + `; sleep 60`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b, notices, err := evaluate(t.Context(), Config{Command: command}, 4)
			if err != nil || notices != "" {
				t.Fatal(err, notices)
			}
			expectSums(t, b.F)
		})
	}
}

func TestRowsInFlightFinishWhenAnotherFails(t *testing.T) {
	t.Parallel()
	config := Config{Command: serving(`[ $a = 1 ] && exit 1; sleep 0.5; echo $((a+b))`), Workers: 2}
	b, _, err := evaluate(t.Context(), config, 100)
	if err == nil || b.F[0] != 0 || !math.IsNaN(b.F[99]) {
		t.Errorf("%v, %v", b.F, err)
	}
}

func TestCancellingEndsEveryDescendant(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "pids")
	starts := []string{`sleep 60 &`, `(trap '' TERM; exec sleep 60) &`}
	if runtime.GOOS == "linux" {
		starts = append(starts, `setsid sleep 60 &`, `(trap '' TERM; exec setsid sleep 60) &`)
	}
	command := `pids=$$; ` + strings.Join(starts, ` pids="$pids $!"; `) + ` echo $pids $! >'` + file + `'; wait`
	ctx, cancel := context.WithCancel(t.Context())
	var pids []string
	go func() {
		for len(pids) == 0 {
			time.Sleep(50 * time.Millisecond)
			text, _ := os.ReadFile(file)
			pids = strings.Fields(string(text))
		}
		cancel()
	}()
	if _, _, err := evaluate(ctx, Config{Command: command}, 1); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if len(pids) != len(starts)+1 {
		t.Fatal(pids)
	}
	for _, text := range pids {
		pid, _ := strconv.Atoi(text)
		for deadline := time.Now().Add(5 * time.Second); syscall.Kill(pid, 0) == nil; time.Sleep(10 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("process %d of %v is still there", pid, pids)
			}
		}
	}
}

func BenchmarkRoundTrip(b *testing.B) {
	config := Config{Command: "cat", Constraints: 1, Timeout: time.Minute}
	pool := NewPool(config)
	defer pool.Close()
	batch := newBatch(1, config)
	for b.Loop() {
		if err := pool.Evaluate(b.Context(), batch); err != nil {
			b.Fatal(err)
		}
	}
}
