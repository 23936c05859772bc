package adaptive

import (
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/drive"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/testproblems"
	"github.com/ampo-go/ampo/soa"
)

// scripted is a whole search in a few lines: it asks for one point at a time of f(x) = x, as its script says.
type scripted struct {
	allowance int
	// script gives the point and the status for the nth batch of a run.
	script      func(run, n int) (x float64, s status)
	run, n, all int
}

func (s *scripted) start(offer) int { s.run, s.n = s.run+1, 0; return s.allowance }

func (s *scripted) ask(room soa.Matrix) soa.Matrix {
	room.Data[0], _ = s.script(s.run, s.n)
	return room.Slice(0, 1)
}

func (s *scripted) tell(soa.Matrix, *search.Outcome) status {
	_, status := s.script(s.run, s.n)
	s.n, s.all = s.n+1, s.all+1
	return status
}

func (*scripted) group() search.Group              { return search.Random }
func (*scripted) maxBatch() int                    { return 1 }
func (s *scripted) visit(c *snapshot.Codec, _ int) { c.Count(&s.run, &s.n, &s.all) }

func (s *scripted) row(name string, e entry) entry {
	e.name, e.version, e.build = name, 1, func(*setting) searcher { return s }
	return e
}

// fruitless has runs of ten batches that find nothing.
func fruitless(wasted bool) *scripted {
	return &scripted{allowance: 10, script: func(_, n int) (float64, status) { return 1e6, status{done: n == 9, wasted: wasted} }}
}

const budget = 10_000

func play(t *testing.T, evals int, table ...entry) (*drive.Run, *Method) {
	t.Helper()
	run := drive.New(testproblems.Problem{Lower: []float64{-1e6}, Upper: []float64{1e6}, Func: func(x []float64) float64 { return x[0] }})
	m := newMethod(run.Space, Config{Budget: budget}, table)
	if err := run.Begin(m, 1); err != nil {
		t.Fatal(err)
	}
	run.Continue(m, evals)
	return run, m
}

var turnOf100 = entry{needs: [3]float64{100}, share: 1, reward: 1}

func descending(converging bool) *scripted {
	return &scripted{allowance: 100, script: func(_, n int) (float64, status) {
		return -float64(n), status{done: n == 4999, converging: converging, polished: bySampling}
	}}
}

func TestARunThatConvergesInTheLeadIsNotCutOff(t *testing.T) {
	first, second := descending(true), fruitless(false)
	if play(t, 4999, first.row("first", turnOf100), second.row("second", turnOf100)); first.run != 1 || second.all != 0 {
		t.Errorf("the first search took %d runs, and the second got %d evaluations", first.run, second.all)
	}
}

func TestARunThatCrawlsInTheLeadIsPausedAndResumed(t *testing.T) {
	first, second := descending(false), fruitless(false)
	play(t, 3000, first.row("first", turnOf100), second.row("second", turnOf100))
	if first.run != 1 || first.all < 1000 || second.all < 700 {
		t.Errorf("the first search took %d runs and %d evaluations, and the second %d", first.run, first.all, second.all)
	}
}

func TestAPausedRunIsDroppedWhenAnotherTakesTheLead(t *testing.T) {
	first := descending(false)
	second := &scripted{allowance: 1, script: func(int, int) (float64, status) { return -1e5, status{done: true} }}
	if play(t, 250, first.row("first", turnOf100), second.row("second", turnOf100)); first.run != 2 {
		t.Errorf("the first search took %d runs", first.run)
	}
}

func TestCreditFollowsWhatRunsAchieve(t *testing.T) {
	lucky := &scripted{allowance: 10, script: func(run, n int) (float64, status) {
		return -math.Pow(2, float64(min(run, 15))), status{done: n == 9}
	}}
	for want, s := range map[int]*scripted{100: fruitless(false), 40: fruitless(true), 150 + 100: lucky} {
		last := fruitless(false)
		run, m := play(t, 0, s.row("first", turnOf100), last.row("last", turnOf100))
		for last.run == 0 {
			run.Continue(m, run.Evals+1)
		}
		if s.all != want {
			t.Errorf("a turn took %d evaluations, want %d", s.all, want)
		}
	}
}

