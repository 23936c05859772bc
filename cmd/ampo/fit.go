package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/cmd/ampo/internal/fit"
	"github.com/ampo-go/ampo/internal/table"
	"github.com/ampo-go/ampo/internal/termtext"
)

func newFitCommand() *cobra.Command {
	var flags fitFlags
	cmd := &cobra.Command{
		Use:   "fit FILE --model FORMULA [--y COLUMN]",
		Short: "Fit a model to data, with no starting guess",
		Long: `Fit a model to a table by least squares. It needs no starting guess and no bounds.

Names in the model that match the file's columns are data, and all others are parameters.
Put a column's name in double quotes if it has spaces or signs. Columns without a name are
col1, col2 and so on. FILE is delimited text or a workbook, or - for stdin. Rows with a gap
in a column that is used are dropped.

The search ends by itself when it has stopped finding better fits.`,
		Example: `  ampo fit examples/fit/decay.csv --model 'a*exp(-b*t) + c' --y signal
  ampo fit assay.xlsx --model 'top/(1 + (ec50/"Dose (M)")^n)' --sigma error --bounds n=0.5:4
  ampo fit rates.csv --model 'logA - Ea/(R*T)' --y 'log(k)' --fix R=8.314 --report fit.html`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return runFit(cmd, &flags, args[0]) },
	}
	flags.register(cmd)
	return cmd
}

func runFit(cmd *cobra.Command, flags *fitFlags, path string) error {
	if err := flags.complete(cmd, path); err != nil {
		return err
	}
	data, err := unlessStopped(cmd.Context(), func() (*table.Table, error) {
		if path == "-" {
			return table.Read(cmd.InOrStdin(), "stdin", flags.input)
		}
		return table.ReadFile(path, flags.input)
	})
	if err != nil {
		return err
	}
	start := time.Now()
	flags.spec.Columns = fitColumnNames(data)
	problem, err := fit.NewProblem(flags.spec, data)
	var result *fit.Result
	if err == nil {
		result, err = problem.Run(cmd.Context(), flags.options)
	}
	if result == nil {
		// A misread file is a likely cause, so show how it was read.
		fmt.Fprintln(cmd.ErrOrStderr(), termtext.Line(data.String()))
		if errors.As(err, new(fit.SpecError)) {
			return usage(err)
		}
		return err
	}
	report := newFitReport(flags, data, problem, result)
	report.Seconds, report.Interrupted = time.Since(start).Seconds(), err != nil
	return cmp.Or(flags.write(cmd, report), err)
}

func fitColumnNames(data *table.Table) []string {
	names := slices.Clone(data.Names)
	for j, name := range names {
		names[j] = cmp.Or(name, fmt.Sprintf("col%d", j+1))
	}
	return names
}

// write produces every output that it can, whichever of them fail.
func (f *fitFlags) write(cmd *cobra.Command, report *fitReport) error {
	err := errors.Join(writeReportFiles(report, f.csv, f.report), printReport(cmd, report, f.json, f.csv))
	for _, warning := range report.Warnings {
		notify(cmd.ErrOrStderr(), "warning: "+termtext.Line(warning))
	}
	return err
}
