package main

import (
	"cmp"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/cmd/ampo/internal/child"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/benchproblem"
	"github.com/ampo-go/ampo/internal/formula"
	"github.com/ampo-go/ampo/internal/formulaproblem"
)

const (
	maxDim         = 100_000
	maxWorkers     = 10_000
	maxReplyValues = 100_000
)

// objectiveFlags choose what is evaluated. Every command that evaluates shares them.
type objectiveFlags struct {
	function, expr, run string
	constraints         []string
	translate           bool
	cecData             cecDataFlag
	child               child.Config
	// skipsFailures is set for solve's --on-failure skip.
	skipsFailures bool
}

func (f *objectiveFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.function, "func", "", "built-in function with this `NAME` (see 'ampo funcs')")
	flags.StringVar(&f.expr, "expr", "", "`FORMULA` in x1..xn or x[0]..x[n-1], such as 'sum(x, #^2)', or @FILE")
	flags.StringVar(&f.run, "run", "", "shell `COMMAND` to start for each point, with {x1}, {x}, {file}, {dir} or {number} filled in; it prints the value last")
	flags.StringVar(&f.child.Command, "exec", "", "shell `COMMAND` that stays running, reads a point on each line and prints its value")
	flags.StringArrayVar(&f.constraints, "constraint", nil, "`FORMULA` with <=, >= or ==, or one that must be <= 0, or @FILE; may be repeated")
	flags.BoolVar(&f.translate, "translate", false, "with --func, move the function and its box away from the origin")
	f.cecData.register(cmd)
	flags.IntVar(&f.child.Constraints, "reply-constraints", 0, "with --run or --exec, `N` values that must be <= 0 follow the objective's")
	flags.IntVar(&f.child.Equalities, "reply-equalities", 0, "with --run or --exec, `N` values that must be 0 end the reply")
	flags.DurationVar(&f.child.Timeout, "eval-timeout", time.Minute, "with --run or --exec, the limit for one evaluation, or 0 for none")
	flags.IntVar(&f.child.Restarts, "restarts", 2, "with --run or --exec, restart it up to `N` times for one point after a crash or hang")
}

// check requires exactly one source of the objective, and no flag that belongs
// to another. A command names the flags of any further sources that it has.
// It also reads the formulas that are in files.
func (f *objectiveFlags) check(cmd *cobra.Command, otherSources ...string) error {
	if err := exactlyOneFlag(cmd, append([]string{"func", "expr", "run", "exec"}, otherSources...)); err != nil {
		return err
	}
	return cmp.Or(
		onlyWith(cmd, f.function != "", "--func", "translate", "cec-data"),
		onlyWith(cmd, f.isProgram(), "--exec or --run", "reply-constraints", "reply-equalities", "eval-timeout", "restarts"),
		within("--reply-constraints", f.child.Constraints, 0, maxReplyValues),
		within("--reply-equalities", f.child.Equalities, 0, maxReplyValues),
		notNegative("--restarts", f.child.Restarts),
		notNegative("--eval-timeout", f.child.Timeout),
		f.readFormulaFiles(),
		f.parseRun(),
	)
}

func (f *objectiveFlags) isProgram() bool { return f.run != "" || f.child.Command != "" }

func (f *objectiveFlags) parseRun() (err error) {
	if f.run == "" {
		return nil
	}
	if f.child.Template, err = child.ParseTemplate(f.run); err != nil {
		return usagef("--run: %w", err)
	}
	return nil
}

// skipFailures spends no second try on a point that may be skipped, unless --restarts asks for it.
func (f *objectiveFlags) skipFailures(cmd *cobra.Command) {
	f.skipsFailures = true
	if !cmd.Flags().Changed("restarts") {
		f.child.Restarts = 0
	}
}

// leastDim is the highest variable that a formula or --run names, and at least 1.
func (f *objectiveFlags) leastDim() int {
	var dim int
	switch {
	case f.expr != "":
		dim = formula.LeastDim(f.expr)
	case f.run != "":
		dim = max(f.child.Template.LeastDim(), 1)
	default:
		return 1
	}
	for _, constraint := range f.constraints {
		dim = max(dim, formula.LeastDim(constraint))
	}
	return dim
}

func (f *objectiveFlags) readFormulaFiles() error {
	err := readFormulaFile("--expr", &f.expr)
	for i := range f.constraints {
		err = cmp.Or(err, readFormulaFile("--constraint", &f.constraints[i]))
	}
	return err
}

// objective is what checked flags describe, ready to be evaluated in any dimension.
type objective struct {
	flags    *objectiveFlags
	cec      *funcs.CECData
	children *child.Pool
}

