package remote

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/ampo-go/ampo/internal/natstest"
)

// startLimited returns the URL of an account with these JetStream limits.
func startLimited(t *testing.T, config natstest.Config, limits string) string {
	t.Helper()
	config.Extra = fmt.Sprintf("authorization { timeout: 60 }\naccounts { lab { jetstream { %s }, users: [{user: u, password: p}] } }", limits)
	return "nats://u:p@" + natstest.Start(t, config).Address
}

func TestAccountThatRequiresASizeHasRoomForSeveralQueues(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		for _, limits := range []string{"max_mem: 0, max_file: 4MB", "max_mem: 32MB, max_file: 0, memory_max_stream_bytes: 100KB"} {
			url := startLimited(t, config, "max_bytes_required: true, "+limits)
			for _, queue := range []string{"wing", "tail", "fin"} {
				startWorker(t, url, doubling(nil), WorkerOptions{Queue: queue})
				o, _ := newObjective(t, url, box(2), Options{Queue: queue})
				must(t, errors.Join(startBatch(t.Context(), o, 5)(), o.Close()))
			}
		}
	})
}

func TestBatchLargerThanTheQueue(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		for _, limits := range []string{"max_mem: 64KB, max_file: 0", "max_mem: 64KB, max_file: 0, max_bytes_required: true"} {
			url, gate := startLimited(t, config, limits), newGate()
			startWorker(t, url, doubling(gate.pass), WorkerOptions{Workers: 2})
			// A point takes 4 KB, and the run gives up at the second inspection in a row that finds trouble.
			o, _ := newObjective(t, url, box(500), Options{Tries: 1000, Wait: watchInterval / 2})
			await := startBatch(t.Context(), o, 150)
			gate.await(t, 2, 0)
			time.Sleep(3 * watchInterval)
			close(gate.opened)
			must(t, await())
		}
	})
}

func TestNoRoomIsExplained(t *testing.T) {
	t.Parallel()
	url := startLimited(t, natstest.Config{}, "max_mem: 2KB, max_file: 0, max_bytes_required: true")
	expectError(t, Serve(t.Context(), natstest.Connect(t, url), doubling(nil), WorkerOptions{}), `no room for queue "default"`)

	url = startLimited(t, natstest.Config{}, "max_mem: 64KB, max_file: 0, max_bytes_required: true")
	startWorker(t, url, doubling(nil), WorkerOptions{})
	o, _ := newObjective(t, url, box(5000), Options{Wait: watchInterval})
	expectError(t, startBatch(t.Context(), o, 1)(), `no room for queue "default"`)
}
