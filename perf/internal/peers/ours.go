package peers

import (
	"context"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/internal/benchproblem"
	"github.com/ampo-go/ampo/perf/internal/sheet"
)

var backendNames = map[backend.Kind]string{backend.Go: "pure Go", backend.AVX2: "AVX2", backend.AVX512: "AVX-512"}

// setUp is one way of running ampo.
type setUp struct {
	mode    ampo.Mode
	kind    backend.Kind
	closure bool
}

func (s setUp) name() string {
	name := "ampo " + sheet.Mode(s.mode) + ", " + backendNames[s.kind]
	if s.closure {
		name += ", closure"
	}
	return name
}

func (s setUp) contender() contender { return contender{name: s.name(), ours: true, solve: s.solve} }

func (s setUp) solve(t *task) (outcome, error) {
	defer backend.Use(s.kind)()
	p := benchproblem.New(t.function)
	if s.closure {
		plain, optimum := t.plain, t.optimum
		p.Batch, p.Func = nil, func(x []float64) float64 { return plain(x, optimum) }
	}
	began := time.Now()
	r, err := ampo.Minimize(context.Background(), p, ampo.Options{Mode: s.mode, Seed: t.seed, MaxEvals: t.budget})
	return outcome{evals: r.Evals, seconds: time.Since(began).Seconds()}, err
}
