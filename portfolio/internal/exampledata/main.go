// Command exampledata prints examples/portfolio/prices.csv: five years of
// made-up weekly prices of made-up companies.
package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/ampo-go/ampo/portfolio/internal/synthetic"
)

func main() {
	names := strings.Fields("Airline Bank Brewer Builder Chemicals Chips Grocer Insurer Miner Oil Pharma Railway Retailer Software Telecom Utility")
	prices := slices.Repeat([]float64{100}, len(names))
	date := time.Date(2020, time.January, 3, 0, 0, 0, 0, time.UTC)
	fmt.Println("Date," + strings.Join(names, ","))
	for _, returns := range synthetic.Returns(rand.New(rand.NewPCG(1, 0)), len(names), 261) {
		fmt.Print(date.Format(time.DateOnly))
		for i, price := range prices {
			fmt.Printf(",%.2f", price)
			prices[i] *= 1 + returns[i]
		}
		fmt.Println()
		date = date.AddDate(0, 0, 7)
	}
}
