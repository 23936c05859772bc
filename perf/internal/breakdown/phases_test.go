package breakdown

import (
	"slices"
	"strings"
	"testing"
)

func traces(stacks ...string) string {
	const rule = "\n-----------+-------------\n"
	return "File: tables\nType: cpu" + rule + strings.Join(stacks, rule) + rule
}

func TestASampleBelongsToItsInnermostClaimedFunction(t *testing.T) {
	stacks := []string{
		" 10ms  m/search.(*Source).Word (inline)\n m/internal/de.(*Classic).Ask",
		" 20ms  m/kernels.rank\n m/kernels.(*Sorter).Order\n m/paper.(*Main).Select",
		" 30ms  m/kernels.(*Box).Draw\n m/search.(*Source).Draw\n m/paper.(*Main).Update",
		" 40ms  m/kernels.(*Box).Draw\n m/internal/de.(*Classic).Ask",
		" 50ms  m/kernels.Exp\n m/funcs.(*Function).EvalBatch",
		" 850ms runtime.memmove\n m/ampo.(*Solver).iterate",
	}
	shares, err := sharesOf(traces(stacks...))
	if err != nil || !slices.Equal(shares, []float64{0.01, 0.02, 0.03, 0.04, 0.05, 0.85}) {
		t.Errorf("%v: %v", shares, err)
	}
	if _, err := sharesOf(traces(stacks[1:]...)); err == nil || !strings.Contains(err.Error(), "random numbers") {
		t.Errorf("a phase without samples: %v", err)
	}
}
