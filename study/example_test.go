package study_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/study"
)

func Example() {
	sphere, err := study.Benchmark("sphere", funcs.Options{Dim: 10})
	if err != nil {
		log.Fatal(err)
	}
	hasty := ampo.DefaultParams()
	hasty.Decay = 0.1
	results, err := study.Run(context.Background(), study.Plan{
		Problems: []study.Problem{sphere},
		Variants: []study.Variant{
			{Name: "published", Options: ampo.Options{Mode: ampo.Paper}},
			{Name: "hasty", Options: ampo.Options{Mode: ampo.Paper, Params: hasty}},
		},
		Runs: 11,
	})
	if err != nil {
		log.Fatal(err)
	}
	published, changed := results.Series[0][0], results.Series[0][1]
	fmt.Println(published.Summary().Median, changed.Compare(published, 0).Verdict)
	// Output: 0 worse
}
