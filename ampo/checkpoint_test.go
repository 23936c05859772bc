package ampo_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/backend"
)

func TestARunStoppedAtEveryIterationResumesToTheSameBits(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		for i, p := range []ampo.Problem{cube(2, -5, 5, ridges), mixed()} {
			o := o
			o.MaxEvals, o.Start = 4321, [][]float64{p.Upper}[:i]
			want := solve(t, p, o)
			o.Checkpoint, o.Observer = filepath.Join(t.TempDir(), "run"), func(*ampo.Progress) bool { return true }
			kinds := backend.Supported()
			for iteration := range want.Iterations {
				restore := backend.Use(kinds[iteration%len(kinds)])
				solve(t, p, o)
				restore()
			}
			p.Func = func([]float64) float64 { t.Error("a finished run evaluates again"); return 0 }
			requireSame(t, "resumed", solve(t, p, o), want)
		}
	})
}

func TestARunCancelledWithinABatchRepeatsNoEvaluation(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals = 1000
		want, calls := solve(t, mixed(), o), 0
		o.Checkpoint = filepath.Join(t.TempDir(), "run")
		for calls < 900 {
			ctx, cancel := context.WithCancel(t.Context())
			p := mixed()
			p.Func = func(x []float64) float64 {
				if calls++; calls%37 == 0 {
					cancel()
				}
				return ridges(x)
			}
			if r, err := ampo.Minimize(ctx, p, o); !errors.Is(err, context.Canceled) || r.Evals != calls {
				t.Fatalf("after %d calls: %+v, %v", calls, r, err)
			}
			cancel()
		}
		saved := readFile(t, o.Checkpoint)
		p := mixed()
		p.Func = func(x []float64) float64 { calls++; return ridges(x) }
		requireSame(t, "resumed in a batch", solve(t, inBatch(p), o), want)
		if calls != o.MaxEvals {
			t.Errorf("%d calls in all", calls)
		}
		writeFile(t, o.Checkpoint, saved)
		requireSame(t, "resumed by ask/tell", drive(t, p, o, func(b *ampo.Batch, i int) { b.F[i] = ridges(b.X.Row(i)) }), want)
	})
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func writeFile(t testing.TB, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestAnUnusableCheckpointIsRefusedAndLeftAlone(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals, o.Checkpoint = 500, filepath.Join(t.TempDir(), "run")
		solve(t, mixed(), o)
		good := readFile(t, o.Checkpoint)
		for want, spoil := range map[string]func(p *ampo.Problem, o *ampo.Options, file *[]byte){
			"checksum":           func(_ *ampo.Problem, _ *ampo.Options, file *[]byte) { (*file)[len(*file)/2] ^= 1 },
			"damaged":            func(_ *ampo.Problem, _ *ampo.Options, file *[]byte) { *file = (*file)[:20] },
			"not an ampo":        func(_ *ampo.Problem, _ *ampo.Options, file *[]byte) { *file = nil },
			"version 3":          func(_ *ampo.Problem, _ *ampo.Options, file *[]byte) { (*file)[8] = 3 },
			"another name":       func(p *ampo.Problem, _ *ampo.Options, _ *[]byte) { p.Name = "other" },
			"dimension differs":  func(p *ampo.Problem, _ *ampo.Options, _ *[]byte) { *p = cube(4, -5, 5, bowl) },
			"bounds differ":      func(p *ampo.Problem, _ *ampo.Options, _ *[]byte) { p.Upper[0] = 6 },
			"integer variables":  func(p *ampo.Problem, _ *ampo.Options, _ *[]byte) { p.Integer = nil },
			"constraints differ": func(p *ampo.Problem, _ *ampo.Options, _ *[]byte) { p.Equalities = nil },
			"mode differs":       func(_ *ampo.Problem, o *ampo.Options, _ *[]byte) { o.Mode = 1 - o.Mode },
			"seed differs":       func(_ *ampo.Problem, o *ampo.Options, _ *[]byte) { o.Seed++ },
			"budget differs":     func(_ *ampo.Problem, o *ampo.Options, _ *[]byte) { o.MaxEvals++ },
			"start points":       func(p *ampo.Problem, o *ampo.Options, _ *[]byte) { o.Start = [][]float64{p.Lower} },
		} {
			p, o, file := mixed(), o, bytes.Clone(good)
			spoil(&p, &o, &file)
			writeFile(t, o.Checkpoint, file)
			r, err := ampo.Minimize(t.Context(), p, o)
			if !errors.Is(err, ampo.ErrCheckpoint) || !strings.Contains(err.Error(), want) || r.Evals != 0 {
				t.Errorf("got %+v, %v; want %q", r, err, want)
			}
			if !bytes.Equal(readFile(t, o.Checkpoint), file) {
				t.Errorf("%s: the file was changed", want)
			}
		}
	})
}

func TestAnUnwritableCheckpointFailsBeforeAnyWork(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "run")
	if r, err := ampo.Minimize(t.Context(), mixed(), ampo.Options{Checkpoint: path}); err == nil || !strings.Contains(err.Error(), path) || r.Evals != 0 {
		t.Errorf("got %+v, %v", r, err)
	}
}
