package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/pointtext"
)

// These bound a page at about 5 MB.
const (
	maxDrawnVariables = 30
	maxDotsInAChart   = 3000
	maxDotsInAPage    = 30_000
)

// trace keeps what a page shows of a run, in memory that does not grow with its length.
type trace struct {
	problem ampo.Problem
	// sign is −1 where larger values are better.
	sign float64

	mu sync.Mutex
	// count is how many evaluations there were, and last is the number of the last.
	count, last int
	// improvedAt and best follow the best feasible value, no closer than a logarithmic axis can show.
	improvedAt, best []float64
	// sample is drawn evenly from the evaluations, up to its capacity.
	sample []tracedPoint
	random *rand.Rand
}

type tracedPoint struct {
	// x holds the variables that are drawn.
	x        []float64
	f        float64
	feasible bool
}

func newTrace(p ampo.Problem, sign float64) *trace {
	t := &trace{problem: p, sign: sign, random: rand.New(rand.NewPCG(1, 1))}
	t.sample = make([]tracedPoint, 0, min(maxDotsInAChart, maxDotsInAPage/t.drawnVariables()))
	return t
}

func (t *trace) drawnVariables() int { return min(len(t.problem.Lower), maxDrawnVariables) }

// add takes the evaluations in order. It asks for the feasibility of only those that it keeps.
func (t *trace) add(number int, x []float64, f float64, feasible func() bool) {
	t.count, t.last = t.count+1, number
	if n := len(t.best); !math.IsNaN(f) && !math.IsInf(f, 0) && (n == 0 || t.sign*f < t.sign*t.best[n-1]) && feasible() {
		if n > 0 && float64(number) < 1.01*t.improvedAt[n-1] {
			t.best[n-1] = f
		} else {
			t.improvedAt, t.best = append(t.improvedAt, float64(number)), append(t.best, f)
		}
	}
	slot := len(t.sample)
	if slot < cap(t.sample) {
		t.sample = t.sample[:slot+1]
	} else if slot = t.random.IntN(t.count); slot >= len(t.sample) {
		return
	}
	t.sample[slot] = tracedPoint{append(t.sample[slot].x[:0], x[:t.drawnVariables()]...), f, feasible()}
}

func (t *trace) withinTolerance(v float64) bool { return math.Abs(v) <= t.problem.EqualityTolerance }

func (t *trace) meets(inequalities, equalities []float64) bool {
	return !slices.ContainsFunc(inequalities, func(v float64) bool { return v > 0 || math.IsNaN(v) }) &&
		!slices.ContainsFunc(equalities, func(v float64) bool { return !t.withinTolerance(v) })
}

// meetsFunctions evaluates the formulas of --constraint again, which are cheap and have no effects.
func (t *trace) meetsFunctions(x []float64) bool {
	at := func(functions []func([]float64) float64) (values []float64) {
		for _, function := range functions {
			values = append(values, function(x))
		}
		return values
	}
	return t.meets(at(t.problem.Constraints), at(t.problem.Equalities))
}

// watch returns the problem with an objective that also fills the trace.
func (t *trace) watch() ampo.Problem {
	p := t.problem
	if objective := p.Func; objective != nil {
		p.Func = func(x []float64) float64 {
			f := objective(x)
			t.mu.Lock()
			defer t.mu.Unlock()
			t.add(t.count+1, x, f, func() bool { return t.meetsFunctions(x) })
			return f
		}
	}
	if objective := p.Batch; objective != nil {
		p.Batch = func(ctx context.Context, b *ampo.Batch) error {
			err := objective(ctx, b)
			t.mu.Lock()
			defer t.mu.Unlock()
			for i, f := range b.F {
				if x := b.X.Row(i); err == nil || !math.IsNaN(f) {
					t.add(t.count+1, x, f, func() bool { return t.meets(b.Constraints.Row(i), b.Equalities.Row(i)) && t.meetsFunctions(x) })
				}
			}
			return err
		}
	}
	return p
}

// readHistory fills the trace from the file that this run has written, a row at a time.
func (t *trace) readHistory(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	rows := csv.NewReader(file)
	rows.ReuseRecord, rows.FieldsPerRecord, rows.LazyQuotes = true, -1, true
	if _, err := rows.Read(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	p := &t.problem
	// The columns are number, x1…, value, constraint1…, equality1…, seconds and status.
	values := make([]float64, 2+len(p.Lower)+p.BatchConstraints+len(p.Constraints)+p.BatchEqualities+len(p.Equalities))
	x, f, constraints := values[1:][:len(p.Lower)], &values[1+len(p.Lower)], values[2+len(p.Lower):]
	inequalities := p.BatchConstraints + len(p.Constraints)
	for {
		cells, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err == nil && (len(cells) < len(values) || cells[0] == "") {
			continue // a blank row that an editor has left
		}
		for i := 0; i < len(values) && err == nil; i++ {
			values[i], err = pointtext.ParseNumber(strings.TrimSpace(cells[i]))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		t.add(int(values[0]), x, *f, func() bool { return t.meets(constraints[:inequalities], constraints[inequalities:]) })
	}
}