func TestANewLeaderIsPolishedOnlyAsFarAsItNeeds(t *testing.T) {
	for polished, want := range map[polish]int{byModel: 1, fully: 0} {
		model := &scripted{allowance: 1, script: func(int, int) (float64, status) { return 1e6, status{done: true, polished: polished} }}
		sampling := fruitless(false)
		play(t, 2000, model.row("model", entry{polishes: byModel}), sampling.row("sampling", entry{polishes: bySampling}), fruitless(false).row("finder", turnOf100))
		if model.run != 1 || sampling.run != want {
			t.Errorf("%d runs of the model, and %d of sampling, want %d", model.run, sampling.run, want)
		}
	}
}

func TestACheckpointOutlivesANewRowInTheTable(t *testing.T) {
	run, m := play(t, 150, descending(false).row("first", turnOf100), fruitless(false).row("second", turnOf100))
	state, err := snapshot.Encode(m.Visit)
	if err != nil {
		t.Fatal(err)
	}
	first, second := descending(false), fruitless(false)
	later := newMethod(run.Space, Config{Budget: budget}, []entry{fruitless(true).row("new", turnOf100), second.row("second", turnOf100), first.row("first", turnOf100)})
	if err := snapshot.Decode(state, later.Visit); err != nil || later.current().searcher != second || second.all != 50 || first.n != 100 {
		t.Errorf("the searches have %+v and %+v: %v", first, second, err)
	}
}

// Each search asks, and only then are they told, the last one first. Each must go on as if it had been alone.
func TestSearchesMayHaveBatchesPendingTogether(t *testing.T) {
	p := testproblems.Problem{Lower: []float64{-5, -5, -5}, Upper: []float64{5, 5, 5}, Start: []float64{4, 4, 4},
		Func:        func(x []float64) float64 { return x[0]*x[0] + math.Abs(x[1]*x[2]-1) },
		Constraints: []func([]float64) float64{func(x []float64) float64 { return x[0] - x[1] }}}
	points := func(together bool) [][]float64 {
		run := drive.New(p)
		m := New(run.Space, Config{Budget: 1e5})
		if err := run.Begin(m, 1); err != nil {
			t.Fatal(err)
		}
		// Each gets random numbers of its own, which are swapped in while it is called.
		count := len(m.members)
		sources, batches, asked := make([]search.Source, count), make([]soa.Matrix, count), make([][]float64, count)
		as := func(i int, call func(s searcher)) { *m.random = sources[i]; call(m.members[i]); sources[i] = *m.random }
		ask := func(i int) {
			as(i, func(s searcher) { batches[i] = s.ask(soa.NewMatrix(m.MaxBatch(), 3)) })
			asked[i] = append(asked[i], batches[i].Data...)
		}
		tell := func(i int) { as(i, func(s searcher) { s.tell(batches[i], run.Evaluate(batches[i])) }) }
		for i := range count {
			sources[i] = *search.NewSource(3, deBatch)
			sources[i].Seed(uint64(i))
			as(i, func(s searcher) { s.start(offer{left: 1e5, credit: 1e4}) })
		}
		for range 6 {
			for i := range count {
				if ask(i); !together {
					tell(i)
				}
			}
			for i := count - 1; i >= 0 && together; i-- {
				tell(i)
			}
		}
		return asked
	}
	alone, together := points(false), points(true)
	for i, name := range Searches() {
		if !slices.Equal(alone[i], together[i]) {
			t.Errorf("%s asks for other points", name)
		}
	}
}

func TestLeavingOutASearchIsAnArgument(t *testing.T) {
	p := testproblems.Problem{Lower: []float64{-5, -5}, Upper: []float64{5, 5}, Func: func(x []float64) float64 { return math.Abs(x[0]) + math.Abs(x[1]-1) }}
	ran := func(without ...string) (names []string) {
		run := drive.New(p)
		m := New(run.Space, Config{Budget: 20_000, Without: without})
		if err := run.Begin(m, 1); err != nil {
			t.Fatal(err)
		}
		for ; run.Evals < 20_000; run.Continue(m, run.Evals+1) {
			if !slices.Contains(names, m.current().name) {
				names = append(names, m.current().name)
			}
		}
		return names
	}
	if with, without := ran(), ran("DE"); !slices.Contains(with, "DE") || slices.Contains(without, "DE") {
		t.Errorf("the searches were %q, and without the DE %q", with, without)
	}
}
