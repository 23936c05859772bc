package formula

import (
	"math"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/internal/lanes"
)

// lowerModel returns a model's graph, with an input for each name. Only taken is a column.
func lowerModel(t *testing.T, text, taken string) (*Model, Algebra, lanes.Node) {
	t.Helper()
	m, err := ParseModel(text, func(name string) bool { return name == taken })
	if err != nil {
		t.Fatal(err)
	}
	g, inputs := lanes.NewGraph(len(m.Names)), make([]lanes.Node, len(m.Names))
	for j := range inputs {
		inputs[j] = lanes.Node(j)
	}
	root, err := m.Lower(g, inputs)
	if err != nil {
		t.Fatal(err)
	}
	return m, NewAlgebra(g), root
}

func valueAt(g Algebra, n lanes.Node, inputs ...float64) float64 {
	machine := g.Compile([]lanes.Node{n}).NewMachine()
	machine.RunOne(inputs)
	return machine.OneOutput(0)
}

func TestNamesInModels(t *testing.T) {
	for _, c := range []struct {
		text, taken, names string
		// want is the value when the names are 2, 3, 5 and so on.
		want float64
	}{
		{"n*x + x1 + x0", "", "n,x,x1,x0", 18},
		{"a + e*x^2", "", "a,e,x", 77},
		{"e^2 + e", "", "e", 6},
		{"e^(x - 2) + e", "", "x,e", 4},
		{"e^x", "e", "e,x", 8},
		{"cos(pi)*a", "", "a", -2},
		{"pi*a", "pi", "pi,a", 6},
		{"gamma*gamma(max) + max(mean, count)", "", "gamma,max,mean,count", 11},
		{`"Time (s)"*τ + ` + "`Time (s)`", "", "Time (s),τ", 8},
		{"let x = x + 1; let n = x*x; n + a", "", "x,a", 12},
		{"h*(t > 2) + (t < 2)*h", "", "h,t", 2},
		{"sum(1..3, a*#)", "", "a", 12},
	} {
		m, g, root := lowerModel(t, c.text, c.taken)
		var names []string
		for _, name := range m.Names {
			names = append(names, name.Text)
		}
		if got := valueAt(g, root, []float64{2, 3, 5, 7}[:len(names)]...); strings.Join(names, ",") != c.names || got != c.want {
			t.Errorf("%s: got %v from %q, want %v from %s", c.text, got, names, c.want, c.names)
		}
	}
}

func TestFaultsInModels(t *testing.T) {
	for text, want := range map[string]string{
		"y = a*x":  "only the right side",
		"a(x + 1)": "a product needs its *",
		"Exp(x)":   "no function Exp",
		"a < x":    "true or false",
		"":         "empty",
	} {
		if _, err := ParseModel(text, func(string) bool { return false }); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestDerivativesMatchDifferences(t *testing.T) {
	texts := []string{"a/b - a*b", "a^b", "a^3/b^0.5", "abs(a - b)", "min(a, b)*max(a*a, b)", "a < b ? a*b : b", "b % a", "acosh(1 + a*b)"}
	for name := range unary {
		if name != "acosh" {
			texts = append(texts, name+"(a*b)")
		}
	}
	for name := range binary {
		texts = append(texts, name+"(a, b)")
	}
	for _, text := range texts {
		_, g, root := lowerModel(t, text, "")
		for _, at := range [][2]float64{{0.3, 0.8}, {0.9, 0.4}} {
			for j := range at {
				const h = 1e-6
				above, below := at, at
				above[j], below[j] = at[j]+h, at[j]-h
				want := (valueAt(g, root, above[:]...) - valueAt(g, root, below[:]...)) / (2 * h)
				if got := valueAt(g, g.Derivative(root, lanes.Node(j)), at[:]...); !(math.Abs(got-want) <= 1e-7*(1+math.Abs(want))) {
					t.Errorf("%s at %v, by input %d: got %v, want %v", text, at, j, got, want)
				}
			}
		}
	}
}

func TestSubstitutingZeroRemovesATerm(t *testing.T) {
	_, g, root := lowerModel(t, "a*log(b)/b + c", "")
	if got := g.Substitute(root, map[lanes.Node]lanes.Node{0: g.Zero}); got != 2 {
		t.Errorf("got node %d, want the input c", got)
	}
}
