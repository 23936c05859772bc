package adaptive

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/cma"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/soa"
)

// cmaRun is what the searches that use CMA-ES have in common.
type cmaRun struct {
	*setting
	strategy *cma.Strategy
	epsilon  search.EpsilonLevel
	// fromLeader marks a run that starts at the leader, and so needs no ε level.
	fromLeader bool
	// life is the number of generations that the ε level is planned for.
	life int
	// gain is a fading sum of what its best cost has fallen by. An older run has a longer memory.
	gain          float64
	costs, widths []float64
}

// prospect is how many times its gain a run may trail by and count as catching up.
const prospect = 10

func newCMARun(s *setting, capacity int) cmaRun {
	return cmaRun{setting: s, strategy: cma.New(s.space, s.random, capacity), costs: make([]float64, capacity), widths: soa.NewVector(soa.Pad(s.space.Dim))}
}

func (s *setting) smallSize() int { return s.whole(cma.DefaultSize(s.space.Dim)) }

// startAt begins a run around centre, or anywhere if that is nil. It returns the allowance.
func (r *cmaRun) startAt(centre []float64, size int, sigma float64, allowance int) int {
	r.life = max(min(allowance/size, 100+20*r.space.Dim), 1)
	r.strategy.Start(size, centre, sigma)
	r.epsilon, r.fromLeader, r.gain = search.EpsilonLevel{}, centre != nil, 0
	return allowance
}

// measureLeader sets the widths in which steps from the leader are measured.
func (r *cmaRun) measureLeader() {
	for j, x := range r.leader.X[:r.space.Dim] {
		r.widths[j] = r.safeWidth(j, x)
	}
}

func (r *cmaRun) ask(room soa.Matrix) soa.Matrix {
	x := room.Slice(0, r.strategy.Size())
	r.strategy.Ask(x)
	return x
}

func (r *cmaRun) tell(_ soa.Matrix, outcome *search.Outcome) status {
	ranking, generation := r.strict, r.strategy.Generation()
	if ranking.Constrained && !r.fromLeader {
		if generation == 0 {
			r.epsilon.Start(outcome)
		}
		ranking.Epsilon = r.epsilon.At(float64(generation) / float64(r.life))
	}
	before := r.strategy.Best()
	r.strategy.Tell(ranking.Costs(r.costs, outcome))
	r.strategy.ExcuseClamping()
	if r.gain = float64(r.gain * (1 - 1/(20+float64(generation/8)))); before < 0x1p512 {
		r.gain += before - r.strategy.Best()
	}
	toBeat := r.toBeat()
	// On a kink, costs lie close together although the run has far to go. Its own pace says more.
	catchingUp := r.strategy.Best()-toBeat < prospect*r.gain
	if catchingUp {
		toBeat = math.Inf(1)
	}
	if ranking.Epsilon > 0 {
		r.strategy.Forget()
	}
	return status{done: r.strategy.Finished(toBeat), converging: r.strategy.Advancing(), catchingUp: catchingUp, lenient: ranking.Epsilon > 0, polished: bySampling, note: r.strategy.Size()}
}

func (*cmaRun) group() search.Group { return search.Local }
func (r *cmaRun) maxBatch() int     { return len(r.costs) }

func (r *cmaRun) visit(c *snapshot.Codec, pending int) {
	r.strategy.Visit(c)
	r.epsilon.Visit(c)
	c.Bool(&r.fromLeader)
	c.Int(&r.life, 1, math.MaxInt)
	if c.Version() > 0 {
		c.Float(&r.gain)
	} else {
		r.gain = 0
	}
	size := r.strategy.Size()
	if size > len(r.costs) {
		r.costs = make([]float64, size)
	}
	requireBatch(c, pending == 0 || pending == size)
}

// smallCMA runs CMA-ES with the default population, from anywhere or near the leader.
// It sees through roughness that stops the model-based search.
type smallCMA struct{ cmaRun }

func newSmallCMA(s *setting) searcher { return &smallCMA{newCMARun(s, s.smallSize())} }

// nearSigma is the largest σ, in useful widths, for a run near the leader. The least is a fifth of that.
const nearSigma = 0.125

func (s *smallCMA) start(o offer) int {
	if !o.paysForAnother() {
		return 0
	}
	allowance := max(o.credit, s.perDim(leastRun))
	// A run from anywhere is of use only if it can converge.
	if !s.leader.exists() || o.left > s.perDim(leastPolish) && s.random.Uniform() < 0.5 {
		return s.startAt(nil, s.smallSize(), cma.GlobalSigma, allowance)
	}
	if o.left < s.perDim(2) {
		// No search can have learnt the variables' scales either.
		return s.startAt(s.leader.X, s.smallSize(), cma.GlobalSigma, allowance)
	}
	s.startAt(s.leader.X, s.smallSize(), nearSigma*portable.Pow(5, -s.random.Uniform()), allowance)
	s.measureLeader()
	s.strategy.Rescale(s.widths)
	return allowance
}

// largeCMA runs CMA-ES with the largest population that can converge within its
// credit, which sees the trend beneath local minima.
type largeCMA struct{ cmaRun }

// largeShare is the most of what is left that its turn gets.
const largeShare = 0.35

func newLargeCMA(s *setting) searcher {
	return &largeCMA{newCMARun(s, s.largeSize(share(s.budget, largeShare)))}
}

// largeSize allows 100 + 5·D generations. Its limits bound the memory.
func (s *setting) largeSize(credit int) int {
	size := min(credit/(100+5*s.space.Dim), 2000, 1<<20/s.space.Dim)
	return s.whole(max(size, 2*cma.DefaultSize(s.space.Dim)))
}

func (l *largeCMA) start(o offer) int {
	size := min(l.largeSize(o.credit), l.maxBatch())
	if o.runs > 0 {
		if size = min(max(o.note, cma.MinSize), l.maxBatch()); !o.paysForAnother() {
			return 0
		}
	}
	return l.startAt(nil, size, cma.GlobalSigma, max(share(o.credit, 1.3), l.perDim(leastRun)))
}
