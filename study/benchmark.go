package study

import (
	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/benchproblem"
)

// noisyFunction is the only one that differs from run to run.
const noisyFunction = "F15"

// Benchmark returns a function of package funcs as a problem. Each run's seed is
// added to the options' NoiseSeed, so that runs do not share their noise.
func Benchmark(name string, options funcs.Options) (Problem, error) {
	f, err := funcs.New(name, options)
	if err != nil {
		return Problem{}, err
	}
	return Problem{
		ID: f.ID, Name: f.Name, Dim: len(f.Lower), Data: f.Data, Translated: options.Translate, Minimum: f.Minimum,
		New: func(seed uint64) (ampo.Problem, error) {
			if f.ID != noisyFunction {
				return benchproblem.New(f), nil
			}
			own := options
			own.NoiseSeed += seed
			noisy, err := funcs.New(name, own)
			if err != nil {
				return ampo.Problem{}, err
			}
			return benchproblem.New(noisy), nil
		},
	}, nil
}
