package formula

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/soa"
)

func batchOf(s *Set, points ...[]float64) (*soa.Matrix, *Values) {
	rows := len(points)
	x := soa.NewMatrix(rows, len(points[0]))
	for i, p := range points {
		copy(x.Row(i), p)
	}
	return &x, &Values{make([]float64, rows), new(soa.NewMatrix(rows, s.Inequalities)), new(soa.NewMatrix(rows, s.Equalities))}
}

// evalRows returns the objective and the constraints for each point that was completed.
func evalRows(s *Set, points ...[]float64) (rows [][]float64, err error) {
	x, v := batchOf(s, points...)
	done, err := s.Eval(context.Background(), x, v)
	for i := range done {
		rows = append(rows, slices.Concat(v.F[i:i+1], v.Inequalities.Row(i), v.Equalities.Row(i)))
	}
	return rows, err
}

func byMachine(f *Formula, x []float64) (float64, error) {
	var v [1]float64
	err := f.interpret(f.states.New().(*state), v[:], x)
	return v[0], err
}

// expectLanesAgree compares an objective with the machine, from which only the sign
// of a zero may differ, and with itself alone and in a batch on every back end.
func expectLanesAgree(t *testing.T, text string, s *Set, points [][]float64) {
	t.Helper()
	var alone []float64
	var firstErr error
	for _, x := range points {
		got, gotErr := evalRows(s, x)
		want, wantErr := byMachine(s.members[0].Formula, x)
		if fmt.Sprint(gotErr) != fmt.Sprint(wantErr) || gotErr == nil && got[0][0] != want && !kerneltest.Same(got[0][0], want) {
			t.Fatalf("%s at %v: the lanes give %v, %v; the machine gives %v, %v", text, x, got, gotErr, want, wantErr)
		}
		if firstErr == nil {
			if firstErr = gotErr; gotErr == nil {
				alone = append(alone, got[0][0])
			}
		}
	}
	for _, kind := range backend.Supported() {
		restore := backend.Use(kind)
		rows, err := evalRows(s, points...)
		restore()
		same := slices.EqualFunc(rows, alone, func(row []float64, want float64) bool { return kerneltest.Same(row[0], want) })
		if !same || fmt.Sprint(err) != fmt.Sprint(firstErr) {
			t.Fatalf("%s on %v: a batch gives %v, %v; its points alone give %v, %v", text, kind, rows, err, alone, firstErr)
		}
	}
}

func randomPoints(random *rand.Rand, count, dim int) [][]float64 {
	points := make([][]float64, count)
	for i := range points {
		for range dim {
			points[i] = append(points[i], random.NormFloat64())
		}
	}
	return points
}

func expectVectorised(t *testing.T, text string) {
	t.Helper()
	s := NewSet(3, mustCompile(t, text, 3), nil)
	if !s.Vectorised() {
		t.Errorf("%s was left to the interpreter", text)
	}
	expectLanesAgree(t, text, s, append([][]float64{point}, randomPoints(rand.New(rand.NewPCG(1, 2)), 70, 3)...))
}

func TestLanesAgreeWithTheMachineOnRandomFormulas(t *testing.T) {
	more := []string{
		"sin(@)", "exp(@)", "log(@)", "tanh(@)", "(abs(@) ^ 1.7)", "(@ ^ @)", "(@ ^ 7)", "(@ ^ -2)", "(@ ^ 0.5)", "(@ / (@ + 0.1))",
		"ceil(@)", "round(@)", "trunc(@)", "sign(@)", "int(min(5, max(-5, @)))", "[1, 2.5, -3][int(cos(@) * 3.1)]", "x[int(sin(@) * 2)]",
		"[[1, 2], [3, 4]][@ > 0 ? 1 : 0][@ > 0 ? -1 : 0]", "sum([[1, @], [2.5, 3]], #[0] * #[1])", "mean([@, @, 1])", "max(map(x, @))",
		"count(x[1:], # > @)", "(any(x[:2], # > @) ? @ : 1)", "reduce([@, 2, @], #acc - #)", "(0 < @ < 1 ? @ : @)",
	}
	random := rand.New(rand.NewPCG(3, 4))
	const formulas = 3000
	vectorised := 0
	for range formulas {
		text := randomFormula(random, 4, []string{"x1", "x2", "x[n-1]", "0", "3", "n", "0.25", "pi"}, more...)
		f, err := Compile(text, 3)
		if err != nil { // #index inside a loop that has none
			continue
		}
		s := NewSet(3, f, nil)
		if s.Vectorised() {
			vectorised++
		}
		expectLanesAgree(t, text, s, append(randomPoints(random, 1+random.IntN(12), 3), point))
	}
	if vectorised < formulas*9/10 {
		t.Errorf("only %d of %d were vectorised", vectorised, formulas)
	}
}

