package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/natstest"
	"github.com/ampo-go/ampo/soa"
)

const testLease = time.Second

type logBook struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *logBook) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *logBook) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

func (l *logBook) printf(format string, args ...any) { fmt.Fprintf(l, format+"\n", args...) }
func (l *logBook) has(phrase string) bool            { return strings.Contains(l.String(), phrase) }

func (l *logBook) await(t testing.TB, phrase string) {
	t.Helper()
	natstest.Eventually(t, "the log says "+phrase, func() bool { return l.has(phrase) })
}

func newLogBook(t testing.TB, owner string) *logBook {
	log := &logBook{}
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("%s:\n%s", owner, log)
		}
	})
	return log
}

// startWorker serves on a connection of its own, until stop or the end of the test.
func startWorker(t testing.TB, url string, problem ampo.Problem, options WorkerOptions) (stop func()) {
	t.Helper()
	conn, log := natstest.Connect(t, url), newLogBook(t, "worker")
	options.Logf, options.Lease = log.printf, cmp.Or(options.Lease, testLease)
	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() {
		if err := Serve(ctx, conn, problem, options); err != nil {
			t.Errorf("Serve: %v", err)
		}
	})
	stop = func() { cancel(); serving.Wait() }
	t.Cleanup(stop)
	log.await(t, "serves queue")
	return stop
}

func newObjective(t testing.TB, url string, problem ampo.Problem, options Options) (*Objective, *logBook) {
	t.Helper()
	log := newLogBook(t, "solver")
	options.Logf = log.printf
	o, err := NewObjective(t.Context(), natstest.Connect(t, url), problem, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = o.Close() })
	return o, log
}

func box(dim int) ampo.Problem {
	return ampo.Problem{Lower: slices.Repeat([]float64{-1000}, dim), Upper: slices.Repeat([]float64{1000}, dim)}
}

// newBatch puts its number in the first coordinate of each row.
func newBatch(rows int, s shape) *ampo.Batch {
	b := &ampo.Batch{
		X: soa.NewMatrix(rows, s.dim), F: slices.Repeat([]float64{math.NaN()}, rows),
		Constraints: soa.NewMatrix(rows, s.constraints), Equalities: soa.NewMatrix(rows, s.equalities),
	}
	for i := range rows {
		b.X.Row(i)[0] = float64(i)
	}
	return b
}

// doubling gives twice the first coordinate, once before has returned nil.
func doubling(before func(ctx context.Context, eval int) error) ampo.Problem {
	return ampo.Problem{Batch: func(ctx context.Context, b *ampo.Batch) error {
		b.F[0] = 2 * b.X.Row(0)[0]
		if before == nil {
			return nil
		}
		return before(ctx, b.First)
	}}
}

// startBatch has doubling workers evaluate rows points. The function that it returns awaits them.
func startBatch(ctx context.Context, o *Objective, rows int) (await func() error) {
	done := make(chan error, 1)
	go func() {
		ctx, cancel := context.WithTimeout(ctx, natstest.Patience)
		defer cancel()
		b := newBatch(rows, o.shape)
		err := o.Problem().Batch(ctx, b)
		for i, f := range b.F {
			if err == nil && f != float64(2*i) {
				err = fmt.Errorf("row %d has the value %v", i, f)
			}
		}
		done <- err
	}()
	return func() error { return <-done }
}

// gate holds evaluations until it is opened.
type gate struct {
	mu               sync.Mutex
	entered, aborted int
	opened           chan struct{}
}

func newGate() *gate { return &gate{opened: make(chan struct{})} }

func (g *gate) pass(ctx context.Context, _ int) error {
	g.mu.Lock()
	g.entered++
	g.mu.Unlock()
	select {
	case <-g.opened:
		return nil
	case <-ctx.Done():
		g.mu.Lock()
		defer g.mu.Unlock()
		g.aborted++
		return ctx.Err()
	}
}

func (g *gate) counts() (entered, aborted int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.entered, g.aborted
}

func (g *gate) await(t testing.TB, entered, aborted int) {
	t.Helper()
	natstest.Eventually(t, fmt.Sprintf("%d evaluations have started and %d were cancelled", entered, aborted), func() bool {
		e, a := g.counts()
		return e >= entered && a >= aborted
	})
}

// streamOf returns nil if the objective's queue has no stream.
func streamOf(t testing.TB, o *Objective) jetstream.Stream {
	t.Helper()
	stream, err := o.queue.js.Stream(t.Context(), o.queue.streamName())
	if err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
		t.Fatal(err)
	}
	return stream
}

func awaitQueued(t testing.TB, o *Objective, points uint64) {
	t.Helper()
	natstest.Eventually(t, fmt.Sprintf("the queue holds %d points", points), func() bool {
		stream := streamOf(t, o)
		return stream != nil && stream.CachedInfo().State.Msgs == points
	})
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expectError(t testing.TB, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("error %v, want one with %q", err, phrase)
		}
	}
}
