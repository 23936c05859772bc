package remote

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/natstest"
)

func TestValuesTravelBitExact(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		url := natstest.Start(t, config).URL()
		pick := func(i int) []func([]float64) float64 {
			return []func([]float64) float64{func(x []float64) float64 { defer clear(x); return x[i] }}
		}
		startWorker(t, url, ampo.Problem{
			Batch: func(_ context.Context, b *ampo.Batch) error {
				b.F[0], b.Constraints.Row(0)[0] = b.X.Row(0)[0], float64(b.First)
				clear(b.X.Row(0))
				return nil
			},
			BatchConstraints: 1, BatchEqualities: 1, Constraints: pick(1), Equalities: pick(0),
		}, WorkerOptions{Workers: 3})
		o, _ := newObjective(t, url, box(2), Options{})
		p := o.Problem()
		if p.BatchConstraints != 2 || p.BatchEqualities != 2 {
			t.Fatalf("%d constraints and %d equalities", p.BatchConstraints, p.BatchEqualities)
		}
		b := newBatch(len(awkwardValues)-1, o.shape)
		b.First = 500
		for i := range b.F {
			copy(b.X.Row(i), awkwardValues[i:])
		}
		must(t, p.Batch(t.Context(), b))
		for i, f := range b.F {
			got := append(append([]float64{f}, b.Constraints.Row(i)...), b.Equalities.Row(i)...)
			want := []float64{awkwardValues[i], float64(500 + i), awkwardValues[i+1], math.NaN(), awkwardValues[i]}
			if bitsOf(got) != bitsOf(want) {
				t.Errorf("row %d: %s, want %s", i, bitsOf(got), bitsOf(want))
			}
		}
	})
}

func TestQueuesKeepObjectivesApart(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		config.FileOnly = true
		url := natstest.Start(t, config).URL()
		names := []string{"a_b", "a.b", "a b", "A_B", "*", ">", "../翼\n", strings.Repeat("n", 500), strings.Repeat("n", 501)}
		for i, name := range names {
			startWorker(t, url, ampo.Problem{Func: func([]float64) float64 { return float64(i) }}, WorkerOptions{Queue: name})
		}
		for i, name := range names {
			o, _ := newObjective(t, url, box(1), Options{Queue: name})
			b := newBatch(4, o.shape)
			must(t, o.Problem().Batch(t.Context(), b))
			if got, want := fmt.Sprint(b.F), fmt.Sprint([]int{i, i, i, i}); got != want {
				t.Errorf("queue %q gave %s, want %s", name, got, want)
			}
		}
	})
}

func TestRunsAndCallsShareAQueue(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		url, gate := natstest.Start(t, config).URL(), newGate()
		startWorker(t, url, doubling(gate.pass), WorkerOptions{Workers: 2, Lease: time.Hour})
		quitter, _ := newObjective(t, url, box(3), Options{})
		stayer, _ := newObjective(t, url, box(2), Options{})
		quit := startBatch(t.Context(), quitter, 10)
		gate.await(t, 2, 0)
		first, second := startBatch(t.Context(), stayer, 300), startBatch(t.Context(), stayer, 7)
		awaitQueued(t, stayer, 317)

		must(t, quitter.Close())
		expectError(t, quit(), "closed")
		gate.await(t, 4, 2)
		awaitQueued(t, stayer, 307)
		close(gate.opened)
		must(t, errors.Join(first(), second()))
		awaitQueued(t, stayer, 0)
		expectError(t, startBatch(t.Context(), quitter, 1)(), "closed")
	})
}

func TestCloseClearsTheQueueForTheNextRun(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		url, gate := natstest.Start(t, config).URL(), newGate()
		startWorker(t, url, doubling(gate.pass), WorkerOptions{Lease: time.Hour})
		o, _ := newObjective(t, url, box(2), Options{})
		startBatch(t.Context(), o, 200)
		gate.await(t, 1, 0)
		awaitQueued(t, o, 200)
		must(t, o.Close())
		if left := streamOf(t, o).CachedInfo().State.Msgs; left != 0 {
			t.Errorf("%d points are left", left)
		}
		gate.await(t, 1, 1)
		close(gate.opened)
		next, _ := newObjective(t, url, box(2), Options{})
		must(t, startBatch(t.Context(), next, 5)())
	})
}

