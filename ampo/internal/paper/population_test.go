package paper

import (
	"slices"
	"testing"
)

func TestStartDrawsByEquations11To13(t *testing.T) {
	const size = 4000
	m := newMain(3, size, published, 1)
	checkUniform(t, "x", slices.Concat(rowsOf(m.X)...), -100, 100)
	checkUniform(t, "the step", slices.Concat(rowsOf(m.steps)...), -10, 10)
	checkUniform(t, "σ", m.sigma, 0.1, 1)
	for i := range size {
		if m.Role(i) != random {
			t.Fatalf("individual %d starts in group %d, want the random one", i, m.Role(i))
		}
	}
}
