package main

import "github.com/mmcloughlin/avo/reg"

func init() {
	family("peak", kernel{"fmaChains", "func(sums *[96]float64, a, b float64, steps int)", fmaChains})
}

// fmaChains keeps twelve multiply-adds in flight: more than any amd64 core's
// FMA latency times its number of FMA units.
func fmaChains(g gen) {
	const inFlight, chains = 12, 96
	sums, steps := g.integer("sums"), g.integer("steps")
	a, b := g.scalar("a"), g.scalar("b")
	for first := 0; first < chains/g.lanes; first += inFlight {
		var running [inFlight]vec
		for i := range running {
			running[i] = g.load(at(sums, (first+i)*g.bytes()))
		}
		g.loop(steps, 1, func(reg.Register) {
			for _, sum := range running {
				g.fmaTo(sum, a, b)
			}
		})
		for i, sum := range running {
			g.store(at(sums, (first+i)*g.bytes()), sum)
		}
	}
}