func TestLongEvaluationKeepsItsLeaseAndNoOtherPoint(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		const lease = 4 * time.Second
		url, gate := natstest.Start(t, config).URL(), newGate()
		// The points are queued first: one that arrives just as a pull expires is delivered twice.
		stop := startWorker(t, url, doubling(nil), WorkerOptions{})
		o, _ := newObjective(t, url, box(2), Options{Tries: 1})
		stop()
		await := startBatch(t.Context(), o, 10)
		awaitQueued(t, o, 10)
		startWorker(t, url, doubling(gate.pass), WorkerOptions{Workers: 2, Lease: lease})
		gate.await(t, 2, 0)

		var others atomic.Int32
		startWorker(t, url, doubling(func(context.Context, int) error { others.Add(1); return nil }), WorkerOptions{Lease: lease})
		time.Sleep(lease + lease/4)
		awaitQueued(t, o, 2)
		consumer, err := streamOf(t, o).Consumer(t.Context(), consumerName)
		must(t, err)
		if deliveries := consumer.CachedInfo().Delivered.Consumer; deliveries != 10 {
			t.Errorf("%d deliveries of 10 points", deliveries)
		}
		close(gate.opened)
		must(t, await())
		if held, _ := gate.counts(); held != 2 || others.Load() != 8 {
			t.Errorf("the slow worker started %d points and the other %d", held, others.Load())
		}
	})
}

func TestStoppedWorkerHandsItsPointsBack(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		url, gate := natstest.Start(t, config).URL(), newGate()
		stop := startWorker(t, url, doubling(gate.pass), WorkerOptions{Workers: 2, Lease: time.Hour})
		o, _ := newObjective(t, url, box(2), Options{Tries: 1})
		await := startBatch(t.Context(), o, 5)
		gate.await(t, 2, 0)
		stop()
		startWorker(t, url, doubling(nil), WorkerOptions{Lease: time.Hour})
		must(t, await())
	})
}

func TestFailingPointIsTriedABoundedNumberOfTimes(t *testing.T) {
	t.Parallel()
	for cause, fail := range map[string]func() error{
		"mesh did not converge": func() error { return errors.New("mesh did not converge") },
		"index 7":               func() error { panic("index 7") },
		"runtime.Goexit":        func() error { runtime.Goexit(); return nil },
	} {
		t.Run(cause, func(t *testing.T) {
			natstest.Each(t, func(t *testing.T, config natstest.Config) {
				url := natstest.Start(t, config).URL()
				var tries atomic.Int32
				startWorker(t, url, doubling(func(_ context.Context, eval int) error {
					if eval == 2 && tries.Add(1) <= 5 {
						return fail()
					}
					return nil
				}), WorkerOptions{Lease: 2 * time.Second})
				o, _ := newObjective(t, url, box(2), Options{Tries: 3})
				expectError(t, startBatch(t.Context(), o, 4)(), "evaluation 2 at [2 0]", "try 3 of 3", "on worker", cause)
				if tries.Load() != 3 {
					t.Errorf("%d tries", tries.Load())
				}
				// Two failures are left, which the next batch outlasts.
				must(t, startBatch(t.Context(), o, 4)())
			})
		})
	}
}

func TestMismatchIsRefused(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	served := box(3)
	served.Func, served.Integer = func(x []float64) float64 { return 2 * x[0] }, []bool{true, false, false}
	stop := startWorker(t, url, served, WorkerOptions{})

	conn, constrained := natstest.Connect(t, url), box(3)
	constrained.BatchConstraints = 2
	_, err := NewObjective(t.Context(), conn, box(2), Options{})
	expectError(t, err, "cannot serve", "dimension 3", "dimension 2")
	_, err = NewObjective(t.Context(), conn, constrained, Options{})
	expectError(t, err, "cannot serve", "0 inequality", "2 inequality")

	o, _ := newObjective(t, url, box(3), Options{})
	for x, phrase := range map[float64]string{1001: "outside", 0.5: "whole numbers"} {
		b := newBatch(1, o.shape)
		b.X.Row(0)[0] = x
		expectError(t, o.Problem().Batch(t.Context(), b), "cannot serve", phrase)
	}
	expectError(t, o.Problem().Batch(t.Context(), newBatch(1, shape{dim: 4})), "the batch has dimension 4")

	stop()
	served.Equalities = append(served.Equalities, served.Func)
	startWorker(t, url, served, WorkerOptions{})
	expectError(t, startBatch(t.Context(), o, 3)(), "cannot serve", "1 equality", "0 equality")
}

