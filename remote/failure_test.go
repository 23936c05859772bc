package remote

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/natstest"
)

// crashing is a sphere that crashes on one evaluation in seven, and times out on one in eleven of the rest.
func crashing(calls *atomic.Int32) ampo.Problem {
	p := box(2)
	p.Batch = func(_ context.Context, b *ampo.Batch) error {
		for i := range b.F {
			calls.Add(1)
			var cause error
			switch eval := b.First + i; {
			case eval%7 == 6:
				cause = errors.New("mesh did not converge")
			case eval%11 == 10:
				cause = fmt.Errorf("the solver hangs: %w", os.ErrDeadlineExceeded)
			default:
				b.F[i] = sphere(b.X.Row(i))
				continue
			}
			if err := b.Fail(i, cause); err != nil {
				return err
			}
		}
		return nil
	}
	return p
}

// solveWithHistory sums up a run and its history, apart from the times.
func solveWithHistory(t *testing.T, p ampo.Problem, options ampo.Options) (string, []ampo.Evaluation) {
	t.Helper()
	options.History = filepath.Join(t.TempDir(), "history.csv")
	result, err := ampo.Minimize(t.Context(), p, options)
	must(t, err)
	rows, err := ampo.ReadHistory(options.History)
	must(t, err)
	text := fmt.Sprint(summary(result), ", failures ", result.Failures)
	for _, row := range rows {
		text += fmt.Sprint("\n", row.Number, row.X, row.F, row.Status)
	}
	return text, rows
}

func TestSkippedFailuresGiveTheRunOfALocalObjective(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	var calls atomic.Int32
	startWorker(t, url, crashing(&calls), WorkerOptions{Lease: time.Hour})
	o, _ := newObjective(t, url, box(2), Options{})
	options := ampo.Options{MaxEvals: 120, SkipFailures: true}
	got, rows := solveWithHistory(t, o.Problem(), options)
	if calls.Load() != 120 {
		t.Errorf("%d calls for 120 evaluations", calls.Load())
	}
	if want, _ := solveWithHistory(t, crashing(&calls), options); got != want || rows[6].Status != "failed" || rows[10].Status != "timeout" {
		t.Errorf("distributed: %s\nlocal: %s", got, want)
	}
}

func TestRunInWhichEverythingFailsEndsWithTheProgramsMessage(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	startWorker(t, url, doubling(func(context.Context, int) error { return errors.New("out of licences") }), WorkerOptions{})
	o, _ := newObjective(t, url, box(2), Options{})
	result, err := ampo.Minimize(t.Context(), o.Problem(), ampo.Options{SkipFailures: true})
	if expectError(t, err, "out of licences"); !errors.Is(err, ampo.ErrNoValue) || result.Failures != result.Evals || result.Evals > 1000 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestFailureThatEndsARunSaysWhetherItWasATimeout(t *testing.T) {
	for _, timedOut := range []bool{false, true} {
		l, c, _ := openLedger(t, 1, 1)
		failed := report(kindFailed, 1, 11)
		if timedOut {
			failed.setTimedOut()
		}
		l.record(report(kindClaim, 1, 11))
		l.record(failed)
		if err, ok := errors.AsType[timeoutError](c.err); !ok || err.Timeout() != timedOut {
			t.Errorf("timed out %v: %v", timedOut, c.err)
		}
	}
}

// withSkippingLedger gives test a ledger that holds the first batch, of eight points, of a run that skips failures.
func withSkippingLedger(t *testing.T, tries int, test func(l *ledger, c *call)) {
	p := box(2)
	p.Batch = func(_ context.Context, b *ampo.Batch) error {
		l := newLedger(tries, newNotices(t.Logf), message{shape: shape{dim: 2}})
		c, err := l.open(b, func(uint64, int) []byte { return nil })
		test(l, c)
		return err
	}
	options := ampo.Options{MaxEvals: 8, SkipFailures: true}
	for i := range options.MaxEvals {
		options.Start = append(options.Start, []float64{float64(i), 0})
	}
	if _, err := ampo.Minimize(t.Context(), p, options); err != nil && !errors.Is(err, ampo.ErrNoValue) {
		t.Error(err)
	}
}

func TestBrokenWorkerDoesNotTurnPointsIntoNaN(t *testing.T) {
	withSkippingLedger(t, 5, func(l *ledger, _ *call) {
		var attempt uint64
		expect := func(worker string, ticket uint64, outcome, want kind) {
			attempt++
			claim, end := report(kindClaim, ticket, attempt), report(outcome, ticket, attempt, 1)
			claim.worker, end.worker = worker, worker
			expectVerdict(t, l, claim, kindProceed)
			if got := l.record(end); got != want {
				t.Errorf("point %d on %s: verdict %d, want %d", ticket, worker, got, want)
			}
		}
		const triedAgain, complete = kindProceed, kindDrop
		expect("broken", 1, kindFailed, triedAgain)
		expect("healthy", 1, kindValue, complete)
		expect("broken", 2, kindFailed, triedAgain)
		expect("broken", 2, kindFailed, triedAgain)
		expect("healthy", 2, kindFailed, complete)

		// A worker that breaks later loses its trust.
		expect("fragile", 3, kindValue, complete)
		for ticket := range uint64(proven) {
			expect("fragile", 4+ticket, kindFailed, complete)
		}
		expect("fragile", 8, kindFailed, triedAgain)
	})
}

func TestPointThatKillsItsWorkersIsSkippedAfterItsTries(t *testing.T) {
	withSkippingLedger(t, 2, func(l *ledger, c *call) {
		for attempt, want := range []kind{kindProceed, kindProceed, kindDrop} {
			expectVerdict(t, l, report(kindClaim, 1, uint64(1+attempt)), want)
			c.points[0].heard = time.Now().Add(-time.Hour)
		}
		if c.err != nil || c.left != 7 {
			t.Errorf("%d points left, %v", c.left, c.err)
		}
	})
}

func TestSecondsAreTheWorkersOwn(t *testing.T) {
	t.Parallel()
	const cost = 20 * time.Millisecond
	url := natstest.Start(t, natstest.Config{}).URL()
	startWorker(t, url, doubling(func(context.Context, int) error { time.Sleep(cost); return nil }), WorkerOptions{Lease: time.Hour})
	o, _ := newObjective(t, url, box(2), Options{})
	b, start := newBatch(5, o.shape), time.Now()
	b.Seconds = make([]float64, 5)
	must(t, o.Problem().Batch(t.Context(), b))
	// One worker takes the points in turn, so time on the queue would add up to more than the whole.
	left := time.Since(start).Seconds()
	for _, seconds := range b.Seconds {
		if left -= seconds; seconds < cost.Seconds() || left < 0 {
			t.Fatalf("%v in a batch of %v", b.Seconds, time.Since(start))
		}
	}
}

func TestSecondsOfAWorkerThatSendsNoneCountFromItsClaim(t *testing.T) {
	l, c, _ := openLedger(t, 1, 1)
	c.batch.Seconds = make([]float64, 1)
	l.record(report(kindClaim, 1, 11))
	c.points[0].began = time.Now().Add(-time.Hour)
	l.record(report(kindValue, 1, 11, 0))
	if seconds := c.batch.Seconds[0]; seconds < 3600 || seconds > 7200 {
		t.Errorf("%v seconds", seconds)
	}
}
