package perfreport

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/stats"
	"github.com/ampo-go/ampo/internal/termtext"
	"github.com/ampo-go/ampo/perf"
)

// Comparison sets report B against report A.
type Comparison struct {
	a, b  perf.Report
	pairs []pair
	// unpaired counts the results of either report that are in no pair.
	unpaired int
}

type pair struct{ a, b *perf.Result }

// workload is a case apart from its back end.
type workload struct {
	function, mode      string
	dim, workers, evals int
}

func byWorkload(r perf.Report) (order []workload, results map[workload][]*perf.Result) {
	results = map[workload][]*perf.Result{}
	for i, c := range r.Results {
		key := workload{c.Function, c.Mode, c.Dim, c.Workers, c.Evals}
		if results[key] == nil {
			order = append(order, key)
		}
		results[key] = append(results[key], &r.Results[i])
	}
	return order, results
}

// Compare pairs the cases that both reports have. Where their widest back ends
// differ it pairs those too, since they are what each machine would use.
func Compare(a, b perf.Report) (*Comparison, error) {
	c := &Comparison{a: a, b: b}
	order, inA := byWorkload(a)
	_, inB := byWorkload(b)
	for _, key := range order {
		if inB[key] == nil {
			continue
		}
		for _, x := range inA[key] {
			if i := slices.IndexFunc(inB[key], func(y *perf.Result) bool { return y.Backend == x.Backend }); i >= 0 {
				c.pairs = append(c.pairs, pair{x, inB[key][i]})
			}
		}
		if x, y := widest(inA[key]), widest(inB[key]); x.Backend != y.Backend {
			c.pairs = append(c.pairs, pair{x, y})
		}
	}
	if len(c.pairs) == 0 {
		return nil, errors.New("the reports share no case: function, dimension, mode, workers and budget must match")
	}
	pairedA, pairedB := map[*perf.Result]bool{}, map[*perf.Result]bool{}
	for _, p := range c.pairs {
		pairedA[p.a], pairedB[p.b] = true, true
	}
	c.unpaired = len(a.Results) - len(pairedA) + len(b.Results) - len(pairedB)
	return c, nil
}

func widest(results []*perf.Result) *perf.Result {
	widths := map[string]int{"avx2": 1, "avx512": 2}
	return slices.MaxFunc(results, func(x, y *perf.Result) int { return widths[x.Backend] - widths[y.Backend] })
}

func (p pair) ratio() float64 { return p.b.Median / p.a.Median }

func (p pair) name() string {
	name := fmt.Sprintf("%s D=%d %s %s", p.a.Function, p.a.Dim, p.a.Mode, p.a.Backend)
	if p.b.Backend != p.a.Backend {
		name += "→" + p.b.Backend
	}
	if p.a.Workers != 1 {
		name += fmt.Sprint(" w=", p.a.Workers)
	}
	return termtext.Line(name)
}

func (p pair) verdict() string {
	text := fmt.Sprintf("%.2f×", p.ratio())
	if stats.RankSum(p.a.Samples, p.b.Samples).Verdict() == 0 {
		text += " ~"
	}
	return text
}

func (c *Comparison) summary() string {
	var logs float64
	for _, p := range c.pairs {
		logs += math.Log(p.ratio())
	}
	text := fmt.Sprintf("B is %.2f× as fast as A, by the geometric mean. ~ marks a difference that may be noise (rank-sum test, p ≥ 0.05).",
		math.Exp(logs/float64(len(c.pairs))))
	if c.unpaired > 0 {
		text += fmt.Sprintf(" Results without a counterpart: %d.", c.unpaired)
	}
	return text
}
