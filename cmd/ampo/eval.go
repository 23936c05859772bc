package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/formula"
	"github.com/ampo-go/ampo/internal/pointtext"
	"github.com/ampo-go/ampo/internal/table"
	"github.com/ampo-go/ampo/internal/table/grid"
	"github.com/ampo-go/ampo/soa"
)

type evalCommand struct {
	objective objectiveFlags
	dim       int
	seed      uint64
	input     table.Options
}

func newEvalCommand() *cobra.Command {
	e := &evalCommand{}
	cmd := &cobra.Command{
		Use:   "eval",
		Short: "Print an objective's value for each point on standard input",
		Long: `Read a point on each line, its numbers separated by blanks, commas or semicolons, and
print a line with its value at full precision. The values of any inequalities follow,
then those of any equalities. Comments and a header are skipped.`,
		Example: "  echo 1 2 3 | ampo eval --func rastrigin",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return e.run(cmd) },
	}
	cmd.Flags().SortFlags = false
	e.objective.register(cmd)
	cmd.Flags().IntVar(&e.dim, "dim", 0, "`N` variables (default: as many as the first point has)")
	cmd.Flags().Uint64Var(&e.seed, "seed", 0, "`SEED` of a built-in function's noise")
	cmd.Flags().StringVar(&e.input.Decimal, "decimal", "", "decimal `MARK`: point or comma")
	cmd.Flags().StringVar(&e.input.Encoding, "encoding", "", "`NAME` of the input's encoding, such as windows-1250")
	return cmd
}

func (e *evalCommand) run(cmd *cobra.Command) error {
	if err := cmp.Or(usage(e.input.Validate()), e.objective.check(cmd)); err != nil {
		return err
	}
	o, err := e.objective.open(cmd, 1)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	err = e.evaluateLines(cmd, o, out)
	return errors.Join(err, out.Flush(), o.Close())
}

func (e *evalCommand) evaluateLines(cmd *cobra.Command, o *objective, out *bufio.Writer) (err error) {
	var evaluator *pointEvaluator
	if cmd.Flags().Changed("dim") {
		if evaluator, err = e.newEvaluator(cmd, o, e.dim); err != nil {
			return err
		}
	}
	input, stop := interruptible(cmd.Context(), cmd.InOrStdin())
	defer stop()
	points := table.NewPointParser(e.dim, e.input)
	var x []float64
	var lastSkipped error
	number, started := 0, false
	for line, err := range grid.Lines(flushingReader{input, out}, e.input.Encoding) {
		if number++; errors.Is(err, grid.ErrLongLine) {
			return usagef("line %d: %w", number, err)
		} else if err != nil {
			return err
		}
		if x, err = points.Parse(x[:0], line); err != nil {
			return usagef("line %d: %w", number, err)
		}
		if len(x) == 0 {
			if !started && line != "" && line == points.Skipped {
				lastSkipped = usagef("line %d: %s is not a number or a list of them", number, pointtext.Quote(line))
			}
			continue
		}
		if !started {
			started, lastSkipped = true, nil
			noteSkipped(cmd.ErrOrStderr(), points, number)
		}
		if evaluator == nil {
			if evaluator, err = e.newEvaluator(cmd, o, len(x)); err != nil {
				return err
			}
		}
		values, err := evaluator.evaluate(cmd.Context(), x)
		if err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
		if _, err := out.Write(pointtext.AppendLine(out.AvailableBuffer(), values)); err != nil {
			return nil // The final Flush reports it.
		}
	}
	return lastSkipped
}

func noteSkipped(stderr io.Writer, points *table.PointParser, firstLine int) {
	if points.Skipped != "" {
		notify(stderr, fmt.Sprintf("the points start in line %d, below %s", firstLine, pointtext.Quote(points.Skipped)))
	}
	if points.Labelled {
		notify(stderr, "the first column has no name, so it is left out as row labels")
	}
}

// interruptible lets ctx end a read that waits for a terminal or a pipe.
func interruptible(ctx context.Context, r io.Reader) (_ io.Reader, stop func()) {
	reader, writer := io.Pipe()
	go func() {
		_, err := io.Copy(writer, r)
		writer.CloseWithError(err)
	}()
	unregister := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	return reader, func() { unregister(); reader.Close() }
}

// flushingReader delivers the answers so far before it waits for more questions.
type flushingReader struct {
	in  io.Reader
	out *bufio.Writer
}

func (r flushingReader) Read(p []byte) (int, error) {
	_ = r.out.Flush() // The writer keeps its error for the next write.
	return r.in.Read(p)
}

// pointEvaluator evaluates a problem at one point after another.
type pointEvaluator struct {
	problem ampo.Problem
	batch   ampo.Batch
	values  []float64
}

func (e *evalCommand) newEvaluator(cmd *cobra.Command, o *objective, dim int) (*pointEvaluator, error) {
	if err := within("the dimension", dim, 1, maxDim); err != nil {
		return nil, err
	}
	function, err := o.builtin(dim, e.seed)
	if err != nil {
		return nil, err
	}
	if function != nil && function.Data == "generated" {
		notify(cmd.ErrOrStderr(), "the CEC data is "+cecDataExplanations[function.Data])
	}
	p, err := o.problemWith(function, dim)
	return &pointEvaluator{problem: p, batch: ampo.Batch{
		X: soa.NewMatrix(1, dim), F: make([]float64, 1),
		Constraints: soa.NewMatrix(1, p.BatchConstraints), Equalities: soa.NewMatrix(1, p.BatchEqualities),
	}}, err
}

// evaluate returns the objective's value, the inequalities' and the equalities'.
func (e *pointEvaluator) evaluate(ctx context.Context, x []float64) (_ []float64, err error) {
	p, b := &e.problem, &e.batch
	if len(x) != b.X.Cols {
		return nil, usagef("%d numbers, but the dimension is %d", len(x), b.X.Cols)
	}
	defer func() {
		if value := recover(); value != nil {
			failure, ok := value.(*formula.Error)
			if !ok {
				panic(value)
			}
			err = formulaFailed(failure)
		}
	}()
	copy(b.X.Row(0), x)
	if p.Func != nil {
		b.F[0] = p.Func(b.X.Row(0))
	} else if err := p.Batch(ctx, b); err != nil {
		return nil, explainFormula(err)
	}
	b.First++
	e.values = append(append(e.values[:0], b.F[0]), b.Constraints.Row(0)...)
	for _, g := range p.Constraints {
		e.values = append(e.values, g(x))
	}
	e.values = append(e.values, b.Equalities.Row(0)...)
	for _, h := range p.Equalities {
		e.values = append(e.values, h(x))
	}
	return e.values, nil
}
