//go:build long

package remote

import (
	"testing"

	"github.com/ampo-go/ampo/internal/natstest"
)

// An installed server is killed, so the others first have to notice that it is gone.
func TestSameBitsWhenAClustersLeaderIsKilled(t *testing.T) {
	t.Parallel()
	for name, fileOnly := range map[string]bool{"in memory": false, "on disk": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			loseTheLeaderInMidRun(t, natstest.Config{Installed: true, FileOnly: fileOnly})
		})
	}
}

func TestClusterOfTwoGetsOneReplica(t *testing.T) {
	natstest.Each(t, func(t *testing.T, config natstest.Config) {
		config.FileOnly = true
		cluster := natstest.StartCluster(t, 2, config)
		awaitPlacement(t, cluster)
		startWorker(t, cluster.URL(), doubling(nil), WorkerOptions{})
		o, _ := newObjective(t, cluster.URL(), box(2), Options{})
		must(t, startBatch(t.Context(), o, 40)())
	})
}
