package nist

import (
	"math"
	"testing"

	"github.com/ampo-go/ampo/internal/refdata"
)

func TestCertifiedParametersGiveTheCertifiedSum(t *testing.T) {
	sets, err := Load(refdata.Path(t, "nist"))
	if err != nil || len(sets) != 27 {
		t.Fatalf("%d sets: %v", len(sets), err)
	}
	for _, s := range sets {
		// The absolute term is for Lanczos1, whose sum needs parameters to more than 11 digits.
		if sum := s.SumOfSquares(s.Certified); !(math.Abs(sum-s.CertifiedSum) <= 1e-9*s.CertifiedSum+1e-20) {
			t.Errorf("%s: the sum is %v, want %v", s.Name, sum, s.CertifiedSum)
		}
		for start := 1; start <= 2; start++ {
			p := s.Problem(start)
			if !p.Solved(s.Certified) {
				t.Errorf("%s: the certified parameters do not solve it", s.Name)
			}
			if f := p.Func(p.Start); !p.Feasible(p.Start) || p.Solved(p.Start) || math.IsNaN(f) || math.IsInf(f, 0) {
				t.Errorf("%s: start %d gives %v (in the box: %v)", s.Name, start, f, p.Feasible(p.Start))
			}
		}
	}
}

// This checks the formulas where NIST's files are absent.
func TestModelsAtPointsWorkedOutOnPaper(t *testing.T) {
	const ln2 = math.Ln2
	for _, c := range []struct {
		names []string
		b, x  []float64
		want  float64
	}{
		{[]string{"Bennett5"}, []float64{6, 5, 2}, []float64{4}, 2},
		{[]string{"BoxBOD", "Misra1a"}, []float64{8, ln2}, []float64{2}, 6},
		{[]string{"Chwirut1", "Chwirut2"}, []float64{ln2, 4, 3}, []float64{2}, 0.025},
		{[]string{"DanWood"}, []float64{5, 3}, []float64{2}, 40},
		{[]string{"ENSO"}, []float64{1, 2, 3, 6, 5, 7, 4, 11, 13}, []float64{3}, 1 + 3 - 5 - 13},
		{[]string{"Eckerle4"}, []float64{6, 2, 1}, []float64{5}, 3 / (math.E * math.E)},
		{[]string{"Gauss1", "Gauss2", "Gauss3"}, []float64{8, ln2, 5, 1, 2, 7, 3, 9}, []float64{3}, 8 + 5/math.E},
		{[]string{"Hahn1", "Thurber"}, []float64{1, 2, 3, 4, 5, 6, 7}, []float64{2}, 49. / 91},
		{[]string{"Kirby2"}, []float64{1, 2, 3, 4, 5}, []float64{2}, 17. / 29},
		{[]string{"Lanczos1", "Lanczos2", "Lanczos3"}, []float64{4, ln2, 32, 2 * ln2, 256, 3 * ln2}, []float64{2}, 7},
		{[]string{"MGH09"}, []float64{3, 5, 7, 11}, []float64{2}, 42. / 29},
		{[]string{"MGH10"}, []float64{3, 10 * ln2, 4}, []float64{1}, 12},
		{[]string{"MGH17"}, []float64{1, 8, 64, ln2, 2 * ln2}, []float64{2}, 7},
		{[]string{"Misra1b"}, []float64{16, 3}, []float64{2}, 15},
		{[]string{"Misra1c"}, []float64{10, 3}, []float64{4}, 8},
		{[]string{"Misra1d"}, []float64{14, 3}, []float64{2}, 12},
		{[]string{"Nelson"}, []float64{9, 4, ln2}, []float64{3, 2}, 6},
		{[]string{"Rat42"}, []float64{9, 3 * ln2, ln2}, []float64{2}, 3},
		{[]string{"Rat43"}, []float64{9, 5 * ln2, ln2, 2}, []float64{2}, 3},
		{[]string{"Roszman1"}, []float64{9, 2, 5, -2}, []float64{3}, 2.75},
	} {
		for _, name := range c.names {
			m := models[name]
			if got := m.predict(c.b, c.x); m.parameters != len(c.b) || !(math.Abs(got-c.want) < 1e-12) {
				t.Errorf("%s: %v from %d parameters, want %v from %d", name, got, m.parameters, c.want, len(c.b))
			}
		}
	}
}
