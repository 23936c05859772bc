package formula

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
)

var point = []float64{1, -2, 3.5}

const rastrigin = "10*n + sum(x, #^2 - 10*cos(2*pi*#))"

func mustCompile(tb testing.TB, text string, dim int) *Formula {
	tb.Helper()
	f, err := Compile(text, dim)
	if err != nil {
		tb.Fatalf("%s: %v", text, err)
	}
	return f
}

func TestValues(t *testing.T) {
	for text, want := range map[string]float64{
		"x1 + x[1]*x3":                                -6,
		"x[-1] + n + len(x)":                          9.5,
		"7":                                           7,
		"1/2 + 2^-1 + 2**3**2":                        513,
		"-x2^2 + x2^3 + x2^4 + 4^0.5":                 6,
		"sqrt(n + 1) + log(e) + log2(8)":              6,
		"hypot(3, 4) + atan2(0, 1)":                   5,
		"sign(x2) + floor(x3) + round(x3)":            6,
		"x3 % 2 + 7 % 4":                              4.5,
		rastrigin:                                     37.25,
		"sum(x)":                                      2.5,
		"sum(x, (#index + 1) * #)":                    7.5,
		"sum(map(x, abs(#)))":                         6.5,
		"x | map(#^2) | sum()":                        17.25,
		"sum(0..n-2, (x[#+1] - x[#])^2)":              39.25,
		"sum(0..n-1, x[(#+1) % n] * #)":               5.5,
		"sum(1..0, #)":                                0,
		"prod(x) + prod(map(1..4, #))":                17,
		"reduce(x, #acc * #, 1)":                      -7,
		"max(x) + min(x1, x2, 0)":                     1.5,
		"mean(x[:2])":                                 -0.5,
		"let r = x1 - x2; r * r":                      9,
		"x2 < 0 ? 10 : x2":                            10,
		"[5, 6.5, 7][int(x1)]":                        6.5,
		"sum([[1, 2], [2, 5]], (#[1] - x1*#[0])^2)":   10,
		"sum(0..n-1, let i = #; sum(0..i, x[#])^2)":   8.25,
		"sum(x, let v = #; sum(x, v*#) + #index * #)": 11.25,
	} {
		if got, err := mustCompile(t, text, 3).Eval(point); err != nil || math.Abs(got-want) > 1e-12 {
			t.Errorf("%s = %v, %v; want %v", text, got, err, want)
		}
		expectVectorised(t, text)
	}
}

func TestProductsOfIntegersDoNotWrapAround(t *testing.T) {
	for text, want := range map[string]float64{
		"1000000000 * 1000000000 * 1000 * x1":         1e21,
		"let g = 1000000000; -g * g * g * n":          -3e27,
		"sum(1..2, # * 1000000000 * 1000000000 * 10)": 3e19,
		"reduce(1..25, #acc * #) * x1":                math.Gamma(26),
		"x[2*n - 4] + sum(0..2*1, x[# * 1])":          6,
	} {
		if got, err := mustCompile(t, text, 3).Eval(point); err != nil || math.Abs(got/want-1) > 1e-12 {
			t.Errorf("%s = %v, %v; want %v", text, got, err, want)
		}
		expectVectorised(t, text)
	}
}

