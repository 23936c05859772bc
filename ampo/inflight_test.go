package ampo_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/splitmix"
	"github.com/ampo-go/ampo/internal/testproblems"
	"github.com/ampo-go/ampo/internal/testproblems/yardstick"
)

// unevenCall is 50 ms, and ten times that for one evaluation in ten.
func unevenCall(seed uint64, number int) time.Duration {
	if state := seed<<32 + uint64(number); splitmix.Next(&state)%10 == 0 {
		return 500 * time.Millisecond
	}
	return 50 * time.Millisecond
}

// rehearse makes a run's uneven calls on that many workers, by an imagined clock. It returns the share of time that they were busy.
func rehearse(t testing.TB, p ampo.Problem, o ampo.Options, workers int) (r ampo.Result, elapsed time.Duration, busy float64) {
	type call struct {
		*ampo.Batch
		ends time.Duration
	}
	var calls []call
	a := newAskTell(t, p, o)
	for !a.Done() {
		for len(calls) < workers {
			_, b, _ := a.AskOne()
			if b == nil {
				break
			}
			calls = append(calls, call{b, elapsed + unevenCall(o.Seed, b.First)})
		}
		slices.SortStableFunc(calls, func(a, b call) int { return cmp.Compare(a.ends, b.ends) })
		first := calls[0]
		busy += float64(len(calls)) * float64(first.ends-elapsed)
		calls, elapsed = calls[1:], first.ends
		value := math.NaN()
		if p.Func != nil {
			value = p.Func(first.X.Row(0))
		} else {
			p.Residuals(first.X.Row(0), first.Residuals.Row(0))
		}
		if err := a.TellOne(first.First, value); err != nil {
			t.Fatal(err)
		}
	}
	r, _ = a.Result()
	return r, elapsed, busy / float64(workers) / float64(elapsed)
}

// jittery makes calls overtake each other.
func jittery(p ampo.Problem) ampo.Problem {
	f, residuals := p.Func, p.Residuals
	dawdle := func() {
		if rand.IntN(100) == 0 {
			time.Sleep(100 * time.Microsecond)
		}
		runtime.Gosched()
	}
	if f != nil {
		p.Func = func(x []float64) float64 { dawdle(); return f(x) }
	} else {
		p.Residuals = func(x, r []float64) { dawdle(); residuals(x, r) }
	}
	return p
}

func TestInFlightDependsOnNeitherWorkersNorOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 30 {
		p, o := randomCase(random)
		if f := p.Func; trial%3 == 0 {
			p.Func, p.ResidualCount, p.Residuals = nil, 2, func(x, r []float64) { r[0], r[1] = f(x), x[0]-2 }
		}
		o.InFlight, o.Workers, o.MaxEvals = 2+random.IntN(20), 1, min(o.MaxEvals, 1500)
		o.Target = []*float64{nil, new(3.0)}[random.IntN(2)]
		want, _ := ampo.Minimize(t.Context(), p, o)
		for _, o.Workers = range []int{5, 16} {
			got, _ := ampo.Minimize(t.Context(), jittery(p), o)
			requireSame(t, "more workers", got, want)
		}
		got, _, _ := rehearse(t, p, o, 40)
		requireSame(t, "told out of order", got, want)
	}
}

func TestPointsOfOneBatchMayBeToldInAnyOrder(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals = 777
		for _, p := range []ampo.Problem{cube(4, -5, 5, ridges), saturation(9)} {
			got, _, _ := rehearse(t, p, o, 7)
			requireSame(t, "told out of order", got, solve(t, p, o))
		}
	})
}

