package peers

import (
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/optimize"
)

var gonumPeers = []contender{
	{name: "gonum CmaEsChol", solve: func(t *task) (outcome, error) {
		return solveWithGonum(t, &optimize.CmaEsChol{StopLogDet: math.NaN(), Src: rand.NewPCG(t.seed, 1)})
	}},
	{name: "gonum Nelder–Mead", solve: func(t *task) (outcome, error) { return solveWithGonum(t, &optimize.NelderMead{}) }},
}

// solveWithGonum searches without bounds, which these methods do not take.
func solveWithGonum(t *task, method optimize.Method) (outcome, error) {
	if err := t.checkObjective(t.plain(t.start, t.optimum)); err != nil {
		return outcome{}, err
	}
	o, over, began := outcome{}, false, time.Now()
	problem := optimize.Problem{
		Func: func(x []float64) float64 {
			f := t.plain(x, t.optimum)
			if over {
				return f
			}
			o.evals++
			if o.evals == t.budget || o.evals%256 == 0 && time.Since(began) >= t.timeCap {
				o.seconds, over = time.Since(began).Seconds(), true
			}
			return f
		},
		Status: func() (optimize.Status, error) {
			if over {
				return optimize.Success, nil
			}
			return optimize.NotTerminated, nil
		},
	}
	_, err := optimize.Minimize(problem, t.start, &optimize.Settings{Converger: optimize.NeverTerminate{}}, method)
	if o.evals == 0 {
		return o, err
	}
	// A method that breaks down numerically has ended its run there.
	if !over {
		o.seconds = time.Since(began).Seconds()
	}
	return o, nil
}
