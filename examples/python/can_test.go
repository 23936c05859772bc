package python

import (
	"errors"
	"math"
	"os/exec"
	"testing"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/child"
)

func TestBestCanIsAsTallAsItIsWide(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip(err)
	}
	pool := child.NewPool(child.Config{Command: "python3 can.py", Constraints: 1})
	result, err := ampo.Minimize(t.Context(),
		ampo.Problem{Lower: []float64{1, 1}, Upper: []float64{10, 30}, Batch: pool.Evaluate, BatchConstraints: 1},
		ampo.Options{MaxEvals: 5000})
	radius := math.Cbrt(330 / (2 * math.Pi))
	if err := errors.Join(err, pool.Close()); err != nil || !result.Feasible || math.Abs(result.F/(6*math.Pi*radius*radius)-1) > 1e-3 {
		t.Errorf("got %+v, %v", result, err)
	}
}
