package remote_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/signal"

	"github.com/nats-io/nats.go"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/remote"
)

func ExampleServe() {
	conn, err := nats.Connect(os.Getenv("NATS_URL"), nats.MaxReconnects(-1))
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	can := ampo.Problem{
		Func:        func(x []float64) float64 { return x[0] * (x[0] + x[1]) },
		Constraints: []func([]float64) float64{func(x []float64) float64 { return 1 - x[0]*x[0]*x[1] }},
	}
	if err := remote.Serve(ctx, conn, can, remote.WorkerOptions{Queue: "can", Workers: 4}); err != nil {
		log.Print(err)
	}
}

func ExampleNewObjective() {
	conn, err := nats.Connect(os.Getenv("NATS_URL"), nats.MaxReconnects(-1))
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()
	ctx := context.Background()

	box := ampo.Problem{Lower: []float64{0, 0}, Upper: []float64{3, 3}}
	objective, err := remote.NewObjective(ctx, conn, box, remote.Options{Queue: "can"})
	if err != nil {
		log.Print(err)
		return
	}
	defer objective.Close()

	result, err := ampo.Minimize(ctx, objective.Problem(), ampo.Options{MaxEvals: 2000, MinBatch: 16})
	fmt.Println(result.X, result.F, err)
}
