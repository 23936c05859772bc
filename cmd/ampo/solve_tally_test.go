package main

import (
	"context"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/soa"
)

func TestIdleAdviceIsGivenOnlyWhereItHelps(t *testing.T) {
	for _, c := range []struct {
		evals, workers int
		busy           float64
		options        ampo.Options
		want           string
	}{
		{100, 8, 20, ampo.Options{}, "25% of the time; to keep them at work, start a run with --in-flight 8"},
		{100, 8, 20, ampo.Options{Mode: ampo.Paper}, "--min-batch 8"},
		{100, 8, 20, ampo.Options{InFlight: 8}, ""},
		{100, 8, 60, ampo.Options{}, ""},
		{100, 1, 1, ampo.Options{}, ""},
		{100, 0, 15, ampo.Options{}, "at most 25% of the time; to keep them at work, start a run with --in-flight N for N workers"},
		{100, 0, 15, ampo.Options{InFlight: 4}, ""},
		{1e6, 8, 20, ampo.Options{}, ""},
	} {
		tally := replyTally{evals: c.evals, busy: c.busy, mostAtOnce: 5.5}
		if got := tally.idleAdvice(c.workers, c.options, 10*time.Second); !strings.HasSuffix(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestTheTallyInfersTheWorkersAndWarnsOnceOfOneValue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var warnings []float64
		tally := replyTally{warn: func(value float64) { warnings = append(warnings, value) }}
		// Six workers take five seconds for each point.
		p := tally.watch(ampo.Problem{Batch: func(_ context.Context, b *ampo.Batch) error {
			time.Sleep(time.Duration((len(b.F)+5)/6) * 5 * time.Second)
			for i := range b.F {
				b.F[i], b.Seconds[i] = 7, 5
			}
			return nil
		}})
		for _, rows := range []int{1, 12, 2} {
			if err := p.Batch(t.Context(), &ampo.Batch{X: soa.NewMatrix(rows, 1), F: make([]float64, rows)}); err != nil {
				t.Fatal(err)
			}
		}
		if tally.mostAtOnce != 6 || tally.busy != 75 || len(warnings) != 1 || warnings[0] != 7 {
			t.Errorf("%v at once, busy for %v s, warnings %v", tally.mostAtOnce, tally.busy, warnings)
		}
	})
}
