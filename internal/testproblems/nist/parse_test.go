package nist

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// invented has the layout of NIST's files, with figures near y = 3x².
const invented = `Data:          1 Response
Model:         y = b1*x**b2  +  e

  b1 =   1     -4      3.0E+00  1.5E-01
  b2 =   5      2.5    2.0E+00  2.5E-02

Residual Sum of Squares:     5.0E+00
Number of Observations:      3

Data:  y       x
      4E0     1E0
     10E0     2E0
     48E0     4E0
`

func TestLoadsAFile(t *testing.T) {
	for _, newline := range []string{"\n", "\r\n"} {
		dir := t.TempDir()
		text := strings.ReplaceAll(invented, "\n", newline)
		if err := os.WriteFile(filepath.Join(dir, "DanWood.dat"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		s, err := LoadSet(dir, "DanWood")
		if err != nil {
			t.Fatal(err)
		}
		s.Model = nil // functions cannot be compared
		want := Set{
			Name: "DanWood", X: [][]float64{{1}, {2}, {4}}, Y: []float64{4, 10, 48},
			Starts:    [2][]float64{{1, 5}, {-4, 2.5}},
			Certified: []float64{3, 2}, StdErrors: []float64{0.15, 0.025}, CertifiedSum: 5,
		}
		if !reflect.DeepEqual(s, want) {
			t.Errorf("got %+v, want %+v", s, want)
		}
		if _, err := Load(dir); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("a folder with one file gave %v", err)
		}
	}
}

func TestProblemAndResiduals(t *testing.T) {
	s, err := parse("DanWood", invented)
	if err != nil {
		t.Fatal(err)
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
	r := make([]float64, len(s.Y))
	if s.Residuals(r, s.Certified); !slices.EqualFunc(r, []float64{-1, 2, 0}, near) {
		t.Errorf("the residuals are %v", r)
	}
	p := s.Problem(2)
	if !slices.Equal(p.Start, []float64{-4, 2.5}) || !near(p.Func(s.Certified), 5) || p.Minimum != 5 || !near(p.Tolerance, 5e-6) ||
		!slices.Equal(p.Lower, []float64{-400, -500}) || !slices.Equal(p.Upper, []float64{400, 500}) {
		t.Errorf("the problem is %+v", p)
	}
}

const inventedNelson = `b1 = 1 1 1 1
b2 = 1 1 1 1
b3 = 1 1 1 1
Residual Sum of Squares: 1
Number of Observations: 1
Data: y x1 x2
8 2 3
`

func TestNelsonFitsTheLogarithm(t *testing.T) {
	s, err := parse("Nelson", inventedNelson)
	if err != nil || !slices.Equal(s.X[0], []float64{2, 3}) || math.Abs(s.Y[0]-3*math.Ln2) > 1e-15 {
		t.Errorf("got %v and %v: %v", s.X, s.Y, err)
	}
}

func TestRefusesDamagedFiles(t *testing.T) {
	with := func(old, changed string) string { return strings.Replace(invented, old, changed, 1) }
	for _, c := range []struct{ name, text, want string }{
		{"Unknown", invented, "no model"},
		{"Rat42", invented, "2 parameters, but the model has 3"},
		{"DanWood", "", "0 parameters"},
		{"DanWood", with("1.5E-01", ""), "line 4: 3 values, want 4"},
		{"DanWood", with("Residual", ""), "no residual sum"},
		{"DanWood", with("Number", ""), "no number of observations"},
		{"DanWood", with("48E0     4E0", ""), "2 observations, but the header says 3"},
		{"DanWood", with("10E0", "ten"), `line 12: "ten" is not`},
		{"DanWood", with("10E0", "NaN"), `line 12: "NaN" is not`},
		{"Nelson", strings.Replace(inventedNelson, "8", "0", 1), "no logarithm"},
	} {
		if _, err := parse(c.name, c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("DanWood", invented)
	f.Add("Nelson", inventedNelson)
	f.Fuzz(func(t *testing.T, name, text string) {
		s, err := parse(name, text)
		if err != nil {
			return
		}
		if len(s.X) != len(s.Y) || len(s.StdErrors) != s.Dim() {
			t.Fatalf("lengths disagree in %+v", s)
		}
		for start := 1; start <= 2; start++ {
			if p := s.Problem(start); !p.Feasible(p.Start) || p.Func(p.Start) < 0 {
				t.Fatalf("start %d of %+v is unusable", start, s)
			}
		}
	})
}