func TestOutsideItsDomainAFunctionIsNotAnError(t *testing.T) {
	for text, want := range map[string]string{"sqrt(x2)": "NaN", "log(0)": "-Inf", "1/0": "+Inf", "1 % 0": "NaN"} {
		if got, err := mustCompile(t, text, 3).Eval(point); err != nil || fmt.Sprint(got) != want {
			t.Errorf("%s = %v, %v", text, got, err)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		" ":                                    "empty",
		"x1; x2":                               "the formula before ; would be ignored",
		"let a = 1; a; x2":                     "before ;",
		"x1 // 2":                              "// starts a comment",
		"x1 //n":                               "floor(a / b) to divide and round down, or /* ... */ for a comment (1:4)",
		"(x1 // 2) + 1":                        "// starts a comment",
		"let k = 2; x1 /* é */ // k + sin(x2)": "// starts a comment",
		"sum(x, # // 2\n)":                     "// starts a comment",
		"x1\n  // 2 // half":                   "// starts a comment",
		"x1 > 0 ? x : 1":                       "expected a number",
		"x1 +":                                 "unexpected token",
		"2x1":                                  "bad number",
		"y + 1":                                "unknown name y; the variables are x1, x2",
		"sine(x1)":                             "unknown name sine",
		"now()":                                "unknown name now",
		"x0":                                   "there is no x0: in dimension 3 the variables are x1 to x3",
		"x4":                                   "there is no x4",
		"x99999999999999999999":                "there is no x9",
		"x[3]":                                 "there is no x[3]",
		"let x1 = 2; x1":                       "cannot redeclare x1",
		"x^2":                                  "not a list",
		"x":                                    "gives a list",
		"x1 > 0":                               "true or false",
		"'a'":                                  "a string",
		"sin()":                                "takes 1 argument",
		"sin(nil)":                             "sin",
		"prod(x, 1)":                           "one list",
		"sum(0..n, x[#])":                      "at x = [1 -2 3.5]: index out of range",
		"x1 > 0 ? 'a' : 1":                     "expected a number, got string",
		"sum(1..2000000000, #)":                "memory budget",
		strings.Repeat("(", 20_000) + "1":      "nesting",
		strings.Repeat("1+", maxNodes) + "1":   "maximum allowed nodes",
	} {
		f, err := Compile(text, 3)
		if err == nil {
			_, err = evalRows(NewSet(3, f, nil), point)
		}
		if err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 2000 {
			t.Errorf("%.40s: got %.200v, want %q", text, err, want)
		}
	}
}

func TestLeastDim(t *testing.T) {
	for text, want := range map[string]int{"x1*x3": 3, "x2 + x[4]": 5, "x0 + x2": 2, "sum(x)": 1, "x2 +": 1} {
		if got := LeastDim(text); got != want {
			t.Errorf("%s: got %d, want %d", text, got, want)
		}
	}
}

func TestMustEvalPanicsWithTheError(t *testing.T) {
	defer func() {
		if err, _ := recover().(error); !errors.As(err, new(*Error)) {
			t.Errorf("got %v", err)
		}
	}()
	mustCompile(t, "x[n]", 3).MustEval(point)
}

func TestConstraints(t *testing.T) {
	for text, want := range map[string]string{
		"x1 + x2":                             "-1<=0",
		"x1 <= x3":                            "-2.5<=0",
		"x1 >= x3":                            "2.5<=0",
		"x1 == 3":                             "-2==0",
		"x1 < 1":                              "1e-300<=0",
		"x1 > 0":                              "-1<=0",
		"0 <= x2^2 <= 3":                      "-4<=0 1<=0",
		"let s = sum(x); s >= 1 and s == 2":   "-1.5<=0 0.5==0",
		"(x1 > 0 ? 2 : 3) <= 1":               "1<=0",
		"x1 != 2":                             "how far off",
		"x1 <= 0 or x2 <= 0":                  "how far off",
		"x1 = 2":                              "write ==",
		"0 <= n*2*x1 <= 3":                    "-6<=0 3<=0",
		"x <= 2":                              "mismatched types",
		"all(x, # <= 1)":                      "0<=0 -3<=0 2.5<=0",
		"all(x, # < 1)":                       "1e-300<=0 -3<=0 2.5<=0",
		"all(x[1:], 0 <= # <= 1) and x1 == 2": "2<=0 -3.5<=0 -3<=0 2.5<=0 -1==0",
		"all(x, # == #index)":                 "1==0 -3==0 1.5==0",
		"all(0..n-2, let i = #; all(i+1..n-1, x[i] <= x[#]))": "3<=0 -2.5<=0 -5.5<=0",
		"let m = median(x); all(x, # < m)":                    "1e-300<=0 -3<=0 2.5<=0",
		"all([[1, 2], [3, 4]], #[0]*x1 >= #[1])":              "1<=0 1<=0",
		"all(1..0, # <= x1) and x1 <= 3":                      "-2<=0",
		"all(x, # != 1)":                                      "how far off",
		"let a = x1; a != 1":                                  "how far off",
		"all(filter(x, # > 0), # <= 1)":                       "a list whose length",
		"all(0..n, x[#] <= 1)":                                "index out of range",
		"all(x, [#])":                                         "a list for each element",
		"all(x, # > 0 ? [#, #] : 0)":                          "got a list",
		"all(0..100000, # <= x1)":                             "too large",
		"all(0..2000000000, # <= x1)":                         "too large",
		"0 <= (0 < x1 < 2 ? 5 : 6) <= 3 <= x3":                "-5<=0 2<=0 -0.5<=0",
		"x1 // 2 >= 3":                                        "floor(a / b)",
		"x1 <= 1; x2 <= 1":                                    "join constraints with and",
		"x1 <= x7":                                            "there is no x7",
	} {
		constraints, err := CompileConstraints(text, 3)
		var parts []string
		for _, c := range constraints {
			values, failure := evalRows(NewSet(3, nil, []Constraint{c}), point)
			if err = failure; err != nil {
				break
			}
			for _, v := range values[0][1:] {
				parts = append(parts, fmt.Sprint(v, map[bool]string{false: "<=0", true: "==0"}[c.Equality]))
			}
		}
		if got := strings.Join(parts, " "); got != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestConcurrentUse(t *testing.T) {
	for _, text := range []string{"let s = sum(x); s + x1", "reduce(x, #acc + #, x1)"} {
		f := mustCompile(t, text, 2)
		var workers sync.WaitGroup
		for w := range 4 {
			workers.Go(func() {
				for i := range 2000 {
					if got := f.MustEval([]float64{float64(w), float64(i)}); got != float64(2*w+i) {
						t.Errorf("%s at (%d, %d) = %v", text, w, i, got)
						return
					}
				}
			})
		}
		workers.Wait()
	}
}

// expectAgreement compares the closures with the machine. Only the sign of a zero may differ.
func expectAgreement(t *testing.T, text string, f *Formula, x []float64) {
	t.Helper()
	got, gotErr := f.Eval(x)
	want, wantErr := byMachine(f, x)
	if (gotErr == nil) != (wantErr == nil) || got != want && (!math.IsNaN(got) || !math.IsNaN(want)) {
		t.Fatalf("%s at %v: closures give %v, %v; the machine gives %v, %v", text, x, got, gotErr, want, wantErr)
	}
}

// randomFormula fills each @ of a random template with a smaller formula.
func randomFormula(random *rand.Rand, depth int, leaves []string, more ...string) string {
	if depth == 0 {
		return leaves[random.IntN(len(leaves))]
	}
	templates := []string{
		"(@ + @)", "(@ - @)", "(@ * @)", "(@ / 3)", "(@ % @)", "(@ ^ 2)", "(@ ^ 3)", "(-@)", "(+@)", "abs(@)", "cos(@)", "sqrt(@)",
		"float(@)", "floor(@)", "min(@, @)", "max(@, @, @)", "hypot(@, @)", "(@ < @ ? @ : @)", "(@ >= @ and not (@ == @) ? 1 : 2)",
		"(@ > @ or @ != @ || @ <= @ ? @ : 0.5)", "(let vD = @; vD * @)", "sum(x, @)", "sum(-1..n, @)", "sum(map(0..2, x[#] + @))",
		"prod(map(x, @))", "sum(-4..1, x[# % 4] * @)", "sum(0..n, x[#] * @)",
	}
	templates = append(templates, more...)
	text := strings.ReplaceAll(templates[random.IntN(len(templates))], "D", fmt.Sprint(depth))
	if strings.Contains(text, "x, @") {
		leaves = []string{"#", "#index", "2"}
	} else if strings.Contains(text, "..") {
		leaves = []string{"#", "x1"}
	}
	for strings.Contains(text, "@") {
		text = strings.Replace(text, "@", randomFormula(random, random.IntN(depth), leaves, more...), 1)
	}
	return text
}

func TestClosuresAgreeWithTheMachine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		text := randomFormula(random, 4, []string{"x1", "x2", "x[n-1]", "0", "3", "n", "0.25", "pi"})
		f := mustCompile(t, text, 3)
		if f.direct == nil {
			t.Fatalf("%s was left to the machine", text)
		}
		expectAgreement(t, text, f, point)
		expectAgreement(t, text, f, []float64{random.NormFloat64(), random.NormFloat64(), 0})
	}
}

func FuzzCompile(f *testing.F) {
	for _, seed := range []string{rastrigin, "let a = x1; 0 <= a % 2 < max(x)", "x1 > 0 ? prod(x) : x[n-1]", "sum(0..n-1, x[#])"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 100 {
			t.Skip()
		}
		if LeastDim(text) < 1 {
			t.Error("no variables")
		}
		_, _ = CompileConstraints(text, 3)
		if formula, err := Compile(text, 3); err == nil && !strings.Contains(text, "..") {
			expectLanesAgree(t, text, NewSet(3, formula, nil), [][]float64{point, {0, 1, 2}})
		}
	})
}

