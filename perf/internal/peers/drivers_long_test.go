//go:build long

package peers

import (
	"os"
	"testing"
)

func TestDriversStopAndAgreeOnTheObjectives(t *testing.T) {
	s := Settings{Drivers: "../../../out/peers", Python: "/usr/bin/python3"}
	if _, err := os.Stat(s.Drivers); err != nil {
		t.Skip("the drivers are not built: run 'make peer-drivers'")
	}
	err := withPeers(s, func(peers []contender) error {
		for _, c := range peers {
			expectStops(t, c)
			for id := range objectives {
				task := taskOf(t, id)
				task.budget = 100
				if _, err := c.solve(task); err != nil {
					t.Errorf("%s: %v", c.name, err)
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
