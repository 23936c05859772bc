package benchproblem

import (
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/soa"
)

func TestBatchNumbersTheNoise(t *testing.T) {
	f, err := funcs.New("quartic", funcs.Options{Dim: 3, Translate: true})
	if err != nil {
		t.Fatal(err)
	}
	p := New(f)
	if !slices.Equal(p.Lower, f.Lower) || !slices.Equal(p.Upper, f.Upper) {
		t.Errorf("the box is %v to %v, want %v to %v", p.Lower, p.Upper, f.Lower, f.Upper)
	}
	b := &ampo.Batch{X: soa.NewMatrix(2, 3), F: make([]float64, 2), First: 1}
	if err := p.Batch(t.Context(), b); err != nil {
		t.Fatal(err)
	}
	origin := b.X.Row(0)
	if want := []float64{f.Eval(origin), f.Eval(origin), f.Eval(origin)}[1:]; !slices.Equal(b.F, want) {
		t.Errorf("values are %v, want %v", b.F, want)
	}
}

func TestNameTellsVariantsApart(t *testing.T) {
	nameOf := func(id string, o funcs.Options) string {
		f, err := funcs.New(id, o)
		if err != nil {
			t.Fatal(err)
		}
		return New(f).Name
	}
	for id, other := range map[string]funcs.Options{"F15": {NoiseSeed: 1}, "cec5": {Instance: 1}} {
		if first := nameOf(id, funcs.Options{}); first != nameOf(id, funcs.Options{}) || first == nameOf(id, other) {
			t.Errorf("%q does not identify the variant", first)
		}
	}
}