func TestInFlightMakesEachEvaluationOnceThroughInterruptions(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 20 {
		p, o := randomCase(random)
		o.InFlight, o.MaxEvals = 2+random.IntN(20), min(o.MaxEvals, 1500)
		var mutex sync.Mutex
		f, calls, stopAt, cancel := jittery(p), 0, -1, func() {}
		p.Func = nil
		points := map[int][]float64{}
		p.Batch = func(_ context.Context, b *ampo.Batch) error {
			b.F[0] = f.Func(b.X.Row(0))
			mutex.Lock()
			defer mutex.Unlock()
			if points[b.First], calls = slices.Clone(b.X.Row(0)), calls+len(b.F); calls == stopAt {
				cancel()
			}
			return nil
		}
		want, _ := ampo.Minimize(t.Context(), p, o)
		straight := points
		points, calls, o.Checkpoint = map[int][]float64{}, 0, filepath.Join(t.TempDir(), "run")
		got, err := ampo.Result{}, context.Canceled
		for errors.Is(err, context.Canceled) {
			var ctx context.Context
			ctx, cancel = context.WithCancel(t.Context())
			stopAt = 2*calls + 1 + random.IntN(30)
			if got, err = ampo.Minimize(ctx, p, o); got.Reason != ampo.Exhausted && got.Evals != calls {
				t.Fatalf("trial %d: %d calls for %+v, %v", trial, calls, got, err)
			}
			cancel()
		}
		requireSame(t, "resumed", got, want)
		for number := range want.Evals {
			if points[number] == nil || !slices.Equal(points[number], straight[number]) {
				t.Fatalf("trial %d: evaluation %d is %v in place of %v", trial, number, points[number], straight[number])
			}
		}
	}
}

func TestInFlightKeepsWorkersBusy(t *testing.T) {
	for _, dim := range []int{1, 2, 5, 10, 30} {
		for _, budget := range []int{500, 2000} {
			for _, f := range []func([]float64) float64{ridges, bananas} {
				_, _, busy := rehearse(t, cube(dim, -5, 5, f), ampo.Options{MaxEvals: budget, InFlight: 16}, 16)
				if t.Logf("%d variables, budget %d: %.2f", dim, budget, busy); busy < 0.7 {
					t.Fail()
				}
			}
		}
	}
}

func TestInFlightFindsTheBestOfManyBasinsSooner(t *testing.T) {
	for _, p := range yardstick.Tuning(1) {
		if !slices.Contains([]string{"rastrigin-3", "griewank-10", "speed-reducer"}, p.Name) {
			continue
		}
		inFlight, batched := secondsToSolve(t, p.Name, yardstick.Tuning, ampo.Options{InFlight: 16}), bestSecondsInBatches(t, p.Name, yardstick.Tuning)
		if t.Logf("%s: %.0f s in flight, and %.0f s with the best MinBatch", p.Name, inFlight, batched); inFlight > batched/2 {
			t.Fail()
		}
	}
}

// secondsToSolve is the median of eleven runs on 16 workers, by the imagined clock. A run that misses counts as +Inf.
func secondsToSolve(t testing.TB, name string, half func(uint64) []testproblems.Problem, o ampo.Options) float64 {
	var seconds []float64
	for o.Seed = 1; o.Seed <= 11; o.Seed++ {
		all := half(o.Seed)
		known := all[slices.IndexFunc(all, func(p testproblems.Problem) bool { return p.Name == name })]
		p, o := posed(known, o)
		o.MaxEvals, o.Observer = 10_000*known.Dim(), func(progress *ampo.Progress) bool { return progress.Improved && known.Solved(progress.X) }
		if r, elapsed, _ := rehearse(t, p, o, 16); r.Reason == ampo.Stopped {
			seconds = append(seconds, elapsed.Seconds())
		} else {
			seconds = append(seconds, math.Inf(1))
		}
	}
	slices.Sort(seconds)
	return seconds[len(seconds)/2]
}

func bestSecondsInBatches(t testing.TB, name string, half func(uint64) []testproblems.Problem) float64 {
	best := math.Inf(1)
	for _, minBatch := range []int{1, 4, 8, 16, 32, 64} {
		best = min(best, secondsToSolve(t, name, half, ampo.Options{MinBatch: minBatch}))
	}
	return best
}

