//go:build long

package main

import (
	"os"
	"testing"
)

func TestEveryPeerSolvesEasyProblems(t *testing.T) {
	const drivers = "../../../out/yardstick"
	if _, err := os.Stat(drivers + "/libtrial.so"); err != nil {
		t.Skip("the drivers are not built: run 'make yardstick-drivers'")
	}
	for _, s := range solvers[1:] {
		expectSolved(t, s, drivers)
	}
}
