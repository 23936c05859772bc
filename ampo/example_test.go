package ampo_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/ampo-go/ampo/ampo"
)

func rosenbrock(x []float64) float64 {
	valley, along := x[1]-x[0]*x[0], 1-x[0]
	return 100*valley*valley + along*along
}

func ExampleMinimize() {
	result, err := ampo.Minimize(context.Background(),
		ampo.Problem{Lower: []float64{-5, -5}, Upper: []float64{5, 5}, Func: rosenbrock},
		ampo.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("f%.2f = %.4f after %d evaluations\n", result.X, result.F, result.Evals)
	// Output: f[1.00 1.00] = 0.0000 after 20000 evaluations
}

// A constraint is met where its function is 0 or below.
func ExampleMinimize_constraints() {
	result, err := ampo.Minimize(context.Background(), ampo.Problem{
		Lower: []float64{-2, -2},
		Upper: []float64{2, 2},
		Func:  func(x []float64) float64 { return 3*x[0] + 4*x[1] },
		Constraints: []func([]float64) float64{
			func(x []float64) float64 { return math.Hypot(x[0], x[1]) - 1 },
		},
	}, ampo.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("f%.1f = %.2f, feasible: %v\n", result.X, result.F, result.Feasible)
	// Output: f[-0.6 -0.8] = -5.00, feasible: true
}

func ExampleMinimize_integer() {
	result, err := ampo.Minimize(context.Background(), ampo.Problem{
		Lower:   []float64{1, 1},
		Upper:   []float64{30, 30},
		Integer: []bool{true, true},
		Func:    func(x []float64) float64 { return math.Abs(x[0]/x[1] - math.Pi) },
	}, ampo.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("π is near %v/%v\n", result.X[0], result.X[1])
	// Output: π is near 22/7
}

// A batch objective suits code with a fixed cost for each call, or that can fail.
func ExampleMinimize_batch() {
	result, err := ampo.Minimize(context.Background(), ampo.Problem{
		Lower: []float64{-5, -5},
		Upper: []float64{5, 5},
		Batch: func(_ context.Context, b *ampo.Batch) error {
			for i := range b.F {
				b.F[i] = rosenbrock(b.X.Row(i))
			}
			return nil
		},
	}, ampo.Options{Target: new(0.001)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("stopped by the", result.Reason)
	// Output: stopped by the target
}

// A run that was stopped goes on from its checkpoint.
func ExampleMinimize_checkpoint() {
	dir, err := os.MkdirTemp("", "ampo")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	problem := ampo.Problem{Name: "rosenbrock", Lower: []float64{-5, -5}, Upper: []float64{5, 5}, Func: rosenbrock}
	options := ampo.Options{MaxEvals: 1000, Checkpoint: filepath.Join(dir, "run.ampo")}

	options.Observer = func(p *ampo.Progress) (stop bool) { return p.Evals >= 400 }
	first, err := ampo.Minimize(context.Background(), problem, options)
	fmt.Println(first.Reason, err)

	options.Observer = nil
	second, err := ampo.Minimize(context.Background(), problem, options)
	fmt.Println(second.Reason, second.Evals, err)
	// Output:
	// observer <nil>
	// budget 1000 <nil>
}

// A solver follows a moving optimum, starting each time from its last answer.
func ExampleSolver() {
	var goal float64
	solver, err := ampo.NewSolver(ampo.Problem{
		Lower: []float64{0},
		Upper: []float64{10},
		Func:  func(x []float64) float64 { return math.Abs(x[0]*x[0] - goal) },
	}, ampo.Options{MaxEvals: 2000})
	if err != nil {
		log.Fatal(err)
	}
	for goal = 2; goal <= 4; goal++ {
		result, err := solver.Run(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("√%v = %.3f\n", goal, result.X[0])
		if err := solver.SetStart(result.X); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// √2 = 1.414
	// √3 = 1.732
	// √4 = 2.000
}

func ExampleAskTell() {
	run, err := ampo.NewAskTell(ampo.Problem{Lower: []float64{-5, -5}, Upper: []float64{5, 5}}, ampo.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for !run.Done() {
		batch, err := run.Ask()
		if err != nil {
			log.Fatal(err)
		}
		for i := range batch.F {
			batch.F[i] = rosenbrock(batch.X.Row(i))
		}
		if err := run.Tell(batch.F); err != nil {
			log.Fatal(err)
		}
	}
	result, err := run.Result()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", result.X)
	// Output: [1.00 1.00]
}
