package ampo_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

// randomCase mixes the features that add to a run's state.
func randomCase(random *rand.Rand) (ampo.Problem, ampo.Options) {
	pick := func(values ...int) int { return values[random.IntN(len(values))] }
	dim := pick(1, 2, 3, 5, 8, 14)
	f := []func([]float64) float64{ridges, bowl, bananas}[random.IntN(3)]
	p, hole := cube(dim, 0.5, float64(pick(4, 30, 1e6)), f), float64(pick(3, 1e9))
	p.Func = func(x []float64) float64 { return f(x) + 0*math.Sqrt(hole-x[0]) }
	wholes, logs := pick(0, 0, 4, 10), pick(0, 0, 4)
	for range dim {
		p.Integer, p.Log = append(p.Integer, random.IntN(10) < wholes), append(p.Log, random.IntN(10) < logs)
	}
	p.Constraints = []constraint{func(x []float64) float64 { return 3 - x[0]*x[dim-1] }}[:pick(0, 1)]
	p.Equalities = []constraint{func(x []float64) float64 { return x[0] + x[dim/2] - 4 }}[:pick(0, 0, 1)]
	return p, ampo.Options{
		Seed: random.Uint64(), MaxEvals: pick(60, 500, 4000), MinBatch: pick(0, 0, 0, 2, 33),
		Start: [][]float64{p.Upper}[:pick(0, 1)], TimeLimit: time.Duration(pick(0, 1)) * time.Hour,
	}
}

func TestRandomRunsResumeFromAnyEvaluation(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 60 {
		p, o := randomCase(random)
		f, stopAt, cancel := p.Func, -1, func() {}
		var points [][]float64
		p.Func = func(x []float64) float64 {
			if points = append(points, slices.Clone(x)); len(points) == stopAt {
				cancel()
			}
			return f(x)
		}
		if recorded := p.Func; trial%3 == 0 {
			p.Func, p.ResidualCount, p.Residuals = nil, 2, func(x, r []float64) { r[0], r[1] = recorded(x), x[0]-2 }
		}
		want, wantErr := ampo.Minimize(t.Context(), p, o)
		straight := points
		points, o.Checkpoint = nil, filepath.Join(t.TempDir(), "run")
		for {
			var ctx context.Context
			ctx, cancel = context.WithCancel(t.Context())
			stopAt = len(points)*5/4 + 1 + random.IntN(9)
			got, err := ampo.Minimize(ctx, p, o)
			if cancel(); errors.Is(err, context.Canceled) {
				continue
			}
			if !errors.Is(err, wantErr) || got.Reason != want.Reason || !slices.EqualFunc(points, straight, slices.Equal) {
				t.Fatalf("trial %d: %d calls in place of %d end in %+v, %v", trial, len(points), len(straight), got, err)
			}
			break
		}
	}
}
