package main

import (
	"log"
	"math/rand/v2"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/benchproblem"
)

// builtIn returns a suite of package funcs, on generated data.
func builtIn(name string, dim int, translate bool) (families []family) {
	infos, err := funcs.Suite(name)
	if err != nil {
		log.Fatal(err)
	}
	for _, info := range infos {
		families = append(families, family{info.ID, func(random *rand.Rand) task {
			f, err := funcs.New(info.ID, funcs.Options{Dim: dim, Translate: translate, Instance: random.Uint64(), NoiseSeed: random.Uint64()})
			if err != nil {
				log.Fatal(err)
			}
			return task{Problem: benchproblem.New(f), gap: func(r ampo.Result) float64 { return r.F - f.Minimum }}
		}})
	}
	return families
}