func TestInFlightEndsCleanly(t *testing.T) {
	goroutines := runtime.NumGoroutine()
	boom := errors.New("boom")
	for _, c := range []struct {
		name string
		at40 func() error
		is   func(error) bool
	}{
		{"an error", func() error { return boom }, func(err error) bool { return errors.Is(err, boom) }},
		{"a panic", func() error { panic(boom) }, func(err error) bool { return errors.As(err, new(*ampo.PanicError)) }},
		{"Goexit", func() error { runtime.Goexit(); return nil }, func(err error) bool { return errors.As(err, new(*ampo.PanicError)) }},
	} {
		var calls, running, most atomic.Int64
		p := cube(3, -5, 5, nil)
		p.Batch = func(_ context.Context, b *ampo.Batch) error {
			if b.First == 40 {
				return c.at40()
			}
			defer running.Add(-1)
			if now := running.Add(1); now > 6 {
				most.Store(now)
			}
			calls.Add(1)
			b.F[0] = costly(bowl)(b.X.Row(0))
			return nil
		}
		r, err := ampo.Minimize(t.Context(), p, ampo.Options{InFlight: 6, Workers: 50})
		if !c.is(err) || r.Reason != ampo.Failed || r.F != bowl(r.X) || r.Evals != int(calls.Load()) || most.Load() > 0 {
			t.Errorf("%s: %d calls, %d at once, %+v, %v", c.name, calls.Load(), most.Load(), r, err)
		}
	}

	// Calls past the target wait to be cancelled.
	p := cube(3, -5, 5, nil)
	p.Batch = func(ctx context.Context, b *ampo.Batch) error {
		if b.F[0] = float64(9 - b.First); b.First > 9 {
			<-ctx.Done()
		}
		return ctx.Err()
	}
	if r := solve(t, p, ampo.Options{InFlight: 16, Target: new(0.0)}); r.Evals != 10 || r.Reason != ampo.TargetReached {
		t.Errorf("got %+v", r)
	}
	requireNoNewGoroutines(t, goroutines)
}

func TestInFlightExhaustsASmallSpaceWithoutRepeats(t *testing.T) {
	p := cube(2, 0, 9, bowl)
	p.Integer = []bool{true, true}
	if r := solve(t, p, ampo.Options{InFlight: 8}); r.Reason != ampo.Exhausted || r.Evals != 100 {
		t.Errorf("got %+v", r)
	}
}

func TestNothingIsHandedOutPastAValueThatReachesTheTarget(t *testing.T) {
	a := newAskTell(t, cube(3, -5, 5, bowl), ampo.Options{InFlight: 8, Target: new(0.0)})
	for range 3 {
		_, _, _ = a.AskOne()
	}
	if err := a.TellOne(2, -1); err != nil {
		t.Fatal(err)
	}
	if _, b, err := a.AskOne(); b != nil || err != nil || a.Done() {
		t.Fatalf("got %+v, %v", b, err)
	}
	if err := errors.Join(a.TellOne(1, 5), a.TellOne(0, 5)); err != nil || !errors.Is(a.TellOne(0, 5), ampo.ErrInvalid) {
		t.Fatal(err)
	}
	if r, _ := a.Result(); r.Reason != ampo.TargetReached || r.Evals != 3 {
		t.Errorf("got %+v", r)
	}
}

// The race detector is the judge: calls read the problem while a save writes it down.
func TestSavesGoOnBesideCallsInFlight(t *testing.T) {
	p := cube(3, -5, 5, nil)
	p.Integer, p.Equalities = []bool{true, false, false}, []constraint{func(x []float64) float64 { return x[1] - x[2] }}
	p.ResidualCount, p.Residuals = 3, func(x, r []float64) {
		time.Sleep(time.Duration(5+x[1]) * 100 * time.Microsecond)
		copy(r, x)
	}
	o := ampo.Options{MaxEvals: 60, InFlight: 8}
	want := solve(t, p, o)
	o.Checkpoint, o.CheckpointEvery = filepath.Join(t.TempDir(), "run"), time.Millisecond
	requireSame(t, "with saves", solve(t, p, o), want)
}

