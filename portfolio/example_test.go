package portfolio_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ampo-go/ampo/portfolio"
)

func ExampleSolve() {
	market, err := portfolio.FromMoments([]string{"shares", "bonds", "gold"},
		[]float64{0.08, 0.04, 0.05},
		[][]float64{
			{0.0256, 0.0010, 0.0024},
			{0.0010, 0.0036, 0.0009},
			{0.0024, 0.0009, 0.0225},
		})
	if err != nil {
		log.Fatal(err)
	}
	problem := portfolio.Problem{Market: market, PeriodsPerYear: 1, RiskFree: 0.02, MaxAssets: 2}
	result, err := portfolio.Solve(context.Background(), problem, portfolio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f: Sharpe %.4f, optimal %t\n", result.Weights, result.Sharpe, result.Optimal)
	// Output: [0.302 0.698 0.000]: Sharpe 0.4777, optimal true
}
