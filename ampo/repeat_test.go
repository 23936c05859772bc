package ampo_test

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/kerneltest"
)

// mixed has integers, an inequality and an equality.
func mixed() ampo.Problem {
	p := cube(5, -5, 5, ridges)
	p.Integer = []bool{false, true, false, false, true}
	p.Constraints = append(p.Constraints, func(x []float64) float64 { return x[0] + x[1] - 1 })
	p.Equalities = append(p.Equalities, func(x []float64) float64 { return x[2] - x[3] - 1 })
	return p
}

// bananas is Rosenbrock's function, with the same bits in every build.
func bananas(x []float64) (sum float64) {
	for i, v := range x[1:] {
		valley, along := v-float64(x[i]*x[i]), 1-x[i]
		sum += float64(100*valley*valley) + float64(along*along)
	}
	return sum
}

// hyperbola has a narrow valley across many orders of magnitude.
func hyperbola() ampo.Problem {
	return ampo.Problem{Lower: []float64{1e-12, -1e6, 1e-3}, Upper: []float64{1, 1e6, 1e3}, Log: []bool{false, false, true},
		Func: func(x []float64) float64 {
			across, along := float64(x[0]*x[1]*x[2])-1, float64(1e-5*x[1])-x[2]
			return float64(1e6*across*across) + float64(along*along) + float64(0.01*math.Abs(x[2]-2))
		}}
}

// trace hashes every point that a run evaluates.
func trace(t *testing.T, p ampo.Problem, o ampo.Options) uint64 {
	hash, f, residuals := fnv.New64a(), p.Func, p.Residuals
	note := func(x []float64) {
		var bytes [8]byte
		for _, v := range x {
			for i := range bytes {
				bytes[i] = byte(math.Float64bits(v) >> (8 * i))
			}
			hash.Write(bytes[:])
		}
	}
	if f != nil {
		p.Func = func(x []float64) float64 { note(x); return f(x) }
	} else {
		p.Residuals = func(x, r []float64) { note(x); residuals(x, r) }
	}
	solve(t, p, o)
	return hash.Sum64()
}

// The recorded hashes tie together builds that cannot meet in one process: the
// default, -tags purego and GOAMD64=v3. A deliberate change of method changes them.
func TestEveryBuildAndBackendEvaluatesTheSamePoints(t *testing.T) {
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
		t.Skip("the same bits are promised on amd64 and arm64")
	}
	perCoordinate := ampo.DefaultParams()
	perCoordinate.PerCoordinate, perCoordinate.Population = true, 900
	onSphere := cube(6, -5, 5, bananas)
	onSphere.Equalities = []constraint{func(x []float64) float64 { return bowl(x) - 9 }}
	large := cube(140, -1, 5, bananas)
	large.Constraints = []constraint{func(x []float64) float64 { return 40 - bowl(x) }, func(x []float64) float64 { return x[0] + x[1] }}
	large.Equalities = []constraint{func(x []float64) float64 { return bowl(x[70:]) - 30 }}
	fit := squares(4, 11, -5, 5, func(x, r []float64) {
		for i := range r {
			r[i] = x[0]/(x[1]+float64(i)) + float64(x[2]*x[3]) - float64(i%3)
		}
	})
	kerneltest.EachBackend(t, func(t *testing.T) {
		for name, c := range map[string]struct {
			p    ampo.Problem
			o    ampo.Options
			want uint64
		}{
			"paper":                          {cube(30, -5, 5, ridges), ampo.Options{Mode: ampo.Paper, MaxEvals: 30000}, 0xb195aa72cf8ef698},
			"paper each":                     {cube(7, -5, 5, ridges), ampo.Options{Mode: ampo.Paper, MaxEvals: 20000, Params: perCoordinate}, 0x72c5254627189630},
			"paper mixed":                    {mixed(), ampo.Options{Mode: ampo.Paper, MaxEvals: 20000}, 0xcd8694d9050e972c},
			"adaptive":                       {cube(13, -5, 5, ridges), ampo.Options{MaxEvals: 100000}, 0xf31be56c91ad9b2f},
			"adaptive mixed":                 {mixed(), ampo.Options{MaxEvals: 30000}, 0xbfdba4443f29507b},
			"adaptive large":                 {cube(601, -5, 5, ridges), ampo.Options{MaxEvals: 3000}, 0x30168af53e6aa4ad},
			"adaptive valley":                {hyperbola(), ampo.Options{MaxEvals: 10000}, 0x4a1157e2bdad2ddb},
			"adaptive on a sphere":           {onSphere, ampo.Options{MaxEvals: 10000, MinBatch: 3}, 0xa80d41f762e10666},
			"adaptive smooth and large":      {cube(300, -5, 5, bananas), ampo.Options{MaxEvals: 8000}, 0xf3489d7f0dc80b69},
			"adaptive large and constrained": {large, ampo.Options{MaxEvals: 8000}, 0x8588686689b5f75b},
			"adaptive fit":                   {fit, ampo.Options{MaxEvals: 5000}, 0x70047b2847afa394},
			"adaptive in flight":             {mixed(), ampo.Options{MaxEvals: 5000, InFlight: 12, Workers: 1}, 0xab0c8f158178cf08},
			"paper logarithmic":              {hyperbola(), ampo.Options{Mode: ampo.Paper, MaxEvals: 2000}, 0x3dfdc439609a818c},
		} {
			if got := trace(t, c.p, c.o); got != c.want {
				t.Errorf("%q: the points hash to %#x, want %#x", name, got, c.want)
			}
		}
	})
}

