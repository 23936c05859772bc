package sqp

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/soa"
)

func TestTheCholeskyInverseWhitensItsMatrix(t *testing.T) {
	const n = 9
	random := rand.New(rand.NewPCG(1, 1))
	rows, factor, z := soa.NewMatrix(n, 2*n), soa.NewMatrix(n, n), soa.NewMatrix(n, n)
	for k := range n {
		for j := range rows.Cols {
			rows.Row(k)[j] = random.NormFloat64() * math.Pow(100, float64(k))
		}
		for j := range k + 1 {
			factor.Row(k)[j] = dot(rows.Row(k), rows.Row(j))
		}
	}
	if !invertCholesky(z, factor) {
		t.Fatal("it was taken for singular")
	}
	white := soa.NewMatrix(n, 2*n)
	for k := range n {
		combine(white.PaddedRow(k)[:2*n], z.PaddedRow(k)[:n], rows)
		for j := range k + 1 {
			if got := dot(white.Row(k), white.Row(j)); math.Abs(got-float64(search.Bit(j == k))) > 1e-12 {
				t.Errorf("entry %d, %d is %v", k, j, got)
			}
		}
	}
}

// stepsToFit counts the iterations until the sum of squares is below 1e-20.
func stepsToFit(start []float64, count int, residuals func(x, r []float64)) int {
	dim := len(start)
	lower, upper := make([]float64, dim), make([]float64, dim)
	for j := range dim {
		lower[j], upper[j] = -100, 100
	}
	space := search.NewSpace(lower, upper)
	space.Residuals = count
	s := New(space, search.NewSource(dim, 1), 0)
	room := soa.NewMatrix(s.MaxBatch(), dim)
	for s.Start(start, 1, nil); s.at.values[0] > 1e-20; {
		x := s.Ask(room)
		outcome := search.NewOutcome(x.Rows, 0)
		outcome.Residuals = soa.NewMatrix(x.Rows, count)
		for i := range x.Rows {
			r := outcome.Residuals.Row(i)
			residuals(x.Row(i), r)
			outcome.F[i] = dot(r, r)
		}
		if s.Tell(x, &outcome, math.Inf(1)) != Running {
			return math.MaxInt
		}
	}
	return s.Iteration()
}

func TestGaussNewtonSolvesALinearFitInOneStep(t *testing.T) {
	if steps := stepsToFit([]float64{2.2, 1.9, 2.1, 1.8}, 6, func(x, r []float64) {
		for i := range r {
			r[i] = 0
			for j, v := range x {
				r[i] += (v - 2) / float64(1+i+j)
			}
		}
	}); steps > 1 {
		t.Errorf("%d steps", steps)
	}
}

// Without the acceleration, the steps along a curved valley shrink with its width.
func TestANarrowValleyTakesFewSteps(t *testing.T) {
	for _, steepness := range []float64{10, 1000} {
		steps := stepsToFit([]float64{-1.2, 1}, 2, func(x, r []float64) { r[0], r[1] = steepness*(x[1]-x[0]*x[0]), 1-x[0] })
		if t.Logf("steepness %v: %d steps", steepness, steps); steps > 36 {
			t.Fail()
		}
	}
}