func TestFunctionsAgreeAtAwkwardValues(t *testing.T) {
	awkward := []float64{0, math.Copysign(0, -1), 0.5, -0.5, 0.49999999999999994, 1, -2.5, 3, 1e15 + 0.5, -1e19, 1e300, 5e-324, math.Inf(1), math.Inf(-1), math.NaN()}
	var points [][]float64
	for _, a := range awkward {
		for _, b := range awkward {
			points = append(points, []float64{a, b})
		}
	}
	texts := []string{"x1 % x2", "min(x)", "max(x1, x2)", "1/abs(x1)", "1/int(x1)", "int(x1) * int(x2)", "int(x1) % int(x2)", "1/-int(x1)", "x1^0.5", "x1^-3"}
	for name := range unary {
		texts = append(texts, name+"(x1)", "1/"+name+"(x1)")
	}
	for name := range binary {
		texts = append(texts, name+"(x1, x2)")
	}
	for _, text := range texts {
		s := NewSet(2, mustCompile(t, text, 2), nil)
		if !s.Vectorised() {
			t.Errorf("%s was left to the interpreter", text)
		}
		expectLanesAgree(t, text, s, points)
	}
}

func TestALonePointWithAChoiceKeepsTheSignOfZero(t *testing.T) {
	for _, zero := range []string{"0", "0.0", "(n > 1 ? 0 : 0.5)", "sum(1..0, x1)", "(x2 > 0 ? 0 : 0.5)", "(x2 > 0 ? 0 : 1)", "min(0, 1.5)"} {
		text := "x1 > 0 ? 1 / (-1 * " + zero + ") : 1"
		s := NewSet(3, mustCompile(t, text, 3), nil)
		alone, _ := evalRows(s, []float64{1, 1, 1})
		together, _ := evalRows(s, []float64{1, 1, 1}, point, point, point, point)
		if alone[0][0] != together[0][0] {
			t.Errorf("%s is %v alone and %v in a batch", text, alone[0][0], together[0][0])
		}
	}
}

func TestWhatCannotBeVectorisedStillRuns(t *testing.T) {
	for _, text := range []string{
		"median(x)", "sum(filter(x, # > 0))", "sum(0..int(abs(x1)), #)", "{a: x1}.a", "let unused = x[n]; x1",
		"x1 > 1 ? x[n] : x2", "sum(1..300000, # * x1)", "9007199254740993 > 9007199254740992 ? [x1][0] : 0",
	} {
		s := NewSet(3, mustCompile(t, text, 3), nil)
		if s.Vectorised() {
			t.Errorf("%s was vectorised", text)
		}
		expectLanesAgree(t, text, s, [][]float64{point, {0, 1, 2}, {2, 1, 0}, point, point})
	}
}

func TestConstraintsKeepTheirOrderInABatch(t *testing.T) {
	var constraints []Constraint
	for _, text := range []string{"x1 == 5", "all(x, # < 1)", "median(x) <= 7", "[4, 5][int(x1)] == 0"} {
		parts, err := CompileConstraints(text, 3)
		if err != nil {
			t.Fatal(err)
		}
		constraints = append(constraints, parts...)
	}
	s := NewSet(3, mustCompile(t, "sum(x)", 3), constraints)
	rows, err := evalRows(s, append(slices.Repeat([][]float64{point}, 100), []float64{2, 0, 0}, point, point, point)...)
	if !errors.As(err, new(*Error)) || len(rows) != 100 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	for i, row := range rows {
		if want := []float64{2.5, strictMiss, -3, 2.5, -6, -4, 5}; !slices.Equal(row, want) {
			t.Fatalf("row %d is %v, want %v", i, row, want)
		}
	}
}

func TestTheInterpreterStopsWithItsContext(t *testing.T) {
	s := NewSet(3, mustCompile(t, "median(x)", 3), nil)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	x, v := batchOf(s, point, point)
	if done, err := s.Eval(ctx, x, v); done != 0 || !errors.Is(err, context.Canceled) {
		t.Errorf("%d rows, %v", done, err)
	}
}

// BenchmarkPoint gives the time for each point: in the interpreter, alone, and in batches.
func BenchmarkPoint(b *testing.B) {
	for _, c := range []struct {
		name, text string
		dim        int
	}{
		{"rastrigin", rastrigin, 30},
		{"rosenbrock", "sum(0..n-2, 100*(x[#+1] - x[#]^2)^2 + (1 - x[#])^2)", 30},
		{"sphere", "sum(x, #^2)", 30},
		{"choices", "sum(x, # < 0 ? #^2 : sin(#))", 30},
		{"rare", "sum(x, # < 9 ? # : exp(sin(#)) * log(#))", 30},
		{"quadratic", "(x1 - 1)^2 + 3*(x2 + 2)^2", 2},
		{"product", "x1*x2", 2},
	} {
		f := mustCompile(b, c.text, c.dim)
		s := NewSet(c.dim, f, nil)
		points := randomPoints(rand.New(rand.NewPCG(1, 2)), 50, c.dim)
		b.Run(c.name+"/interpreter", func(b *testing.B) {
			for b.Loop() {
				f.MustEval(points[0])
			}
		})
		for _, rows := range []int{1, 2, 50} {
			x, v := batchOf(s, points[:rows]...)
			b.Run(fmt.Sprint(c.name, "/batch", rows), func(b *testing.B) {
				for i := 0; i < b.N; i += rows {
					if _, err := s.Eval(context.Background(), x, v); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
