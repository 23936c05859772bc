package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/perf/internal/trial"
)

type solver struct {
	// key names the solver in flags and files, and to its driver.
	key, name string
	// driver is a program in the folder of drivers. ampo has none.
	driver string
	// colour is from Okabe and Ito's palette, and dashes tell the lines apart without it.
	colour, dashes string
}

var solvers = []solver{
	{"ampo", "ampo", "", "#0072b2", "none"},
	{"bobyqa", "NLopt BOBYQA", "nlopt", "#d55e00", "none"},
	{"slsqp", "NLopt SLSQP", "nlopt", "#009e73", "none"},
	{"cobyla", "NLopt COBYLA", "nlopt", "#8c959f", "none"},
	{"jde", "pagmo jDE", "pagmo", "#e69f00", "6 3"},
	{"cmaes", "pagmo CMA-ES", "pagmo", "#cc79a7", "6 3"},
	{"scipy", "SciPy DE", "scipy_de.py", "#1f2328", "2 3"},
}

// run returns an outcome for each request.
func (s solver) run(requests []trial.Request, drivers, python string) ([]trial.Outcome, error) {
	path := filepath.Join(drivers, s.driver)
	switch {
	case s.driver == "":
		return runAmpo(requests)
	case filepath.Ext(path) == ".py":
		return runDriver(requests, exec.Command(python, path))
	}
	return runDriver(requests, exec.Command(path, s.key))
}

func runDriver(requests []trial.Request, driver *exec.Cmd) ([]trial.Outcome, error) {
	var input bytes.Buffer
	for _, r := range requests {
		if err := json.NewEncoder(&input).Encode(r); err != nil {
			return nil, err
		}
	}
	output, err := os.CreateTemp("", "outcomes")
	if err != nil {
		return nil, err
	}
	defer os.Remove(output.Name())
	defer output.Close()
	driver.Stdin, driver.Stderr, driver.ExtraFiles = &input, os.Stderr, []*os.File{output}
	driver.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	if err := driver.Run(); err != nil {
		return nil, fmt.Errorf("%w ('make yardstick-drivers' builds the drivers)", err)
	}
	if _, err := output.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	answers, outcomes := json.NewDecoder(output), make([]trial.Outcome, len(requests))
	for i, r := range requests {
		if err := answers.Decode(&outcomes[i]); err != nil {
			return nil, fmt.Errorf("no answer for %s: %w", r.Name, err)
		}
	}
	return outcomes, nil
}

func runAmpo(requests []trial.Request) (outcomes []trial.Outcome, err error) {
	for _, r := range requests {
		o, err := solveWithAmpo(r)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.Name, err)
		}
		outcomes = append(outcomes, o)
	}
	return outcomes, nil
}

var errOver = errors.New("the run is over")

// solveWithAmpo uses Batch, where a point's objective and constraints are one call, as for the peers.
func solveWithAmpo(r trial.Request) (trial.Outcome, error) {
	p, err := r.Problem()
	if err != nil {
		return trial.Outcome{}, err
	}
	options := ampo.Options{Seed: r.Seed}
	if p.Start != nil {
		options.Start = [][]float64{p.Start}
	}
	recorder := trial.NewRecorder(r, p)
	values := make([]float64, recorder.Width())
	_, err = ampo.Minimize(context.Background(), ampo.Problem{Lower: p.Lower, Upper: p.Upper, Integer: p.Integer,
		BatchConstraints: len(p.Constraints), BatchEqualities: len(p.Equalities),
		Batch: func(_ context.Context, b *ampo.Batch) error {
			for i := range b.F {
				if recorder.Evaluate(values, b.X.Row(i)); recorder.Over() {
					return errOver
				}
				b.F[i] = values[0]
				if len(p.Constraints) > 0 {
					copy(b.Constraints.Row(i), values[1:])
				}
				if len(p.Equalities) > 0 {
					copy(b.Equalities.Row(i), values[1+len(p.Constraints):])
				}
			}
			return nil
		}}, options)
	if errors.Is(err, errOver) {
		err = nil
	}
	return recorder.Outcome(), err
}
