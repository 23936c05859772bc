package fit

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/internal/portable"
)

type columns [][]float64

func (c columns) Rows() int                       { return len(c[0]) }
func (c columns) Column(j int) ([]float64, error) { return c[j], nil }
func (c columns) Line(row int) int                { return row + 2 }

func (r *random) normal() float64 {
	return math.Sqrt(-2*portable.Log(1-r.unit())) * portable.Cos(2*math.Pi*r.unit())
}

func evenly(low, high float64, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = low + float64((high-low)*float64(i)/float64(n-1))
	}
	return x
}

func byDecades(low, high float64, n int) []float64 {
	x := evenly(portable.Log(low), portable.Log(high), n)
	for i := range x {
		x[i] = portable.Exp(x[i])
	}
	return x
}

func scattered(low, high float64, n int) []float64 {
	r, x := random{math.Float64bits(high)}, make([]float64, n)
	for i := range x {
		x[i] = r.uniform(low, high)
	}
	return x
}

// experiment is made-up data: a model in x and z with true parameters, such as "a=1 b=2".
type experiment struct {
	name, model, truth string
	x, z               []float64
	// noise is a share of the response's deviation.
	noise float64
}

func parseValues(text string) (settings []Setting) {
	for item := range strings.FieldsSeq(text) {
		name, value, _ := strings.Cut(item, "=")
		s := NewSetting(name)
		if low, high, ok := strings.Cut(value, ":"); ok {
			s.Lower, _ = strconv.ParseFloat(low, 64)
			s.Upper, _ = strconv.ParseFloat(high, 64)
		} else {
			s.Start, _ = strconv.ParseFloat(value, 64)
		}
		settings = append(settings, s)
	}
	return settings
}

// measure returns the columns x, z and y.
func (e experiment) measure(tb testing.TB, seed uint64) columns {
	tb.Helper()
	table := columns{e.x, e.z, e.x}
	if e.z == nil {
		table[1] = e.x
	}
	p := e.problem(tb, table, e.truth)
	var truth []float64
	for _, s := range p.parameters {
		truth = append(truth, s.Start)
	}
	y := evaluate(p.Graph, p.root, truth, p.data.columns, len(e.x))
	deviation := norm(newDataset([][]float64{y, p.Factors()}).deviations()) / math.Sqrt(float64(len(y)))
	r := random{seed}
	for i := range y {
		y[i] += float64(e.noise * deviation * r.normal())
	}
	table[2] = y
	return table
}

// problem takes starts and bounds, such as "a=1 b=0:2".
func (e experiment) problem(tb testing.TB, table columns, settings string) *Problem {
	tb.Helper()
	p, err := NewProblem(Spec{Columns: []string{"x", "z", "y"}, Model: e.model, Y: "y", Settings: parseValues(settings)}, table)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

func (e experiment) fit(tb testing.TB, table columns, settings string, options Options) *Result {
	tb.Helper()
	r, err := e.problem(tb, table, settings).Run(tb.Context(), options)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

func (r *Result) named(name string) Parameter {
	return r.Parameters[slices.IndexFunc(r.Parameters, func(p Parameter) bool { return p.Name == name })]
}

func (r *Result) String() string {
	text := fmt.Sprintf("sum %.8g at", r.RSS)
	for _, p := range r.Parameters {
		text += fmt.Sprintf(" %s=%.6g", p.Name, p.Value)
	}
	return text
}

// expectValues checks values such as "a=1 b=2", to a relative tolerance.
func expectValues(t *testing.T, r *Result, values string, tolerance float64) {
	t.Helper()
	for _, s := range parseValues(values) {
		if got := r.named(s.Name).Value; !(math.Abs(got-s.Start) <= tolerance*math.Abs(s.Start)) {
			t.Errorf("%s is %v, want %v: %v", s.Name, got, s.Start, r)
		}
	}
}
