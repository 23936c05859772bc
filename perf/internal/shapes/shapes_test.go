package shapes

import (
	"slices"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

func TestIdealTimeWaitsForEachBatch(t *testing.T) {
	if got := idealTime([]time.Duration{4, 1, 2, 2, 3}, []int{4, 1}, 2); got != 5+3 {
		t.Errorf("%d, want 8", got)
	}
}

func TestBatchCap(t *testing.T) {
	if got := batchCap([]int{5, 10, 20}, 10); got != 35.0/40 {
		t.Errorf("%v, want 35/40", got)
	}
}

func TestBatchSizes(t *testing.T) {
	sizes, _, err := batchSizes(ampo.Problem{Lower: []float64{0}, Upper: []float64{1}, Func: sphere}, ampo.Options{Mode: ampo.Paper, MaxEvals: 120})
	if err != nil || !slices.Equal(sizes, []int{50, 50, 20}) {
		t.Errorf("%v: %v", sizes, err)
	}
}

func TestSubnormalShare(t *testing.T) {
	p, err := builtIn("F06", 2, false)
	if err != nil {
		t.Fatal(err)
	}
	for lower, want := range map[float64]float64{1: 0, 1e-158: 1, 1e-310: 1} {
		p.Lower, p.Upper = []float64{lower, lower}, []float64{2 * lower, 2 * lower}
		if got, err := (solve{p, ampo.Options{MaxEvals: 200}}).subnormalShare(); err != nil || got != want {
			t.Errorf("from %v: %v, want %v: %v", lower, got, want, err)
		}
	}
}