func TestCommentsInProseAreIgnored(t *testing.T) {
	for _, text := range []string{
		"x1 // the cost", "x1 // cost in euros", "x1 // x1 is the width", "x1 // max", "x1 // 2 metres", "x1 //", "x1 // ---",
		"x1 // don't", "// x2 + 1\nx1", "x1 + // 2\n0", "x1 /* 2 */", "x1 /* // 2 */", "let a = x1; // 2\na;", "x1 * len('a//2') / 4",
	} {
		if got, err := mustCompile(t, text, 3).Eval(point); got != 1 || err != nil {
			t.Errorf("%q = %v, %v", text, got, err)
		}
	}
}

// If each level doubled the work, these would never finish.
func TestNestedChainsCompileInLinearTime(t *testing.T) {
	for template, want := range map[string]float64{
		"0 < (@) < 9 ? 1 : 0": 1, "0 < 1 <= (@) < 2 < 3 ? 1.5 : 0": 1.5, "((@) > 0 ?: false) ? 2 : 0": 2, "1 < (@) < 9 ? 0 : 1": 1,
	} {
		text := "x1"
		for range 100 {
			text = strings.Replace(template, "@", text, 1)
		}
		if got, err := mustCompile(t, text, 3).Eval(point); got != want || err != nil {
			t.Errorf("%s = %v, %v", template, got, err)
		}
		expectVectorised(t, text)
		if _, err := CompileConstraints("0 <= ("+text+") <= 1", LeastDim(text)); err != nil {
			t.Error(err)
		}
	}
}