func TestWorkersAndFormDoNotChangeTheResult(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals = 3000
		for _, p := range []ampo.Problem{cube(9, -5, 5, ridges), mixed()} {
			o.Workers = 1
			want := solve(t, p, o)
			p.Func = costly(p.Func)
			promised := p
			promised.ReadOnly = true
			requireSame(t, "read-only", solve(t, promised, o), want)
			requireSame(t, "a read-only batch", solve(t, inBatch(promised), o), want)
			for _, o.Workers = range []int{2, 7} {
				requireSame(t, fmt.Sprint(o.Workers, " workers"), solve(t, p, o), want)
				requireSame(t, fmt.Sprint(o.Workers, " workers on a batch"), solve(t, inBatch(p), o), want)
			}
		}
	})
}

func TestAReusedSolverStartsAfresh(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals, o.StallEvals, o.TimeLimit = 20000, 19000, time.Hour
		for _, p := range []ampo.Problem{cube(5, -5, 5, ridges), mixed()} {
			s, err := ampo.NewSolver(p, o)
			if err != nil {
				t.Fatal(err)
			}
			for run, start := range [][][]float64{nil, nil, {{1, 1, 1, 1, 1}}, nil, {{0, 0, 2, 1, 0}, {2, 2, 2, 2, 2}}} {
				fresh := o
				fresh.Seed, fresh.Start = uint64(run/2), start
				s.SetSeed(fresh.Seed)
				if err := s.SetStart(start...); err != nil {
					t.Fatal(err)
				}
				before := time.Now()
				r, err := s.Run(t.Context())
				if err != nil || r.Elapsed > time.Since(before) {
					t.Fatalf("run %d: %+v, %v", run, r, err)
				}
				requireSame(t, fmt.Sprint("run ", run), r, solve(t, p, fresh))
			}
		}
	})
}

// Minimize builds its searches late, and may take them over from an earlier call. A Solver does neither.
func TestOneMinimizeLeavesNothingToTheNext(t *testing.T) {
	var results, kept []ampo.Result
	for run := range 24 {
		p := cube(3, -5+float64(run%4), math.Pow(10, float64(1+run%3)), []func([]float64) float64{ridges, bananas}[run%2])
		o := ampo.Options{Seed: uint64(run), MaxEvals: 12_000, Start: [][]float64{p.Upper}[:run%5/4], StallEvals: 50 + run%7*2000}
		if run >= 12 {
			p.Constraints = []constraint{func(x []float64) float64 { return float64(run)*x[0] - x[1] }}
			p, o.Workers = inBatch(p), run%3
		}
		s, err := ampo.NewSolver(p, o)
		if err != nil {
			t.Fatal(err)
		}
		want, err := s.Run(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		results, kept = append(results, solve(t, p, o)), append(kept, want)
	}
	for run, r := range results {
		requireSame(t, fmt.Sprint("run ", run), r, kept[run])
	}
}

func TestARerunAllocatesNothing(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals, o.TimeLimit, o.Observer = 20000, time.Hour, func(*ampo.Progress) bool { return false }
		for _, p := range []ampo.Problem{cube(10, -5, 5, ridges), inBatch(cube(10, -5, 5, ridges)), mixed(), inBatch(mixed())} {
			s, err := ampo.NewSolver(p, o)
			if err != nil {
				t.Fatal(err)
			}
			start, ctx := slices.Clone(p.Upper), t.Context()
			allocations := testing.AllocsPerRun(10, func() {
				if err := s.SetStart(start); err != nil {
					t.Fatal(err)
				}
				r, err := s.Run(ctx)
				if err != nil {
					t.Fatal(err)
				}
				start = r.X
			})
			if allocations != 0 {
				t.Errorf("%v allocations in a run", allocations)
			}
		}
	})
}

func TestASolverRefusesASecondRunAtOnce(t *testing.T) {
	var s *ampo.Solver
	var inner error
	s, err := ampo.NewSolver(cube(1, 0, 1, func([]float64) float64 { _, inner = s.Run(t.Context()); return 0 }), ampo.Options{MaxEvals: 1})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := s.Run(t.Context()); err != nil || !errors.Is(inner, ampo.ErrInvalid) {
		t.Errorf("got %v outside and %v inside", err, inner)
	}
}
