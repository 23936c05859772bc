//go:build long

package activeset

import "testing"

func TestMaximizeMeetsKKTConditionsAtLength(t *testing.T) { checkAwkwardCases(t, 200_000) }