// open allows a program that many children. The objective must be closed.
func (f *objectiveFlags) open(cmd *cobra.Command, workers int) (*objective, error) {
	if err := within("--workers", workers, 1, maxWorkers); err != nil {
		return nil, err
	}
	o := &objective{flags: f}
	if f.function != "" {
		// A sample shows whether the name is known and needs data.
		sample, err := funcs.New(f.function, funcs.Options{})
		if err != nil {
			return nil, usage(err)
		}
		if sample.Data != "" {
			if o.cec, err = f.cecData.open(); err != nil {
				return nil, err
			}
		}
	}
	if f.isProgram() {
		config := f.child
		config.Workers = workers
		config.Notify = func(message string) { notify(cmd.ErrOrStderr(), message) }
		o.children = child.NewPool(config)
	}
	return o, nil
}

// Close ends the children, and reports one whose replies were out of step.
func (o *objective) Close() error {
	if o.children == nil {
		return nil
	}
	return o.children.Close()
}

// builtin returns nil without --func. A dim of 0 asks for the function's usual dimension.
func (o *objective) builtin(dim int, seed uint64) (*funcs.Function, error) {
	if o.flags.function == "" {
		return nil, nil
	}
	function, err := funcs.New(o.flags.function, funcs.Options{Dim: dim, Translate: o.flags.translate, CEC: o.cec, NoiseSeed: seed})
	return function, usage(err)
}

// problem returns the objective and its constraints, without bounds unless it is
// built in. The seed drives the noise of a built-in function. Its functions are
// safe for concurrent use, and a formula that fails gives a [*formula.Error]:
// as the error of Batch, or else as a panic.
func (o *objective) problem(dim int, seed uint64) (ampo.Problem, error) {
	function, err := o.builtin(dim, seed)
	if err != nil {
		return ampo.Problem{}, err
	}
	return o.problemWith(function, dim)
}

// problemWith is problem for a caller that has the result of builtin already.
func (o *objective) problemWith(function *funcs.Function, dim int) (p ampo.Problem, err error) {
	f := o.flags
	var compiled *formula.Formula
	switch {
	case function != nil:
		p, dim = benchproblem.New(function), len(function.Lower)
	case f.expr != "":
		if compiled, err = formula.Compile(f.expr, dim); err != nil {
			return p, usagef("--expr: %w", err)
		}
		p.Name = formulaproblem.Digest("expr", f.expr)
	default:
		p = ampo.Problem{
			Batch: o.children.Evaluate, BatchConstraints: f.child.Constraints, BatchEqualities: f.child.Equalities,
			Name: formulaproblem.Digest("exec", f.child.Command),
		}
		if f.run != "" {
			p.Name = formulaproblem.Digest("run", f.run)
			if err := f.child.Template.Fits(dim); err != nil {
				return p, usagef("--run: %w", err)
			}
		}
		return p, f.constrain(&p, dim)
	}
	constraints, err := f.compileConstraints(&p, dim)
	if err != nil || compiled == nil && len(constraints) == 0 {
		return p, err
	}
	if set := formula.NewSet(dim, compiled, constraints); set.Vectorised() && (!f.skipsFailures || compiled == nil) {
		formulaproblem.SetBatch(&p, set)
	} else {
		// The interpreter can be slow, and between calls of a Func the solver heeds the time limit.
		// It can also skip a point at which a Func fails.
		p.Func = compiled.MustEval
		formulaproblem.AddFunctions(&p, constraints, dim)
	}
	return p, nil
}

// constrain adds each --constraint to p as functions of one point.
func (f *objectiveFlags) constrain(p *ampo.Problem, dim int) error {
	constraints, err := f.compileConstraints(p, dim)
	formulaproblem.AddFunctions(p, constraints, dim)
	return err
}

// compileConstraints adds each --constraint to the name of p, and no more.
func (f *objectiveFlags) compileConstraints(p *ampo.Problem, dim int) ([]formula.Constraint, error) {
	constraints, err := formulaproblem.Constraints(f.constraints, dim)
	if err != nil {
		return nil, usagef("--%w", err)
	}
	p.Name = formulaproblem.Name(p.Name, f.constraints)
	return constraints, nil
}

// formulaFailed counts as bad usage, because the fault lies in what was typed.
func formulaFailed(failure *formula.Error) error { return usagef("a formula failed %w", failure) }

// explainFormula leaves alone any error but a formula's.
func explainFormula(err error) error {
	if failure, ok := errors.AsType[*formula.Error](err); ok {
		return formulaFailed(failure)
	}
	return err
}
