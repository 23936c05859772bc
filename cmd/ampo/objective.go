package main

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/cmd/ampo/internal/child"
	"github.com/ampo-go/ampo/cmd/ampo/internal/formula"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/benchproblem"
)

const (
	maxDim         = 100_000
	maxWorkers     = 10_000
	maxReplyValues = 100_000
)

// objectiveFlags choose what is evaluated. Every command that evaluates shares them.
type objectiveFlags struct {
	function, expr string
	constraints    []string
	translate      bool
	cecData        cecDataFlag
	child          child.Config
}

func (f *objectiveFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.function, "func", "", "built-in function with this `NAME` (see 'ampo funcs')")
	flags.StringVar(&f.expr, "expr", "", "`FORMULA` in x1..xn or x[0]..x[n-1], such as 'sum(x, #^2)'")
	flags.StringVar(&f.child.Command, "exec", "", "shell `COMMAND` that reads a point on each line and prints its value")
	flags.StringArrayVar(&f.constraints, "constraint", nil, "`FORMULA` with <=, >= or ==, or one that must be <= 0; may be repeated")
	flags.BoolVar(&f.translate, "translate", false, "with --func, move the function and its box away from the origin")
	f.cecData.register(cmd)
	flags.IntVar(&f.child.Constraints, "reply-constraints", 0, "with --exec, `N` values that must be <= 0 follow the objective's")
	flags.IntVar(&f.child.Equalities, "reply-equalities", 0, "with --exec, `N` values that must be 0 end the reply")
	flags.DurationVar(&f.child.Timeout, "eval-timeout", time.Minute, "with --exec, the limit for one evaluation, or 0 for none")
	flags.IntVar(&f.child.Restarts, "restarts", 2, "with --exec, restart it up to `N` times for one point after a crash or hang")
}

// check requires exactly one source of the objective, and no flag that belongs
// to another. A command names the flags of any further sources that it has.
func (f *objectiveFlags) check(cmd *cobra.Command, otherSources ...string) error {
	if err := exactlyOneFlag(cmd, append([]string{"func", "expr", "exec"}, otherSources...)); err != nil {
		return err
	}
	return cmp.Or(
		onlyWith(cmd, f.function != "", "--func", "translate", "cec-data"),
		onlyWith(cmd, f.child.Command != "", "--exec", "reply-constraints", "reply-equalities", "eval-timeout", "restarts"),
		within("--reply-constraints", f.child.Constraints, 0, maxReplyValues),
		within("--reply-equalities", f.child.Equalities, 0, maxReplyValues),
		notNegative("--restarts", f.child.Restarts),
		notNegative("--eval-timeout", f.child.Timeout),
	)
}

// objective is what checked flags describe, ready to be evaluated in any dimension.
type objective struct {
	flags    *objectiveFlags
	cec      *funcs.CECData
	children *child.Pool
}

// open allows --exec that many children. The objective must be closed.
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
	if f.child.Command != "" {
		config := f.child
		config.Workers = workers
		config.Notify = func(message string) { notify(cmd.ErrOrStderr(), message) }
		o.children = child.NewPool(config)
	}
	return o, nil
}

// Close ends the children of --exec, and reports one whose replies were out of step.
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
// safe for concurrent use, and a formula that fails panics with a [*formula.Error].
func (o *objective) problem(dim int, seed uint64) (ampo.Problem, error) {
	function, err := o.builtin(dim, seed)
	if err != nil {
		return ampo.Problem{}, err
	}
	return o.problemWith(function, dim)
}

// problemWith is problem for a caller that has the result of builtin already.
func (o *objective) problemWith(function *funcs.Function, dim int) (p ampo.Problem, err error) {
	switch f := o.flags; {
	case function != nil:
		p, dim = benchproblem.New(function), len(function.Lower)
	case f.expr != "":
		compiled, err := formula.Compile(f.expr, dim)
		if err != nil {
			return p, usagef("--expr: %w", err)
		}
		p = ampo.Problem{Func: compiled.MustEval, Name: digest("expr", f.expr)}
	default:
		p = ampo.Problem{
			Batch: o.children.Evaluate, BatchConstraints: f.child.Constraints, BatchEqualities: f.child.Equalities,
			Name: digest("exec", f.child.Command),
		}
	}
	return p, o.flags.constrain(&p, dim)
}

// constrain adds each --constraint to p, and to its name.
func (f *objectiveFlags) constrain(p *ampo.Problem, dim int) error {
	for i, text := range f.constraints {
		constraints, err := formula.CompileConstraints(text, dim)
		if err != nil {
			return usagef("--constraint number %d: %w", i+1, err)
		}
		for _, c := range constraints {
			if c.Equality {
				p.Equalities = append(p.Equalities, c.MustEval)
			} else {
				p.Constraints = append(p.Constraints, c.MustEval)
			}
		}
		p.Name = digest(p.Name, text)
	}
	return nil
}

// digest names an objective without revealing it: a command line may hold a secret.
func digest(parts ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return fmt.Sprintf("objective %x", sum[:8])
}

// formulaFailed counts as bad usage, because the fault lies in what was typed.
func formulaFailed(failure *formula.Error) error { return usagef("a formula failed %w", failure) }
