package de

import (
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

func TestInitialSize(t *testing.T) {
	for _, c := range []struct{ dim, budget, want int }{
		{10, 100_000, 200}, {30, 300_000, 600}, // as published
		{30, 30_000, 150}, {2, 100, 20}, {100, 1e9, 4000}, {1 << 12, 1e9, 256},
	} {
		if got := sizeFor(c.dim, c.budget); got != c.want {
			t.Errorf("%d variables and %d evaluations get %d members, want %d", c.dim, c.budget, got, c.want)
		}
	}
}

func TestLSRTDETrialsAreCurrentToPBestWithBinomialCrossover(t *testing.T) {
	const n, batchSize, rounds, cr = 10, 32, 100, 0.4
	r := newLSRTDERun(cube(n), 100_000, batchSize, 1).fill(sphere)
	r.adaptation.memoryCR = [memorySize]float64{cr, cr, cr, cr, cr}
	var crossed, repaired float64
	for range rounds {
		r.Ask(r.trials)
		for i := range batchSize {
			row := func(k int) []float64 { return r.x.Row(int(r.partners[4*i+k])) }
			x, pBest, r1, r2 := row(0), row(1), row(2), row(3)
			for j, v := range r.trials.Row(i) {
				if v == x[j] {
					continue
				}
				crossed++
				want := x[j] + r.f[i]*(pBest[j]-x[j]) + r.f[i]*(r1[j]-r2[j])
				if math.Abs(want) > 5 {
					want, repaired = (x[j]+math.Copysign(5, want))/2, repaired+1
				}
				if math.Abs(v-want) > 1e-14 {
					t.Fatalf("a coordinate is %v, want its parent's %v or the mutant's %v", v, x[j], want)
				}
			}
		}
	}
	checkNear(t, "the number of crossed coordinates", crossed/(batchSize*rounds), 1+cr*(n-1), 0.1)
	if repaired == 0 {
		t.Error("no mutant left the box, so the repair was not tested")
	}
}

func TestLSRTDEPartnersComeFromTheRightRanks(t *testing.T) {
	const size, batchSize, rounds = 200, 50, 200
	r := newLSRTDERun(cube(10), 100_000, batchSize, 1).fill(sphere)
	r.adaptation.p = 0.25
	sorted := slices.Sorted(slices.Values(r.costs[:size]))
	var meanRank [4]float64
	for range rounds {
		r.Ask(r.trials)
		for k, row := range r.partners {
			if inFront := int(row) < r.capacity; inFront != (k%2 == 0) {
				t.Fatalf("partner %d is in row %d; x and r1 belong to the front, pbest and r2 to the elite", k%4, row)
			}
			rank, _ := slices.BinarySearch(sorted, r.costs[row])
			meanRank[k%4] += (float64(rank) + 0.5) / (size * batchSize * rounds)
		}
	}
	checkNear(t, "the mean rank of x", meanRank[0], 0.5, 0.01)
	checkNear(t, "the mean rank of pbest", meanRank[1], 0.25/2, 0.003)
	checkNear(t, "the mean rank of r1, the best of three", meanRank[2], 0.25, 0.007)
	checkNear(t, "the mean rank of r2", meanRank[3], 0.5, 0.01)
}

func TestPBestIsOneOfTwoAtLeast(t *testing.T) {
	const batchSize = 1000
	r := newLSRTDERun(cube(2), 20_000, batchSize, 1).fill(sphere)
	r.adaptation.p = 0
	r.Ask(r.trials)
	var second float64
	for i := range batchSize {
		second += float64(search.Bit(r.partners[4*i+1] == r.elite[1]))
	}
	checkNear(t, "the share of trials led by the second best", second/batchSize, 0.5, 0.05)
}