func TestServeFuncSeesTheRun(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	conn, served := natstest.Connect(t, url), make(chan error, 1)
	go func() {
		served <- ServeFunc(t.Context(), conn, func(run Run) (ampo.Problem, error) {
			if run.Dim == 1 {
				return ampo.Problem{}, errors.New("too few variables")
			}
			return ampo.Problem{Func: func([]float64) float64 { return float64(run.Seed)*100 + float64(run.Dim) }}, nil
		}, WorkerOptions{Logf: newLogBook(t, "worker").printf})
	}()
	for seed := range 20 {
		o, _ := newObjective(t, url, box(2+seed%3), Options{Seed: uint64(seed)})
		b := newBatch(1, o.shape)
		if must(t, o.Problem().Batch(t.Context(), b)); b.F[0] != float64(seed*100+2+seed%3) {
			t.Errorf("seed %d gave %v", seed, b.F[0])
		}
	}
	_, err := NewObjective(t.Context(), conn, box(1), Options{})
	expectError(t, err, "too few variables")

	conn.Close()
	if err := <-served; !errors.Is(err, nats.ErrConnectionClosed) {
		t.Errorf("with the connection closed: %v", err)
	}
}

func TestWorkerOfAnotherVersion(t *testing.T) {
	t.Parallel()
	conn := natstest.Connect(t, natstest.Start(t, natstest.Config{}).URL())
	_, err := conn.Subscribe("ampo.default.probe", func(m *nats.Msg) { _ = m.Respond([]byte("AMPO\x02")) })
	must(t, err)
	_, err = NewObjective(t.Context(), conn, box(2), Options{})
	expectError(t, err, "version 2", "same release")
}

func TestForeignMessagesAreIgnored(t *testing.T) {
	t.Parallel()
	url, gate := natstest.Start(t, natstest.Config{}).URL(), newGate()
	startWorker(t, url, doubling(gate.pass), WorkerOptions{})
	o, _ := newObjective(t, url, box(2), Options{})
	q := o.queue
	stray := (&message{kind: kindValue, run: o.run + 1, ticket: 1, shape: o.shape, values: []float64{99}}).encode()
	rubbish := [][]byte{nil, []byte("echo hello"), []byte("AMPO\x02"), stray}
	for _, data := range rubbish {
		must(t, q.conn.Publish(q.taskPrefix(1)+"1", data))
	}
	await := startBatch(t.Context(), o, 3)
	gate.await(t, 1, 0)
	for _, data := range rubbish {
		must(t, errors.Join(q.conn.Publish(q.reportSubject(o.run), data), q.conn.Publish(q.endedSubject(), data)))
	}
	must(t, q.conn.Flush())
	close(gate.opened)
	must(t, await())
	awaitQueued(t, o, 0)
}

func TestBadArguments(t *testing.T) {
	t.Parallel()
	conn := natstest.Connect(t, natstest.Start(t, natstest.Config{Extra: "max_payload: 16KB"}).URL())
	solve := func(conn *nats.Conn, p ampo.Problem, options Options) error {
		_, err := NewObjective(t.Context(), conn, p, options)
		return err
	}
	good := doubling(nil)
	for phrase, err := range map[string]error{
		"connection is nil":    solve(nil, box(2), Options{}),
		"no bounds":            solve(conn, ampo.Problem{}, Options{}),
		"must be nil":          solve(conn, good, Options{}),
		"Tries is -1":          solve(conn, box(2), Options{Tries: -1}),
		"max_payload":          solve(conn, box(3000), Options{}),
		"either Func or Batch": Serve(t.Context(), conn, box(2), WorkerOptions{}),
		"0 upper bounds":       Serve(t.Context(), conn, ampo.Problem{Batch: good.Batch, Lower: []float64{0}}, WorkerOptions{}),
		"send residuals":       Serve(t.Context(), conn, ampo.Problem{Batch: good.Batch, ResidualCount: 3}, WorkerOptions{}),
		"-1 workers":           Serve(t.Context(), conn, good, WorkerOptions{Workers: -1}),
		"lease of 1ms":         Serve(t.Context(), conn, good, WorkerOptions{Lease: time.Millisecond}),
		"function is nil":      ServeFunc(t.Context(), conn, nil, WorkerOptions{}),
	} {
		if expectError(t, err, phrase); !errors.Is(err, ampo.ErrInvalid) {
			t.Errorf("%v does not wrap ErrInvalid", err)
		}
	}
}
