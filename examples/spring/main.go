// Spring designs the lightest coil spring that meets four limits: the tension
// spring problem of Belegundu and Arora. It then asks for a whole number of coils.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/ampo-go/ampo/ampo"
)

type spring struct{ wire, diameter, coils float64 }

func (s spring) weight() float64 { return (s.coils + 2) * s.diameter * s.wire * s.wire }

// Each limit is met at 0 or below.

func (s spring) deflection() float64 {
	d, D := s.wire, s.diameter
	return 1 - D*D*D*s.coils/(71785*d*d*d*d)
}

func (s spring) shearStress() float64 {
	d, D := s.wire, s.diameter
	return (4*D*D-d*D)/(12566*d*d*d*(D-d)) + 1/(5108*d*d) - 1
}

func (s spring) surgeFrequency() float64 { return 1 - 140.45*s.wire/(s.diameter*s.diameter*s.coils) }

func (s spring) outerDiameter() float64 { return (s.wire+s.diameter)/1.5 - 1 }

func ofPoint(property func(spring) float64) func([]float64) float64 {
	return func(x []float64) float64 { return property(spring{x[0], x[1], x[2]}) }
}

func design(wholeCoils bool) (ampo.Result, error) {
	return ampo.Minimize(context.Background(), ampo.Problem{
		Lower:   []float64{0.05, 0.25, 2},
		Upper:   []float64{2, 1.3, 15},
		Integer: []bool{false, false, wholeCoils},
		Func:    ofPoint(spring.weight),
		Constraints: []func([]float64) float64{
			ofPoint(spring.deflection), ofPoint(spring.shearStress), ofPoint(spring.surgeFrequency), ofPoint(spring.outerDiameter),
		},
	}, ampo.Options{MaxEvals: 100_000})
}

func main() {
	for _, wholeCoils := range []bool{false, true} {
		result, err := design(wholeCoils)
		if err != nil {
			log.Fatal(err)
		}
		if !result.Feasible {
			log.Fatalf("no design meets the limits; the nearest misses them by %g", result.Violation)
		}
		fmt.Printf("weight %.7f: wire %.5f, diameter %.5f, %.4g coils\n", result.F, result.X[0], result.X[1], result.X[2])
	}
}
