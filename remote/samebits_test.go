package remote

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/natstest"
)

const (
	budget = 200
	midRun = 110
)

func designBox() ampo.Problem {
	return ampo.Problem{Lower: []float64{-3, -3, -3, 0}, Upper: []float64{4, 4, 4, 9}, Integer: []bool{false, false, false, true}}
}

// design has all that could differ at a distance: noise seeded by the
// evaluation's number, NaN and Inf, and constraints of each kind, whose
// violations round differently if they are added in another order.
func design(before func(ctx context.Context, eval int) error) ampo.Problem {
	p := designBox()
	p.BatchConstraints, p.BatchEqualities = 2, 1
	p.Batch = func(ctx context.Context, b *ampo.Batch) error {
		for i := range b.F {
			x, eval := b.X.Row(i), b.First+i
			if before != nil {
				if err := before(ctx, eval); err != nil {
					return err
				}
			}
			b.F[i] = x[0]*x[0] + 3*x[1]*x[1] + math.Abs(x[2]-x[3]) + float64(eval*7919%101)/100
			if x[0] > 3.5 {
				b.F[i] = math.NaN()
			} else if x[1] > 3.5 {
				b.F[i] = math.Inf(1)
			}
			copy(b.Constraints.Row(i), []float64{0.1 + x[0]*x[0], 0.3 + x[1]*x[1]/7})
			b.Equalities.Row(i)[0] = 9.1 + x[2]/3
		}
		return nil
	}
	p.Constraints = append(p.Constraints, func(x []float64) float64 { return 0.7 + x[2]*x[2]/3 })
	p.Equalities = append(p.Equalities, func(x []float64) float64 { return 5.3 + x[0]/9 })
	return p
}

func designOptions(mode ampo.Mode) ampo.Options {
	return ampo.Options{Mode: mode, Seed: 7, MaxEvals: budget, MinBatch: 8}
}

func summary(r ampo.Result) string {
	return fmt.Sprintf("x %s, f and violation %s, %d evaluations, %d iterations, %s",
		bitsOf(r.X), bitsOf([]float64{r.F, r.Violation}), r.Evals, r.Iterations, r.Reason)
}

// solve sums up a run, with a hash of every point on the way.
func solve(ctx context.Context, p ampo.Problem, options ampo.Options) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, natstest.Patience)
	defer cancel()
	path, batch := fnv.New64a(), p.Batch
	p.Batch = func(ctx context.Context, b *ampo.Batch) error {
		for i := range b.F {
			fmt.Fprint(path, b.First+i, bitsOf(b.X.Row(i)))
		}
		return batch(ctx, b)
	}
	result, err := ampo.Minimize(ctx, p, options)
	return fmt.Sprintf("%s, path %x", summary(result), path.Sum64()), err
}

// startSolving returns a function that awaits the run and compares it with a local one.
func startSolving(t *testing.T, url string, mode ampo.Mode, log *logBook) (compare func()) {
	conn, done := natstest.Connect(t, url), make(chan error, 1)
	var got string
	go func() {
		o, err := NewObjective(t.Context(), conn, designBox(), Options{Logf: log.printf})
		if err == nil {
			got, err = solve(t.Context(), o.Problem(), designOptions(mode))
			err = errors.Join(err, o.Close())
		}
		done <- err
	}()
	return func() {
		t.Helper()
		must(t, <-done)
		want, err := solve(t.Context(), design(nil), designOptions(mode))
		if must(t, err); got != want {
			t.Errorf("distributed: %s\nlocal:       %s", got, want)
		}
	}
}

// fromMidRun applies the gate to the second half of a run.
func (g *gate) fromMidRun(ctx context.Context, eval int) error {
	if eval < midRun {
		return nil
	}
	return g.pass(ctx, eval)
}

func eachModeAndServer(t *testing.T, test func(t *testing.T, mode ampo.Mode, config natstest.Config)) {
	t.Parallel()
	for _, mode := range []ampo.Mode{ampo.Adaptive, ampo.Paper} {
		t.Run(mode.String(), func(t *testing.T) {
			natstest.Each(t, func(t *testing.T, config natstest.Config) { test(t, mode, config) })
		})
	}
}

func TestSameBits(t *testing.T) {
	eachModeAndServer(t, func(t *testing.T, mode ampo.Mode, config natstest.Config) {
		url := natstest.Start(t, config).URL()
		startWorker(t, url, design(nil), WorkerOptions{Workers: 1})
		startWorker(t, url, design(nil), WorkerOptions{Workers: 6})
		startSolving(t, url, mode, newLogBook(t, "solver"))()
	})
}

