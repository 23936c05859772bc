package ampo_test

import (
	"encoding"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/soa"
)

// pointer always proposes one point, partly outside the box.
type pointer struct {
	setup ampo.GroupSetup
	told  []float64
	err   error
}

func (p *pointer) Start(s ampo.GroupSetup) error { p.setup = s; return p.err }

func (p *pointer) Ask(trials soa.Matrix) {
	for i := range trials.Rows {
		copy(trials.Row(i), []float64{0.123, 99, math.NaN()})
	}
}

func (p *pointer) Tell(_ soa.Matrix, costs []float64) { p.told = append(p.told[:0], costs...) }

func withGroup(group ampo.MigratingGroup) ampo.Options {
	params := ampo.DefaultParams()
	params.Migrating = group
	return ampo.Options{Mode: ampo.Paper, Seed: 1, Params: params}
}

func TestAUsersGroupIsClampedToldAndMigrates(t *testing.T) {
	group, hits := &pointer{}, 0
	r := solve(t, cube(3, -5, 5, func(x []float64) float64 {
		if x[0] == 0.123 && x[1] == 5 && x[2] == -5 {
			hits++
			return -1
		}
		return bowl(x)
	}), withGroup(group))
	if r.F != -1 || len(group.told) != 20 || group.told[19] != -1 || group.setup.Iterations != 600 {
		t.Errorf("got %+v from the group %+v", r, group)
	}
	if hits < 600*20+300 {
		t.Errorf("the point was evaluated %d times: it never became the leader", hits)
	}
}

func TestAGroupsFaultsAreErrors(t *testing.T) {
	broken := errors.New("broken")
	if _, err := ampo.Minimize(t.Context(), cube(3, -5, 5, bowl), withGroup(&pointer{err: broken})); !errors.Is(err, broken) {
		t.Errorf("a failed start gives %v", err)
	}
	o := withGroup(&pointer{})
	o.Checkpoint = filepath.Join(t.TempDir(), "run")
	if _, err := ampo.Minimize(t.Context(), cube(3, -5, 5, bowl), o); !errors.Is(err, ampo.ErrInvalid) {
		t.Errorf("a checkpoint of a group that cannot be saved gives %v", err)
	}
}

func TestBuiltInGroupsSolveWhatPaperModeCannotAndResume(t *testing.T) {
	p := cube(10, -5, 5, ellipsoid(10, 1))
	if r := solve(t, p, withGroup(nil)); r.F < 1e-3 {
		t.Fatalf("the problem is too easy: f = %v", r.F)
	}
	for name, group := range map[string]ampo.MigratingGroup{"DE": ampo.NewDE(), "CMA-ES": ampo.NewCMAES()} {
		o := withGroup(group)
		o.MaxEvals = 200_000
		want := solve(t, p, o)
		if want.F > 1e-8 {
			t.Errorf("%s: f = %v", name, want.F)
		}
		o.Checkpoint, o.Observer = filepath.Join(t.TempDir(), "run"), func(p *ampo.Progress) bool { return p.Iteration%333 == 0 }
		for solve(t, p, o).Reason == ampo.Stopped {
		}
		requireSame(t, name, solve(t, p, o), want)
	}
}

// On an equality, a group that ranks strictly is pinned to the first feasible points that it finds.
func TestBuiltInGroupsFollowTheEpsilonLevel(t *testing.T) {
	p := cube(8, -5, 5, ellipsoid(8, 2))
	p.Equalities = []constraint{func(x []float64) float64 { return bowl(x) - 30 }, func(x []float64) float64 { return x[0]*x[1] - 1 }}
	best := solve(t, p, ampo.Options{MaxEvals: 200_000}).F
	for name, group := range map[string]func() ampo.MigratingGroup{"DE": ampo.NewDE, "CMA-ES": ampo.NewCMAES} {
		var native, strict []float64
		for seed := range uint64(7) {
			o := withGroup(group())
			o.Seed = seed
			native = append(native, solve(t, p, o).F/best)
			// Wrapped, the group is a user's, and gets costs alone.
			o.Params.Migrating = struct{ ampo.MigratingGroup }{group()}
			strict = append(strict, solve(t, p, o).F/best)
		}
		slices.Sort(native)
		slices.Sort(strict)
		if t.Logf("%s: median %.3g times the best, against %.3g", name, native[3], strict[3]); !(2*native[3] < strict[3]) {
			t.Fail()
		}
	}
}

func TestABuiltInGroupOpensItsOwnBytes(t *testing.T) {
	type savable interface {
		ampo.MigratingGroup
		encoding.BinaryMarshaler
		encoding.BinaryUnmarshaler
	}
	for name, group := range map[string]ampo.MigratingGroup{"DE": ampo.NewDE(), "CMA-ES": ampo.NewCMAES()} {
		if _, err := group.(savable).MarshalBinary(); err == nil {
			t.Errorf("%s was saved before its start", name)
		}
		o := withGroup(struct{ savable }{group.(savable)})
		o.MaxEvals = 5000
		want := solve(t, mixed(), o)
		o.Checkpoint, o.Observer = filepath.Join(t.TempDir(), "run"), func(p *ampo.Progress) bool { return p.Iteration == 40 }
		solve(t, mixed(), o)
		requireSame(t, name, solve(t, mixed(), o), want)
	}
}
