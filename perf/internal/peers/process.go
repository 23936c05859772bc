package peers

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/perf/internal/sheet"
)

// process is a driver that stays alive and times its own runs, so that starting
// it costs a peer nothing. It answers each line
//
//	algorithm function dim seed budget cap-in-seconds lower... upper... optimum... start...
//
// with a line
//
//	evaluations seconds value-at-start
type process struct {
	cmd     *exec.Cmd
	input   io.WriteCloser
	answers *bufio.Reader
}

func startProcess(command ...string) (*process, error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"), os.Stderr
	input, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	output, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	return &process{cmd, input, bufio.NewReader(output)}, cmd.Start()
}

func (p *process) close() error { return errors.Join(p.input.Close(), p.cmd.Wait()) }

func (p *process) solve(algorithm string, t *task) (o outcome, err error) {
	vectors := strings.Trim(fmt.Sprint(slices.Concat(t.lower, t.upper, t.optimum, t.start)), "[]")
	_, err = fmt.Fprintln(p.input, algorithm, t.function.ID, len(t.lower), t.seed, t.budget, t.timeCap.Seconds(), vectors)
	var atStart float64
	if err == nil {
		_, err = fmt.Fscanln(p.answers, &o.evals, &o.seconds, &atStart)
	}
	if err != nil {
		return o, fmt.Errorf("the driver gave no answer: %w", err)
	}
	return o, t.checkObjective(atStart)
}

// Settings say where the drivers are and how long to run.
type Settings struct {
	// Drivers is the folder that 'make peer-drivers' fills, and Python an interpreter with SciPy.
	Drivers, Python string
	// Runs is the number of seeds, and Cap the most time that a peer gets for one.
	Runs int
	Cap  time.Duration
}

// withPeers starts the drivers for the length of a call. A missing one is an
// error, since a ratio to the fastest of the others would mislead.
func withPeers(s Settings, use func(peers []contender) error) (err error) {
	type algorithm struct{ key, name string }
	var peers []contender
	for _, driver := range []struct {
		command    []string
		packages   string
		algorithms []algorithm
	}{
		{[]string{filepath.Join(s.Drivers, "pagmo")}, "g++, libpagmo-dev and libeigen3-dev",
			[]algorithm{{"de", "pagmo DE"}, {"jde", "pagmo jDE"}, {"pso", "pagmo PSO"}, {"cmaes", "pagmo CMA-ES"}}},
		{[]string{filepath.Join(s.Drivers, "nlopt")}, "g++ and libnlopt-dev", []algorithm{{"esch", "NLopt ESCH"}, {"crs2", "NLopt CRS2"}}},
		{[]string{s.Python, filepath.Join(s.Drivers, "scipy_de.py")}, "python3-scipy", []algorithm{{"de", "SciPy DE"}}},
	} {
		p, refusal := startProcess(driver.command...)
		if refusal != nil {
			return fmt.Errorf("%w: install %s (Debian) and run 'make peer-drivers'", refusal, driver.packages)
		}
		defer func() { err = errors.Join(err, p.close()) }()
		for _, a := range driver.algorithms {
			peers = append(peers, contender{name: a.name, solve: func(t *task) (outcome, error) { return p.solve(a.key, t) }})
		}
	}
	return use(append(peers, gonumPeers...))
}

// withRelease does the same for ampo's first release, with its built-in functions.
func withRelease(s Settings, use func(release []contender) error) error {
	p, err := startProcess(filepath.Join(s.Drivers, "release"))
	if err != nil {
		return fmt.Errorf("%w: run 'make peer-drivers' in a full clone", err)
	}
	var release []contender
	for _, mode := range sheet.Modes {
		release = append(release, contender{
			name: "first release, " + sheet.Mode(mode) + ", " + backendNames[backend.Active], ours: true, uncharted: true,
			solve: func(t *task) (outcome, error) { return p.solve(mode.String(), t) },
		})
	}
	return errors.Join(use(release), p.close())
}
