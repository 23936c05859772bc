package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/cmd/ampo/internal/child"
	"github.com/ampo-go/ampo/internal/formula"
	"github.com/ampo-go/ampo/remote"
)

type workerCommand struct {
	objective    objectiveFlags
	nats         natsFlags
	dim, workers int
	lease        time.Duration
}

func newWorkerCommand() *cobra.Command {
	w := &workerCommand{}
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Evaluate points for 'ampo solve --nats'",
		Long: `Evaluate points for 'ampo solve --nats', until interrupted.

The objective and its constraints are chosen here. The solver chooses the box, and
sends nothing but numbers.`,
		Example: `  ampo worker --nats nats://127.0.0.1:4222 --queue wing --exec 'python3 model.py' --workers 4
  ampo worker --nats nats://127.0.0.1:4222 --queue duct --run './duct {x1} {x2}' --workers 4`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return w.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	w.objective.register(cmd)
	flags.IntVar(&w.dim, "dim", 0, "refuse a run that does not have `N` variables")
	flags.IntVar(&w.workers, "workers", 1, "evaluate up to `N` points at once")
	flags.DurationVar(&w.lease, "lease", 8*time.Second, "if this process dies, its points go to another after this long")
	w.nats.register(flags)
	return cmd
}

func (w *workerCommand) run(cmd *cobra.Command) (err error) {
	if err := cmp.Or(w.objective.check(cmd), within("--dim", w.dim, 0, maxDim)); err != nil {
		return err
	}
	if w.lease <= 0 {
		return usagef("--lease must be above 0")
	}
	o, err := w.objective.open(cmd, w.workers)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, o.Close()) }()

	if err := w.tryObjective(o); err != nil {
		return err
	}

	logf := natsLog(cmd.ErrOrStderr())
	conn, err := w.nats.dial(cmd.Context(), "ampo worker", logf)
	if errors.Is(err, context.Canceled) {
		return nil // an interrupt is how a worker ends
	} else if err != nil {
		return err
	}
	defer conn.Close()
	return remote.ServeFunc(cmd.Context(), conn,
		func(run remote.Run) (ampo.Problem, error) { return w.problem(o, run) },
		remote.WorkerOptions{Queue: w.nats.queue, Workers: w.workers, Lease: w.lease, Logf: logf})
}

// tryObjective brings out a typing error now, not when a solver first asks.
// Without --dim, a formula may name any variable.
func (w *workerCommand) tryObjective(o *objective) (err error) {
	defer func() {
		if w.dim == 0 && (errors.Is(err, formula.ErrLargeFamily) || errors.Is(err, child.ErrTooLong)) { // it may fit in the run's dimension
			err = nil
		}
	}()
	dim := cmp.Or(w.dim, maxDim)
	if w.objective.function == "" {
		_, err := o.problem(dim, 0)
		return err
	}
	_, err = o.builtin(w.dim, 0)
	return cmp.Or(err, w.objective.constrain(&ampo.Problem{}, dim))
}

func (w *workerCommand) problem(o *objective, run remote.Run) (ampo.Problem, error) {
	if w.dim != 0 && run.Dim != w.dim {
		return ampo.Problem{}, fmt.Errorf("it was started with --dim %d, but the run has dimension %d", w.dim, run.Dim)
	}
	if err := within("the run's dimension", run.Dim, 1, maxDim); err != nil {
		return ampo.Problem{}, err
	}
	p, err := o.problem(run.Dim, run.Seed)
	p.Lower, p.Upper = nil, nil // as in solve, --bounds overrule a built-in function's own
	return withFormulaErrors(p), err
}

// withFormulaErrors turns a formula's panic into an error with no stack. The
// constraints are tried first for that purpose: they are cheap and have no effects.
func withFormulaErrors(p ampo.Problem) ampo.Problem {
	objective, batch, constraints := p.Func, p.Batch, slices.Concat(p.Constraints, p.Equalities)
	p.Func, p.Batch = nil, func(ctx context.Context, b *ampo.Batch) (err error) {
		defer func() {
			value := recover()
			if failure, ok := value.(*formula.Error); ok {
				err = formulaFailed(failure)
			} else if value != nil {
				panic(value)
			}
		}()
		for i := range b.F {
			for _, constraint := range constraints {
				constraint(b.X.Row(i))
			}
			if batch == nil {
				b.F[i] = objective(b.X.Row(i))
			}
		}
		if batch == nil {
			return nil
		}
		return explainFormula(batch(ctx, b))
	}
	return p
}
