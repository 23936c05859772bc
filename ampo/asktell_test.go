package ampo_test

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

func drive(t *testing.T, p ampo.Problem, o ampo.Options, evaluate func(b *ampo.Batch, i int)) ampo.Result {
	t.Helper()
	a, err := ampo.NewAskTell(p, o)
	if err != nil {
		t.Fatal(err)
	}
	for !a.Done() {
		b, err := a.Ask()
		if err != nil {
			t.Fatal(err)
		}
		for i := range b.F {
			evaluate(b, i)
		}
		if err := a.Tell(b.F); err != nil {
			t.Fatal(err)
		}
	}
	r, err := a.Result()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAskTellGivesTheBitsOfMinimize(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals, o.Start = 7777, [][]float64{{1, 2, 3, 4, 5}}
		objective := func(b *ampo.Batch, i int) { b.F[i] = ridges(b.X.Row(i)) }
		for _, p := range []ampo.Problem{cube(5, -5, 5, ridges), mixed()} {
			requireSame(t, "ask/tell", drive(t, p, o, objective), solve(t, p, o))
		}

		p := mixed()
		told := ampo.Problem{Lower: p.Lower, Upper: p.Upper, Integer: p.Integer, BatchConstraints: 1, BatchEqualities: 1}
		requireSame(t, "constraints in the batch", drive(t, told, o, func(b *ampo.Batch, i int) {
			objective(b, i)
			b.Constraints.Row(i)[0], b.Equalities.Row(i)[0] = p.Constraints[0](b.X.Row(i)), p.Equalities[0](b.X.Row(i))
		}), solve(t, p, o))
	})
}

func TestMisuseOfAskTellIsAnErrorAndHarmsNothing(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals = 300
		a, err := ampo.NewAskTell(cube(3, -5, 5, nil), o)
		if err != nil {
			t.Fatal(err)
		}
		for !a.Done() {
			early := a.Tell(nil)
			b, _ := a.Ask()
			_, twice := a.Ask()
			values := make([]float64, len(b.F))
			for i := range values {
				values[i] = bowl(b.X.Row(i))
			}
			for i, err := range []error{early, twice, a.Tell(values[1:]), a.Tell(append(values, 0))} {
				if !errors.Is(err, ampo.ErrInvalid) {
					t.Fatalf("misuse %d gives %v", i, err)
				}
			}
			if err := a.Tell(values); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := a.Ask(); !errors.Is(err, ampo.ErrFinished) {
			t.Errorf("asking after the end gives %v", err)
		}
		r, _ := a.Result()
		requireSame(t, "after misuse", r, solve(t, cube(3, -5, 5, bowl), o))
	})
}

func TestAskTellSavedWithPointsOutResumesToTheSameBits(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals = 900
		p := cube(3, -5, 5, bowl)
		want := solve(t, p, o)
		o.Checkpoint = filepath.Join(t.TempDir(), "run")
		a, err := ampo.NewAskTell(p, o)
		if err != nil {
			t.Fatal(err)
		}
		b, _ := a.Ask()
		first := len(b.F)
		for i := range b.F {
			b.F[i] = bowl(b.X.Row(i))
		}
		err = a.Tell(b.F)
		if _, asked := a.Ask(); errors.Join(err, asked, a.Save()) != nil {
			t.Fatal("could not tell, ask and save")
		}
		calls := 0
		requireSame(t, "resumed", drive(t, p, o, func(b *ampo.Batch, i int) { calls++; b.F[i] = bowl(b.X.Row(i)) }), want)
		if calls != o.MaxEvals-first {
			t.Errorf("%d evaluations after the first %d", calls, first)
		}
	})
}
