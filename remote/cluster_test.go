package remote

import (
	"errors"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/natstest"
)

// awaitPlacement waits until the cluster can place a stream on all of its servers.
func awaitPlacement(t *testing.T, cluster natstest.Cluster) jetstream.JetStream {
	t.Helper()
	js, err := jetstream.New(natstest.Connect(t, cluster.URL()), jetstream.WithDefaultTimeout(probeTimeout))
	must(t, err)
	natstest.Eventually(t, "the cluster has formed", func() bool {
		_, err := js.CreateStream(t.Context(), jetstream.StreamConfig{Name: "trial", Replicas: len(cluster)})
		return err == nil
	})
	return js
}

// leaderOfQueue names the server that leads the default queue's stream.
func leaderOfQueue(t *testing.T, js jetstream.JetStream) (name string) {
	t.Helper()
	natstest.Eventually(t, "the queue has a leader", func() bool {
		if stream, err := js.Stream(t.Context(), "AMPO_default"); err == nil {
			name = stream.CachedInfo().Cluster.Leader
		}
		return name != ""
	})
	return name
}

func loseTheLeaderInMidRun(t *testing.T, config natstest.Config) {
	cluster, gate := natstest.StartCluster(t, 3, config), newGate()
	js := awaitPlacement(t, cluster)
	startWorker(t, cluster.URL(), design(gate.fromMidRun), WorkerOptions{Workers: 4})
	// On a busy machine a lease may end, which uses up a try.
	o, _ := newObjective(t, cluster.URL(), designBox(), Options{Tries: 1000})
	var got string
	done := make(chan error, 1)
	go func() {
		var err error
		got, err = solve(t.Context(), o.Problem(), designOptions(ampo.Adaptive))
		done <- err
	}()
	gate.await(t, 1, 0)
	cluster.Stop(leaderOfQueue(t, js))
	close(gate.opened)
	want, err := solve(t.Context(), design(nil), designOptions(ampo.Adaptive))
	if must(t, errors.Join(err, <-done)); got != want {
		t.Errorf("distributed: %s\nlocal:       %s", got, want)
	}

	// The queue's name still serves newcomers.
	startWorker(t, cluster.URL(), design(nil), WorkerOptions{})
}

func TestSameBitsWhenAClusterLosesTheQueuesLeader(t *testing.T) {
	t.Parallel()
	loseTheLeaderInMidRun(t, natstest.Config{})
}

// The worker starts with the cluster, before that has a leader.
func TestClusterWithoutMemoryKeepsTheQueueOnDisk(t *testing.T) {
	t.Parallel()
	url := natstest.StartCluster(t, 3, natstest.Config{FileOnly: true}).URL()
	startWorker(t, url, doubling(nil), WorkerOptions{Workers: 4})
	o, _ := newObjective(t, url, box(2), Options{Tries: 1000})
	must(t, startBatch(t.Context(), o, 40)())
	natstest.Eventually(t, "the queue is on disk", func() bool {
		stream, err := o.queue.js.Stream(t.Context(), o.queue.streamName())
		return err == nil && stream.CachedInfo().Config.Storage == jetstream.FileStorage
	})
}
