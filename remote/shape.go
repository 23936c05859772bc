package remote

import (
	"fmt"

	"github.com/ampo-go/ampo/internal/termtext"
)

// shape is the number of variables, and of the values beside the objective's own.
type shape struct{ dim, constraints, equalities int }

func (s shape) String() string {
	return fmt.Sprintf("dimension %d, %d inequality and %d equality constraints", s.dim, s.constraints, s.equalities)
}

// accepts compares a worker's shape with a run's.
func (s shape) accepts(run shape) error {
	if s != run {
		return fmt.Errorf("its objective has %v, but the run has %v", s, run)
	}
	return nil
}

func refusal(worker, cause string) error {
	return fmt.Errorf("worker %s cannot serve this run: %s", termtext.Block(worker), termtext.Block(cause))
}
