// Curvefit fits a damped wave to noisy samples. Each wrong frequency is a local
// minimum, so a method that only goes downhill needs a good first guess. This one needs none.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/ampo-go/ampo/ampo"
)

type sample struct{ t, y float64 }

// truth is the amplitude, damping, angular frequency and phase that the samples come from.
var truth = []float64{2.5, 0.3, 7, 1}

func wave(p []float64, t float64) float64 { return p[0] * math.Exp(-p[1]*t) * math.Sin(p[2]*t+p[3]) }

func measure() []sample {
	noise := rand.New(rand.NewPCG(1, 1))
	samples := make([]sample, 100)
	for i := range samples {
		t := 0.05 * float64(i)
		samples[i] = sample{t, wave(truth, t) + 0.05*noise.NormFloat64()}
	}
	return samples
}

func meanSquaredError(p []float64, samples []sample) (sum float64) {
	for _, s := range samples {
		miss := wave(p, s.t) - s.y
		sum += miss * miss
	}
	return sum / float64(len(samples))
}

func fit(samples []sample) (ampo.Result, error) {
	return ampo.Minimize(context.Background(), ampo.Problem{
		Lower: []float64{0, 0, 0, -math.Pi},
		Upper: []float64{10, 2, 30, math.Pi},
		Func:  func(p []float64) float64 { return meanSquaredError(p, samples) },
	}, ampo.Options{})
}

func main() {
	result, err := fit(measure())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("fitted    %.3f\ntrue      %.3f\nRMS error %.4f after %d evaluations\n", result.X, truth, math.Sqrt(result.F), result.Evals)
}
