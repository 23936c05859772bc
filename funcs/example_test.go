package funcs_test

import (
	"fmt"
	"log"

	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/soa"
)

func ExampleFunction_EvalBatch() {
	f, err := funcs.New("rastrigin", funcs.Options{Dim: 2})
	if err != nil {
		log.Fatal(err)
	}
	points := soa.NewMatrix(2, 2)
	copy(points.Row(1), []float64{1, 2})
	values := make([]float64, points.Rows)
	f.EvalBatch(values, points, 0)
	fmt.Println(f.ID, values)
	// Output: F16 [0 5]
}
