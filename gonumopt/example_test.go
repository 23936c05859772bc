package gonumopt_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/gonumopt"
)

func ExampleMethod() {
	result, err := optimize.Minimize(
		optimize.Problem{Func: functions.Beale{}.Func},
		[]float64{1, 1},
		&optimize.Settings{Converger: optimize.NeverTerminate{}, Concurrent: 2},
		&gonumopt.Method{Lower: []float64{-4.5, -4.5}, Upper: []float64{4.5, 4.5}, Options: ampo.Options{MaxEvals: 20_000}},
	)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f after %d evaluations\n", result.X, result.FuncEvaluations)
	// Output: [3.000 0.500] after 20000 evaluations
}
