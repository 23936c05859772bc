package ampo_test

import (
	"context"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

// sumOverColumns overwrites the columns, as it may.
func sumOverColumns(_ context.Context, b *ampo.Batch) error {
	x := b.Columns()
	clear(b.F)
	for j := range x.Rows {
		for i, v := range x.Row(j) {
			b.F[i] += float64(float64(j+1) * v * v)
		}
	}
	clear(x.Data)
	return nil
}

func sumOverRow(x []float64) (sum float64) {
	for j, v := range x {
		sum += float64(float64(j+1) * v * v)
	}
	return sum
}

func overColumns() ampo.Problem {
	return ampo.Problem{
		Lower: slices.Repeat([]float64{-3}, 11), Upper: slices.Repeat([]float64{5}, 11),
		Batch: sumOverColumns, ReadOnly: true,
	}
}

func TestColumnsGiveTheRunThatRowsGive(t *testing.T) {
	byRows := overColumns()
	byRows.Batch, byRows.Func = nil, sumOverRow
	options := ampo.Options{MaxEvals: 3000, Seed: 4}
	want, err := ampo.Minimize(t.Context(), byRows, options)
	if err != nil {
		t.Fatal(err)
	}
	expect := func(how string, got ampo.Result, err error) {
		if err != nil || got.F != want.F || !slices.Equal(got.X, want.X) {
			t.Errorf("%s: got %v, %v; want %v", how, got.F, err, want.F)
		}
	}
	a, err := ampo.NewAskTell(overColumns(), options)
	for err == nil && !a.Done() {
		var b *ampo.Batch
		if b, err = a.Ask(); err == nil {
			_ = sumOverColumns(t.Context(), b)
			err = a.Tell(b.F)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	got, err := a.Result()
	expect("ask and tell", got, err)
	for _, options.Workers = range []int{1, 4} {
		got, err := ampo.Minimize(t.Context(), overColumns(), options)
		expect("workers", got, err)
	}
}

func TestColumnsAllocateNothingInAReusedSolver(t *testing.T) {
	allocations := func(p ampo.Problem) float64 {
		s, err := ampo.NewSolver(p, ampo.Options{MaxEvals: 2000})
		if err != nil {
			t.Fatal(err)
		}
		return testing.AllocsPerRun(5, func() {
			if _, err := s.Run(t.Context()); err != nil {
				t.Fatal(err)
			}
		})
	}
	byRows := overColumns()
	byRows.Batch, byRows.Func = nil, sumOverRow
	if got, want := allocations(overColumns()), allocations(byRows); got > want {
		t.Errorf("%v allocations with columns, %v without", got, want)
	}
}
