// Control swings a pendulum upright with a motor too weak to lift it directly.
// At each tick it has 1 ms to plan the next torques, starting from its last plan.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

const (
	horizon   = 20   // torques in a plan
	tick      = 0.05 // seconds
	maxTorque = 2.0
)

// pendulum measures its angle from upright.
type pendulum struct{ angle, speed float64 }

func (p *pendulum) step(torque float64) {
	p.speed += (15*math.Sin(p.angle) + 3*torque) * tick
	p.angle += p.speed * tick
}

func (p *pendulum) tilt() float64 { return p.angle - 2*math.Pi*math.Round(p.angle/(2*math.Pi)) }

// cost tries a plan on a copy of the pendulum.
func (p *pendulum) cost(plan []float64) (sum float64) {
	future := *p
	for _, torque := range plan {
		future.step(torque)
		tilt := future.tilt()
		sum += tilt*tilt + 0.1*future.speed*future.speed + 0.001*torque*torque
	}
	return sum
}

// control runs the loop, and returns how long each solve took.
func control(p *pendulum, ticks int, options ampo.Options) ([]time.Duration, error) {
	solver, err := ampo.NewSolver(ampo.Problem{
		Lower: slices.Repeat([]float64{-maxTorque}, horizon),
		Upper: slices.Repeat([]float64{maxTorque}, horizon),
		Func:  p.cost,
	}, options)
	if err != nil {
		return nil, err
	}
	plan := make([]float64, horizon)
	latencies := make([]time.Duration, ticks)
	for i := range ticks {
		solver.SetSeed(uint64(i))
		if err := solver.SetStart(plan); err != nil {
			return nil, err
		}
		result, err := solver.Run(context.Background())
		if err != nil {
			return nil, err
		}
		p.step(result.X[0])
		copy(plan, result.X[1:])
		latencies[i] = result.Elapsed
	}
	return latencies, nil
}

func main() {
	hanging := &pendulum{angle: math.Pi}
	// The search plans for MaxEvals; the deadline cuts it short on a slow or busy machine.
	latencies, err := control(hanging, 400, ampo.Options{MaxEvals: 2000, TimeLimit: time.Millisecond})
	if err != nil {
		log.Fatal(err)
	}
	slices.Sort(latencies)
	fmt.Printf("after %d ticks: %.4f rad from upright, at %.4f rad/s\n", len(latencies), hanging.tilt(), hanging.speed)
	fmt.Printf("a solve took %v at the median and %v at the 99th percentile\n", latencies[len(latencies)/2], latencies[len(latencies)*99/100])
}
