package remote

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/natstest"
)

func inFlightOptions() ampo.Options { return ampo.Options{Seed: 7, MaxEvals: budget, InFlight: 8} }

func expectLocalBits(t *testing.T, o *Objective, options ampo.Options) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), natstest.Patience)
	defer cancel()
	got, err := ampo.Minimize(ctx, o.Problem(), options)
	must(t, err)
	want, err := ampo.Minimize(ctx, design(nil), inFlightOptions())
	if must(t, err); summary(got) != summary(want) {
		t.Errorf("distributed: %s\nlocal:       %s", summary(got), summary(want))
	}
}

func TestSameBitsInFlightWithAnyWorkersAndDelays(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	for _, workers := range []int{1, 5, 16} {
		stop := startWorker(t, url, design(func(context.Context, int) error {
			time.Sleep(rand.N(2 * time.Millisecond))
			return nil
		}), WorkerOptions{Workers: workers})
		o, _ := newObjective(t, url, designBox(), Options{})
		expectLocalBits(t, o, inFlightOptions())
		must(t, o.Close())
		stop()
	}
}

func TestSameBitsInFlightWhenTheSolverIsKilledAndResumed(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		url, gate := natstest.Start(t, config).URL(), newGate()
		var evaluations atomic.Int32
		startWorker(t, url, design(func(ctx context.Context, eval int) error {
			evaluations.Add(1)
			return gate.fromMidRun(ctx, eval)
		}), WorkerOptions{Workers: 5})
		options := inFlightOptions()
		options.Checkpoint = filepath.Join(t.TempDir(), "run.ckpt")
		_, kill := startProcess(t, "solver", url, options.Mode.String(), options.Checkpoint, "in flight")
		gate.await(t, 2, 0)
		kill()
		evaluations.Store(0)
		close(gate.opened)

		o, _ := newObjective(t, url, designBox(), Options{})
		if expectLocalBits(t, o, options); evaluations.Load() >= budget {
			t.Errorf("%d evaluations after the kill: the run started over", evaluations.Load())
		}
	})
}

func TestEndOfARunInFlightCancelsItsEvaluations(t *testing.T) {
	t.Parallel()
	url, gate := natstest.Start(t, natstest.Config{}).URL(), newGate()
	startWorker(t, url, design(gate.pass), WorkerOptions{Workers: 3})
	o, _ := newObjective(t, url, designBox(), Options{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ended := make(chan ampo.StopReason, 1)
	go func() {
		result, _ := ampo.Minimize(ctx, o.Problem(), inFlightOptions())
		ended <- result.Reason
	}()
	gate.await(t, 3, 0)
	if cancel(); <-ended != ampo.Cancelled {
		t.Error("the run was not cancelled")
	}
	gate.await(t, 3, 3)
	awaitQueued(t, o, 0)
}