func TestALateValueFromBeforeARestartChangesNothing(t *testing.T) {
	a := newAskTell(t, cube(2, -5, 5, nil), ampo.Options{InFlight: 4})
	late, _, _ := a.AskOne()
	if err := a.Restart(7); err != nil {
		t.Fatal(err)
	}
	id, b, _ := a.AskOne()
	if err := errors.Join(a.TellOne(late, -1), a.TellOne(id, bowl(b.X.Row(0)))); err != nil {
		t.Fatal(err)
	}
	if r, _ := a.Result(); r.Evals != 1 || r.F != bowl(r.X) {
		t.Errorf("got %+v", r)
	}
}

func TestAResultHasThePointsThatOvertookASlowOne(t *testing.T) {
	for _, o := range []ampo.Options{{}, {InFlight: 4}} {
		p := cube(3, -5, 5, nil)
		p.Integer = []bool{true, false, false}
		a := newAskTell(t, p, o)
		_, _, _ = a.AskOne()
		id, _, _ := a.AskOne()
		_ = a.TellOne(id, math.NaN())
		told, least := 1, math.Inf(1)
		for id, b, _ := a.AskOne(); b != nil; id, b, _ = a.AskOne() {
			told, least = told+1, min(least, bowl(b.X.Row(0)))
			_ = a.TellOne(id, bowl(b.X.Row(0)))
		}
		r, _ := a.Result()
		if r.F != least || bowl(r.X) != least || r.Evals != told {
			t.Errorf("%d points were told, the best with %v; got %+v", told, least, r)
		}
		_ = a.Stop()
		stopped, _ := a.Result()
		r.Reason = ampo.Cancelled
		requireSame(t, "stopped", stopped, r)
	}
}

func TestTheTimeLimitDoesNotWaitForPointsToBeCounted(t *testing.T) {
	for _, starts := range []int{0, 30} {
		o := ampo.Options{InFlight: 4, TimeLimit: time.Nanosecond}
		for i := range starts {
			o.Start = append(o.Start, []float64{float64(i) / 10, 0})
		}
		p := cube(2, -5, 5, bowl)
		if r := solve(t, p, o); r.Reason != ampo.TimeUp || r.Evals > o.InFlight {
			t.Errorf("%d start points: got %+v", starts, r)
		}
		a := newAskTell(t, p, o)
		_, _, _ = a.AskOne()
		if id, _, _ := a.AskOne(); a.TellOne(id, 1) != nil || !a.Done() {
			t.Errorf("%d start points: the run waits for its first", starts)
		}
	}
}

func TestARunThatIsCancelledAsItResumesHasTheBestOfItsHistory(t *testing.T) {
	p := cube(4, -5, 5, nil)
	o := ampo.Options{InFlight: 8, Workers: 1, Checkpoint: filepath.Join(t.TempDir(), "run"), History: filepath.Join(t.TempDir(), "run.csv")}
	a := newAskTell(t, p, o)
	early, least := readFile(t, o.Checkpoint), math.Inf(1)
	for id, b, _ := a.AskOne(); b != nil; id, b, _ = a.AskOne() {
		if value := ridges(b.X.Row(0)); id != 2 {
			least = min(least, value)
			_ = a.TellOne(id, value)
		}
	}
	_ = a.Stop()
	writeFile(t, o.Checkpoint, early)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p.Batch = func(context.Context, *ampo.Batch) error {
		cancel()
		return ctx.Err()
	}
	if r, _ := ampo.Minimize(ctx, p, o); r.F != least {
		t.Errorf("the history has %v; got %+v", least, r)
	}
}
