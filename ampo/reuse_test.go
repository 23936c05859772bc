package ampo_test

import (
	"errors"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

func TestReuseIsANewAskTell(t *testing.T) {
	a := new(ampo.AskTell)
	for i, p := range []ampo.Problem{cube(3, -1, 9, bowl), cube(3, -4, 2, ridges), mixed(), {}, cube(3, -5, 5, bowl)} {
		o := ampo.Options{Seed: uint64(i), MaxEvals: 500}
		err := a.Reuse(p, o)
		if p.Lower == nil {
			if r, _ := a.Result(); !errors.Is(err, ampo.ErrInvalid) || r.X != nil || a.Restart(1) == nil || !a.Done() {
				t.Fatalf("an empty problem gives %+v, %v", r, err)
			}
			continue
		}
		for err == nil && !a.Done() {
			b, _ := a.Ask()
			for i := range b.F {
				b.F[i] = p.Func(b.X.Row(i))
			}
			err = a.Tell(b.F)
		}
		r, _ := a.Result()
		requireSame(t, "after Reuse", r, solve(t, p, o))
		if err := errors.Join(err, a.Restart(99)); err != nil {
			t.Fatal(err)
		}
		if _, err := a.Ask(); err != nil { // leaves a batch out
			t.Fatal(err)
		}
	}
}
