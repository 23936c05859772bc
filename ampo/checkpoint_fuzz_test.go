package ampo

import (
	"math"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// FuzzCheckpoint changes the payload behind the checksum. Whatever is accepted
// must run to its end, without a panic and inside the box.
func FuzzCheckpoint(f *testing.F) {
	p := Problem{Lower: []float64{-1, -1}, Upper: []float64{3, 3}, Integer: []bool{false, true},
		Constraints: []func([]float64) float64{func(x []float64) float64 { return x[0] - x[1] }}}
	start := func(tb testing.TB, paper, extras bool) *AskTell {
		p, o := p, Options{Mode: map[bool]Mode{true: Paper}[paper], MaxEvals: 3000}
		if extras {
			p.ResidualCount, o.InFlight = 2, map[bool]int{false: 3}[paper]
		}
		a, err := NewAskTell(p, o)
		if err != nil {
			tb.Fatal(err)
		}
		return a
	}
	run := func(tb testing.TB, a *AskTell, until int) {
		for a.moveOn(); !a.Done() && a.evals < until; {
			b, _ := a.Ask()
			for i := range b.F {
				x := b.X.Row(i)
				if !(-1 <= min(x[0], x[1]) && max(x[0], x[1]) <= 3) {
					tb.Fatalf("%v is outside the box", x)
				}
				b.F[i] = math.Abs(x[0]-0.3) + math.Abs(x[1]-1)
				copy(b.Residuals.Row(i), []float64{b.F[i], x[0]})
			}
			if err := a.Tell(b.F); err != nil {
				tb.Fatal(err)
			}
		}
	}
	for _, paper := range []bool{false, true} {
		for _, until := range []int{0, 300, 2000} {
			for _, extras := range []bool{false, true} {
				a := start(f, paper, extras)
				run(f, a, until)
				payload, _ := snapshot.Encode(a.visit)
				f.Add(paper, false, payload.Data)
			}
		}
	}
	f.Fuzz(func(t *testing.T, paper, version1 bool, data []byte) {
		payload := snapshot.Payload{Format: map[bool]int{false: 2, true: 1}[version1], Data: data}
		if opened, err := snapshot.Open(data); err == nil {
			payload = opened
		}
		for _, extras := range []bool{false, true} {
			if a := start(t, paper, extras); a.restore(payload) == nil {
				run(t, a, math.MaxInt)
			}
		}
	})
}
