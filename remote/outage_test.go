package remote

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/ampo-go/ampo/internal/natstest"
)

func TestNoJetStream(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		config.NoJetStream = true
		conn := natstest.Connect(t, natstest.Start(t, config).URL())
		_, err := NewObjective(t.Context(), conn, box(2), Options{})
		expectError(t, err, "JetStream is not enabled", "-js")
		expectError(t, Serve(t.Context(), conn, doubling(nil), WorkerOptions{}), "JetStream is not enabled", "-js")
	})
}

func TestNoWorker(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		url := natstest.Start(t, config).URL()
		options := Options{Queue: "wing", Wait: 100 * time.Millisecond, Logf: t.Logf}
		_, err := NewObjective(t.Context(), natstest.Connect(t, url), box(2), options)
		if expectError(t, err, `no worker on queue "wing"`); !errors.Is(err, ErrNoWorker) {
			t.Errorf("before the run: %v", err)
		}

		stop := startWorker(t, url, doubling(nil), WorkerOptions{Queue: "wing"})
		o, _ := newObjective(t, url, box(2), options)
		stop()
		if err := startBatch(t.Context(), o, 3)(); !errors.Is(err, ErrNoWorker) {
			t.Errorf("during the run: %v", err)
		}
		if must(t, o.Close()); streamOf(t, o) != nil {
			t.Error("the last to leave kept the stream")
		}
	})
}

func TestOperatorsOwnStreamIsUsedAndKept(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	js, err := jetstream.New(natstest.Connect(t, url))
	must(t, err)
	stream, err := js.CreateStream(t.Context(), jetstream.StreamConfig{
		Name: "AMPO_can", Subjects: []string{"ampo.can.task.>"}, Retention: jetstream.WorkQueuePolicy,
	})
	must(t, err)
	stop := startWorker(t, url, doubling(nil), WorkerOptions{Queue: "can"})
	o, _ := newObjective(t, url, box(2), Options{Queue: "can"})
	must(t, startBatch(t.Context(), o, 3)())
	stop()
	must(t, o.Close())
	info, err := stream.Info(t.Context())
	if must(t, err); info.State.LastSeq < 3 {
		t.Errorf("the stream has carried %d points", info.State.LastSeq)
	}
}

func TestPermissions(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		config.Extra = `authorization { timeout: 60, users: [
			{user: allowed, password: p, permissions: {
				publish: ["ampo.wing.>", "$JS.API.>", "$JS.ACK.>", "_INBOX.>"], subscribe: ["ampo.wing.>", "_INBOX.>"]}}
		]}`
		url := "nats://allowed:p@" + natstest.Start(t, config).Address
		startWorker(t, url, doubling(nil), WorkerOptions{Queue: "wing"})
		o, _ := newObjective(t, url, box(2), Options{Queue: "wing"})
		must(t, errors.Join(startBatch(t.Context(), o, 3)(), o.Close(), o.queue.denied()))

		_, err := NewObjective(t.Context(), natstest.Connect(t, url), box(2), Options{Queue: "tail", Logf: t.Logf})
		expectError(t, err, `may not use queue "tail"`)
	})
}

func TestWaitForAWorkerCanBeCancelled(t *testing.T) {
	t.Parallel()
	conn := natstest.Connect(t, natstest.Start(t, natstest.Config{}).URL())
	ctx, cancel := context.WithCancel(t.Context())
	_, err := NewObjective(ctx, conn, box(2), Options{Wait: -1, Logf: func(string, ...any) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestServerThatStaysAway(t *testing.T) {
	t.Parallel()
	server := natstest.Start(t, natstest.Config{})
	startWorker(t, server.URL(), doubling(nil), WorkerOptions{})
	o, _ := newObjective(t, server.URL(), box(2), Options{Wait: 100 * time.Millisecond})
	server.Stop()
	expectError(t, startBatch(t.Context(), o, 3)(), "connection to the NATS server is lost", "waited 100ms")
	expectError(t, o.Close(), "cannot clear the queue")
}

func TestEvaluationsOutlastARestart(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		server, gate := natstest.Start(t, config), newGate()
		startWorker(t, server.URL(), doubling(gate.pass), WorkerOptions{Workers: 3, Lease: 2 * time.Second})
		o, log := newObjective(t, server.URL(), box(2), Options{})
		await := startBatch(t.Context(), o, 8)
		gate.await(t, 3, 0)
		server.Stop()
		log.await(t, "connection to the NATS server is lost")
		close(gate.opened)
		server.Resume()
		must(t, await())
		if entered, _ := gate.counts(); entered != 8 {
			t.Errorf("%d evaluations of 8 points", entered)
		}
	})
}

// A crash can save the consumer's position but not the stream's.
func TestRestartWithHalfAStore(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		config.FileOnly = true
		server := natstest.Start(t, config)
		startWorker(t, server.URL(), doubling(nil), WorkerOptions{})
		o, _ := newObjective(t, server.URL(), box(2), Options{})
		must(t, startBatch(t.Context(), o, 50)())
		stream := filepath.Join(server.Store, "jetstream", "$G", "streams", o.queue.streamName())
		natstest.Eventually(t, "the consumer is saved", func() bool {
			_, err := os.Stat(filepath.Join(stream, "obs", consumerName, "o.dat"))
			return err == nil
		})
		server.Stop()
		must(t, os.RemoveAll(filepath.Join(stream, "msgs")))
		server.Resume()
		must(t, startBatch(t.Context(), o, 1)())
	})
}

