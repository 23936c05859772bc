package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/formula"
	"github.com/ampo-go/ampo/internal/formulaproblem"
)

// remoteSource is a source of the objective that only solve has, beside --func, --expr, --run and --exec.
type remoteSource interface {
	// register adds the source's flags, and names the one that chooses it.
	register(cmd *cobra.Command) (flag string)
	// connect completes box, which has bounds and integers, with a Name and a
	// Batch that takes whole batches.
	connect(cmd *cobra.Command, box ampo.Problem, options ampo.Options) (ampo.Problem, io.Closer, error)
}

type solveCommand struct {
	objective objectiveFlags
	remotes   map[string]remoteSource
	variables variableFlags
	search    searchFlags
	files     solveFiles
	json      bool
}

func newSolveCommand(remotes ...remoteSource) *cobra.Command {
	s := &solveCommand{remotes: map[string]remoteSource{}}
	cmd := &cobra.Command{
		Use:   "solve",
		Short: "Minimize a built-in function, a formula or a program's output",
		Long: `Minimize a built-in function, a formula or a program's output.

The best point so far is printed also when the run fails or is interrupted.`,
		Example: `  ampo solve --func rastrigin --dim 30
  ampo solve --expr '(x1-1)^2 + (x2-2)^2' --bounds=-5:5 --dim 2 --constraint 'x1 + x2 <= 2'
  ampo solve --exec 'python3 model.py' --bounds 0:1,1:20 --integer 2 --workers 4 --evals 2000
  ampo solve --run './sim {x1} {x2}' --bounds 0:1,1:20 --evals 500 --in-flight 8 --on-failure skip --history runs.csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return s.run(cmd) },
	}
	cmd.Flags().SortFlags = false
	s.objective.register(cmd)
	s.variables.register(cmd)
	s.search.register(cmd)
	s.files.register(cmd)
	cmd.Flags().BoolVar(&s.json, "json", false, "print the result as one JSON object")
	for _, remote := range remotes {
		s.remotes[remote.register(cmd)] = remote
	}
	return cmd
}

// solveTarget is an open objective with its box.
type solveTarget struct {
	io.Closer
	problem ampo.Problem
	// function is set for a built-in objective.
	function *funcs.Function
	// external objectives share out each batch by themselves.
	external bool
	// workers is how many evaluations an external objective makes at once, or 0 if that is not known.
	workers int
}

func (s *solveCommand) run(cmd *cobra.Command) error {
	if err := s.objective.check(cmd, slices.Sorted(maps.Keys(s.remotes))...); err != nil {
		return err
	}
	options, err := s.search.options(cmd)
	if err != nil {
		return err
	}
	if options.SkipFailures {
		s.objective.skipFailures(cmd)
	}
	if err := s.files.check(cmd, options.Checkpoint); err != nil {
		return err
	}
	options.History, options.NegateHistory = s.files.history, s.search.maximize
	target, err := s.open(cmd, options)
	if err != nil {
		return err
	}
	if options.Known, err = s.files.readKnown(cmd.ErrOrStderr(), target.problem); err == nil {
		err = checkStarts(options.Start, target.problem)
	}
	if err != nil {
		return errors.Join(err, target.Close())
	}
	return s.solve(cmd, target, options)
}

// solve runs the search, closes the target and gives the result.
func (s *solveCommand) solve(cmd *cobra.Command, target *solveTarget, options ampo.Options) error {
	replies := replyTally{warn: func(value float64) { notify(cmd.ErrOrStderr(), "so far, "+s.objective.sameValueWarning(value)) }}
	if target.external {
		target.problem = withSkipAdvice(replies.watch(target.problem))
	}
	var seen *trace
	if s.files.page != "" {
		if seen = newTrace(target.problem, s.search.sign()); options.History == "" {
			target.problem = seen.watch()
		}
	}
	if s.search.maximize {
		target.problem = negated(target.problem)
	}
	result, err := minimizeTarget(cmd, target, options, s.search.sign())
	err = errors.Join(s.explain(err, options), target.Close())
	if result.X == nil && exitStatus(err) == exitUsage || result.Evals == 0 && err != nil {
		return err
	}
	if err == nil && !result.Feasible {
		err = errors.New("no feasible point was found; the result is the least violating one")
	}
	if replies.allAlike(result.Failures) {
		result.Warnings = append(result.Warnings, s.objective.sameValueWarning(replies.value()))
	}
	for _, warning := range result.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "ampo: warning:", warning)
	}
	if advice := replies.idleAdvice(target.workers, options, result.Elapsed); advice != "" {
		notify(cmd.ErrOrStderr(), advice)
	}
	report := s.report(target, options, result, err)
	if seen != nil { // first, because a closed stdout may end the process
		err = errors.Join(err, s.files.writePage(report, seen))
	}
	if s.json {
		return errors.Join(err, writeJSON(cmd.OutOrStdout(), report))
	}
	return errors.Join(err, report.writeText(cmd.OutOrStdout()))
}

func (s *solveCommand) open(cmd *cobra.Command, options ampo.Options) (*solveTarget, error) {
	dim, err := s.variables.dimension(cmd, &s.objective)
	if err != nil {
		return nil, err
	}
	for flag, remote := range s.remotes {
		if cmd.Flags().Changed(flag) {
			return s.openRemote(cmd, remote, dim, options)
		}
	}
	o, err := s.objective.open(cmd, options.Workers)
	if err != nil {
		return nil, err
	}
	t := &solveTarget{Closer: o, external: o.children != nil, workers: options.Workers}
	if t.function, err = o.builtin(dim, s.search.seed); err == nil {
		t.problem, err = o.problemWith(t.function, dim)
	}
	if err == nil {
		err = s.variables.apply(&t.problem, dim)
	}
	if err != nil {
		return nil, errors.Join(err, o.Close())
	}
	if command := s.objective.child.Template; command != nil && command.Omitted(dim) > 0 {
		notify(cmd.ErrOrStderr(), fmt.Sprintf("--run has no {x%d}, so the program gets that variable only on its standard input", command.Omitted(dim)))
	}
	return t, nil
}

func (s *solveCommand) openRemote(cmd *cobra.Command, remote remoteSource, dim int, options ampo.Options) (*solveTarget, error) {
	var box ampo.Problem
	// Faults in the flags come out before any wait for a connection.
	if err := cmp.Or(s.variables.apply(&box, dim), s.objective.constrain(&ampo.Problem{}, dim)); err != nil {
		return nil, err
	}
	problem, closer, err := remote.connect(cmd, box, options)
	if err != nil {
		return nil, err
	}
	if err := s.objective.constrain(&problem, dim); err != nil {
		return nil, errors.Join(err, closer.Close())
	}
	return &solveTarget{Closer: closer, problem: problem, external: true}, nil
}

// withSkipAdvice names --on-failure in the error for one point. Both a program
// and a remote worker give that error a Timeout method.
func withSkipAdvice(p ampo.Problem) ampo.Problem {
	if batch := p.Batch; batch != nil {
		p.Batch = func(ctx context.Context, b *ampo.Batch) error {
			err := batch(ctx, b)
			if _, ok := err.(interface{ Timeout() bool }); ok && ctx.Err() == nil { //nolint:errorlint // a wrapped one is about the network or a file
				return fmt.Errorf("%w\nto count such a point as NaN and go on, add --on-failure skip", err)
			}
			return err
		}
	}
	return p
}

// negated turns a maximum into a minimum.
func negated(p ampo.Problem) ampo.Problem {
	p.Name = formulaproblem.Digest(p.Name, "maximize")
	if f := p.Func; f != nil {
		p.Func = func(x []float64) float64 { return -f(x) }
	}
	if batch := p.Batch; batch != nil {
		p.Batch = func(ctx context.Context, b *ampo.Batch) error {
			err := batch(ctx, b)
			for i := range b.F { // also after an error, for the rows that were kept
				b.F[i] = -b.F[i]
			}
			return err
		}
	}
	return p
}

func minimizeTarget(cmd *cobra.Command, target *solveTarget, options ampo.Options, sign float64) (ampo.Result, error) {
	if bar := newProgress(cmd.ErrOrStderr(), "solving"); bar != nil {
		defer bar.Close()
		options.Observer = showProgress(bar, options.TimeLimit, sign)
	}
	ctx := cmd.Context()
	if target.external {
		// The objective limits its own workers, so it gets all the points that are due.
		options.Workers = max(options.InFlight, 1)
		if options.History != "" && options.InFlight <= 1 {
			// A row reaches the history when its call returns, so each gets a call of its own.
			target.problem.Grain, options.Workers = 1, cmp.Or(target.workers, maxWorkers)
		}
		// One call is a whole batch of slow evaluations, too long to wait for.
		if options.TimeLimit > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
			defer cancel()
		}
	}
	result, err := ampo.Minimize(ctx, target.problem, options)
	if err != nil && err == ctx.Err() && cmd.Context().Err() == nil { //nolint:errorlint // an error with more to say must stay
		result.Reason, err = ampo.TimeUp, nil
		if result.X == nil {
			err = errors.New("the time was up before any evaluation gave a value")
		}
	}
	return result, err
}

func showProgress(bar *progress, limit time.Duration, sign float64) func(*ampo.Progress) bool {
	began := time.Now()
	return func(p *ampo.Progress) (stop bool) {
		var done float64
		if p.MaxEvals > 0 {
			done = float64(p.Evals) / float64(p.MaxEvals)
		}
		if limit > 0 {
			done = max(done, float64(time.Since(began))/float64(limit))
		}
		bar.Set(done)
		switch {
		case !bar.WantsLabel():
		case p.Feasible:
			bar.SetLabel(fmt.Sprintf("best %-13.7g", sign*p.F))
		default:
			bar.SetLabel("nothing feasible  ")
		}
		return false
	}
}

// explain puts the library's error into the terms of the command line.
func (s *solveCommand) explain(err error, options ampo.Options) error {
	if failure, ok := errors.AsType[*formula.Error](err); ok {
		return formulaFailed(failure)
	}
	if refusal, ok := errors.AsType[*ampo.BudgetError](err); ok {
		return fmt.Errorf("%w %s: %s", ampo.ErrCheckpoint, options.Checkpoint, explainBudget(refusal))
	}
	if s.search.maximize && errors.Is(err, ampo.ErrNoValue) {
		return errors.New(strings.Replace(err.Error(), "+Inf", "-Inf", 1))
	}
	return err
}

func explainBudget(e *ampo.BudgetError) string {
	switch {
	case e.Saved == 0:
		return "it was saved with --time and no budget; leave out --evals"
	case e.Given == 0 || e.Given > e.Saved:
		return fmt.Sprintf("it was saved with a budget of %d evaluations; add --extend to go on with a larger one, or give --evals %[1]d", e.Saved)
	}
	return fmt.Sprintf("it was saved with a budget of %d evaluations, not %d; give --evals %[1]d, or more with --extend", e.Saved, e.Given)
}
