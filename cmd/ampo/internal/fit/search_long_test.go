//go:build long

package fit

import "testing"

func TestShareOfFitsSolvedOverSeeds(t *testing.T) {
	const seeds = 10
	fits, solved := 0, 0
	for _, e := range experiments {
		for seed := range uint64(seeds) {
			if fits++; e.reachesTheTruth(t, 100+seed, "") {
				solved++
			}
		}
	}
	t.Logf("solved %d of %d fits of %d kinds", solved, fits, len(experiments))
	if 100*solved < 99*fits {
		t.Error("fewer than 99% were solved")
	}
}