func TestSameBitsWhenAWorkerIsKilled(t *testing.T) {
	eachModeAndServer(t, func(t *testing.T, mode ampo.Mode, config natstest.Config) {
		url, log := natstest.Start(t, config).URL(), newLogBook(t, "solver")
		victim, kill := startProcess(t, "worker", url)
		compare := startSolving(t, url, mode, log)
		victim.await(t, "stuck")
		startWorker(t, url, design(nil), WorkerOptions{Workers: 2})
		kill()
		compare()
		if !log.has("stopped answering") {
			t.Error("the loss of the worker was not reported")
		}
	})
}

func TestSameBitsWhenWorkersJoinLate(t *testing.T) {
	eachModeAndServer(t, func(t *testing.T, mode ampo.Mode, config natstest.Config) {
		url, log, gate := natstest.Start(t, config).URL(), newLogBook(t, "solver"), newGate()
		compare := startSolving(t, url, mode, log)
		log.await(t, "no worker")
		startWorker(t, url, design(gate.fromMidRun), WorkerOptions{})
		gate.await(t, 1, 0)

		latecomer := newGate()
		startWorker(t, url, design(latecomer.pass), WorkerOptions{Workers: 3})
		close(gate.opened)
		latecomer.await(t, 1, 0)
		close(latecomer.opened)
		compare()
	})
}

func TestSameBitsWhenTheServerRestarts(t *testing.T) {
	t.Parallel()
	for _, store := range []string{"in memory", "store kept", "store lost"} {
		t.Run(store, func(t *testing.T) {
			eachModeAndServer(t, func(t *testing.T, mode ampo.Mode, config natstest.Config) {
				config.FileOnly = store != "in memory"
				server, gate := natstest.Start(t, config), newGate()
				startWorker(t, server.URL(), design(gate.fromMidRun), WorkerOptions{Workers: 2})
				compare := startSolving(t, server.URL(), mode, newLogBook(t, "solver"))
				gate.await(t, 1, 0)
				server.Stop()
				close(gate.opened)
				if store == "store lost" {
					must(t, os.RemoveAll(server.Store))
				}
				server.Resume()
				compare()
			})
		})
	}
}

func TestSameBitsWhenTheSolverIsKilledAndResumed(t *testing.T) {
	eachModeAndServer(t, func(t *testing.T, mode ampo.Mode, config natstest.Config) {
		url, gate := natstest.Start(t, config).URL(), newGate()
		var evaluations atomic.Int32
		startWorker(t, url, design(func(ctx context.Context, eval int) error {
			evaluations.Add(1)
			return gate.fromMidRun(ctx, eval)
		}), WorkerOptions{Workers: 2})
		options := designOptions(mode)
		want, err := ampo.Minimize(t.Context(), design(nil), options)
		must(t, err)

		options.Checkpoint = filepath.Join(t.TempDir(), "run.ckpt")
		_, kill := startProcess(t, "solver", url, mode.String(), options.Checkpoint)
		gate.await(t, 1, 0)
		kill()
		evaluations.Store(0)
		close(gate.opened)

		o, _ := newObjective(t, url, designBox(), Options{})
		got, err := ampo.Minimize(t.Context(), o.Problem(), options)
		if must(t, err); summary(got) != summary(want) {
			t.Errorf("resumed: %s\nlocal:   %s", summary(got), summary(want))
		}
		if n := evaluations.Load(); n >= budget {
			t.Errorf("%d evaluations after the kill: the run started over", n)
		}
	})
}

func TestFailedRunKeepsTheValuesThatArrived(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	startWorker(t, url, doubling(func(_ context.Context, eval int) error {
		if eval == 2 {
			return errors.New("out of licences")
		}
		return nil
	}), WorkerOptions{Lease: time.Hour}) // a lease that ran out would change the order of the points
	o, _ := newObjective(t, url, box(1), Options{Tries: 1})
	result, err := ampo.Minimize(t.Context(), o.Problem(), ampo.Options{Start: [][]float64{{5}, {3}, {1}}})
	if expectError(t, err, "out of licences"); result.F != 6 || result.Reason != ampo.Failed {
		t.Errorf("%+v", result)
	}
}

func TestViolationsAddUpAsTheyDoLocally(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	startWorker(t, url, design(nil), WorkerOptions{})
	o, _ := newObjective(t, url, designBox(), Options{})
	for i := range 50 {
		x := float64(i) / 17
		options := ampo.Options{MaxEvals: 1, Start: [][]float64{{x, -x, x / 3, 1}}}
		got, err := ampo.Minimize(t.Context(), o.Problem(), options)
		must(t, err)
		want, err := ampo.Minimize(t.Context(), design(nil), options)
		if must(t, err); summary(got) != summary(want) {
			t.Fatalf("distributed: %s\nlocal:       %s", summary(got), summary(want))
		}
	}
}
