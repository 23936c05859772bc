package main

import (
	"errors"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/cmd/ampo/internal/perfreport"
	"github.com/ampo-go/ampo/perf"
)

type perfCommand struct {
	config          perf.Config
	modes           []string
	evals           positiveCount
	json, benchstat bool
}

func newPerfCommand() *cobra.Command {
	p := &perfCommand{}
	cmd := &cobra.Command{
		Use:   "perf",
		Short: "Measure evaluations a second on this machine",
		Long: `Measure function evaluations a second (FE/s) in whole solves, for every combination of
the lists below. After a round of warm-up the cases take turns. The table gives the median
of the repeats, and their interquartile range as the spread.`,
		Example: `  ampo perf
  ampo perf --funcs rastrigin,cec9 --dim 30,100 --backend avx2 --workers 1,2
  ampo perf --pin 1 --json > a.json
  ampo perf compare a.json b.json --report compare.html`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return p.run(cmd) },
	}
	flags, c := cmd.Flags(), &p.config
	flags.StringSliceVar(&c.Functions, "funcs", nil, "`NAMES` from 'ampo funcs' (default F06,F16)")
	flags.IntSliceVar(&c.Dims, "dim", nil, "`DIMENSIONS` (default 10,30); F01 to F05 keep their 2")
	flags.StringSliceVar(&p.modes, "mode", nil, "`MODES` (default paper,adaptive)")
	flags.StringSliceVar(&c.Backends, "backend", nil, "`NAMES` among go, avx2 and avx512 (default $AMPO_BACKEND, else all that run here)")
	flags.IntSliceVar(&c.Workers, "workers", nil, "worker `COUNTS` (default 1)")
	flags.Var(&p.evals, "evals", "the budget of a solve (default 10,000 a variable, up to 300,000)")
	flags.IntVar(&c.Repeats, "repeats", 7, "samples of each case")
	flags.DurationVar(&c.SampleTime, "sample-time", 50*time.Millisecond, "the least time for a sample")
	flags.IntSliceVar(&c.Pin, "pin", nil, "run on these `CPUS` only, counted from 0 (Linux)")
	flags.BoolVar(&p.json, "json", false, "print one JSON object, which 'ampo perf compare' reads")
	flags.BoolVar(&p.benchstat, "benchstat", false, "print each sample in Go's benchmark format")
	cmd.MarkFlagsMutuallyExclusive("json", "benchstat")
	cmd.AddCommand(newPerfCompareCommand())
	return cmd
}

func (p *perfCommand) run(cmd *cobra.Command) error {
	c := p.config
	if c.Repeats < 1 || c.SampleTime <= 0 {
		return usagef("--repeats and --sample-time must be positive")
	}
	for _, dim := range c.Dims {
		if err := within("--dim", dim, 1, maxDim); err != nil {
			return err
		}
	}
	for _, name := range listItems(p.modes) {
		mode, err := ampo.ParseMode(name)
		if err != nil {
			return usage(err)
		}
		c.Modes = append(c.Modes, mode)
	}
	bar := newProgress(cmd.ErrOrStderr(), "measuring")
	c.Evals, c.Progress = int(p.evals), func(done, total int) { bar.Set(float64(done) / float64(total)) }
	report, err := perf.Run(cmd.Context(), c)
	bar.Close()
	if len(report.Results) == 0 {
		return err
	}
	return errors.Join(err, p.write(cmd.OutOrStdout(), report))
}

func (p *perfCommand) write(w io.Writer, report perf.Report) error {
	switch {
	case p.json:
		return writeJSON(w, report)
	case p.benchstat:
		return perfreport.WriteBenchstat(w, report)
	}
	return perfreport.WriteText(w, report)
}