func TestConsumerThatLosesItsDeliveriesIsReplaced(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		url := natstest.Start(t, config).URL()
		stop := startWorker(t, url, doubling(nil), WorkerOptions{})
		o, _ := newObjective(t, url, box(2), Options{})
		stop()
		consumer, err := o.queue.consumer(t.Context(), testLease)
		must(t, err)
		await := startBatch(t.Context(), o, 3)
		awaitQueued(t, o, 3)

		// These deliveries reach no worker, and leave no request waiting.
		natstest.Eventually(t, "the consumer is deleted", func() bool {
			info, err := consumer.Info(t.Context())
			if err == nil && info.NumRedelivered == 0 {
				if lost, err := consumer.FetchNoWait(1); err == nil {
					<-lost.Messages()
				}
			}
			return errors.Is(err, jetstream.ErrConsumerNotFound)
		})
		startWorker(t, url, doubling(nil), WorkerOptions{})
		must(t, await())
	})
}

func TestCancelledBatchCancelsItsEvaluations(t *testing.T) {
	t.Parallel()
	url, gate := natstest.Start(t, natstest.Config{}).URL(), newGate()
	startWorker(t, url, doubling(gate.pass), WorkerOptions{Workers: 2})
	o, _ := newObjective(t, url, box(2), Options{})
	ctx, cancel := context.WithCancel(t.Context())
	await := startBatch(ctx, o, 10)
	gate.await(t, 2, 0)
	if cancel(); !errors.Is(await(), context.Canceled) {
		t.Error("the batch was not cancelled")
	}
	gate.await(t, 2, 2)
	awaitQueued(t, o, 0)
}

func TestAbandonedRunIsNotEvaluated(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		url, gate := natstest.Start(t, config).URL(), newGate()
		startWorker(t, url, doubling(gate.pass), WorkerOptions{Lease: shortestLease})
		abandoned, _ := newObjective(t, url, box(2), Options{Tries: 1000})
		onlooker, _ := newObjective(t, url, box(2), Options{})
		await := startBatch(t.Context(), abandoned, 10)
		gate.await(t, 1, 0)
		// On so short a lease, the point in progress may be a second delivery of one that has left the queue.
		natstest.Eventually(t, "the other nine points are queued", func() bool {
			state := streamOf(t, onlooker).CachedInfo().State
			return state.LastSeq >= 10 && state.Msgs >= 9
		})
		abandoned.queue.conn.Close()
		expectError(t, await(), "connection closed")
		gate.await(t, 1, 1)
		awaitQueued(t, onlooker, 0)
		if entered, _ := gate.counts(); entered != 1 {
			t.Errorf("%d evaluations started", entered)
		}
	})
}

func TestPointsExpireUnlessTheirRunLives(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		url := natstest.Start(t, config).URL()
		stop := startWorker(t, url, doubling(nil), WorkerOptions{})
		abandoned, _ := newObjective(t, url, box(2), Options{})
		live, _ := newObjective(t, url, box(2), Options{})
		stop()
		startBatch(t.Context(), abandoned, 5)
		awaitQueued(t, live, 5)
		abandoned.queue.conn.Close()
		await := startBatch(t.Context(), live, 3)
		awaitQueued(t, live, 8)

		settings := streamOf(t, live).CachedInfo().Config
		if settings.MaxAge != expiry {
			t.Errorf("points expire after %v", settings.MaxAge)
		}
		settings.MaxAge, settings.Duplicates = time.Second, time.Second
		_, err := live.queue.js.UpdateStream(t.Context(), settings)
		must(t, err)
		natstest.Eventually(t, "the live run's points alone are back", func() bool {
			state := streamOf(t, live).CachedInfo().State
			return state.FirstSeq > 8 && state.Msgs == 3
		})
		startWorker(t, url, doubling(nil), WorkerOptions{})
		must(t, await())
	})
}
