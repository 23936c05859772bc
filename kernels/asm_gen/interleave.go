package main

import (
	"slices"

	"github.com/mmcloughlin/avo/ir"
)

// interleave emits n independent computations, an instruction from each in
// turn, and returns their results. One after another, long chains of dependent
// instructions fill the CPU's scheduler and leave its units idle.
func (g gen) interleave(n int, compute func(i int) vec) []vec {
	function := g.currentFunction()
	start := len(function.Nodes)
	results, streams, longest := make([]vec, n), make([][]ir.Node, n), 0
	for i := range n {
		results[i] = compute(i)
		streams[i], function.Nodes = slices.Clone(function.Nodes[start:]), function.Nodes[:start]
		longest = max(longest, len(streams[i]))
	}
	for step := range longest {
		for _, stream := range streams {
			if step < len(stream) {
				function.AddNode(stream[step])
			}
		}
	}
	return results
}

func (g gen) currentFunction() *ir.Function {
	file, err := g.Result()
	if err != nil {
		panic(err)
	}
	functions := file.Functions()
	return functions[len(functions)-1]
}

// overlap is how many computations to interleave, which AVX2's 16 registers limit.
type overlap struct{ avx2, avx512 int }

func (o overlap) on(g gen) int {
	if g.wide() {
		return o.avx512
	}
	return o.avx2
}
