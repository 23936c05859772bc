package peers

import (
	"context"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/internal/benchproblem"
	"github.com/ampo-go/ampo/internal/formula"
	"github.com/ampo-go/ampo/internal/formulaproblem"
	"github.com/ampo-go/ampo/perf/internal/sheet"
	"github.com/ampo-go/ampo/soa"
)

var backendNames = map[backend.Kind]string{backend.Go: "pure Go", backend.AVX2: "AVX2", backend.AVX512: "AVX-512"}

// form is how the objective is written, as the end of a contender's name.
type form string

const (
	builtIn     form = ""
	fromFormula form = ", formula"
	columns     form = ", columns"
	closure     form = ", closure"
)

var forms = []form{builtIn, fromFormula, columns, closure}

// setUp is one way of running ampo.
type setUp struct {
	mode ampo.Mode
	kind backend.Kind
	form form
}

func (s setUp) name() string {
	return "ampo " + sheet.Mode(s.mode) + ", " + backendNames[s.kind] + string(s.form)
}

func (s setUp) contender() contender {
	return contender{name: s.name(), ours: true, uncharted: s.kind != backend.Active, solve: s.solve}
}

func (s setUp) solve(t *task) (outcome, error) {
	defer backend.Use(s.kind)()
	p, err := s.problem(t)
	if err != nil {
		return outcome{}, err
	}
	began := time.Now()
	r, err := ampo.Minimize(context.Background(), p, ampo.Options{Mode: s.mode, Seed: t.seed, MaxEvals: t.budget})
	return outcome{evals: r.Evals, seconds: time.Since(began).Seconds()}, err
}

func (s setUp) problem(t *task) (ampo.Problem, error) {
	p := benchproblem.New(t.function)
	switch s.form {
	case closure:
		plain, optimum := t.plain, t.optimum
		p.Batch, p.Func = nil, func(x []float64) float64 { return plain(x, optimum) }
		return p, nil
	case columns:
		p.Batch = overColumns[t.function.ID]
	case fromFormula:
		f, err := formula.Compile(formulas[t.function.ID], dim)
		if err != nil {
			return p, err
		}
		p.Batch = nil
		formulaproblem.SetBatch(&p, formula.NewSet(dim, f, nil))
	}
	b := &ampo.Batch{X: soa.NewMatrix(1, dim), F: []float64{0}}
	copy(b.X.Row(0), t.start)
	if err := p.Batch(context.Background(), b); err != nil {
		return p, err
	}
	return p, t.checkObjective(b.F[0])
}
