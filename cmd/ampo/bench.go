package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/cmd/ampo/internal/experiment"
	"github.com/ampo-go/ampo/cmd/ampo/internal/studyreport"
)

// benchCommand runs one study, or several into one report.
type benchCommand struct {
	kinds []experiment.Kind
	// modes replaces the default of each study that compares modes.
	modes   []ampo.Mode
	flags   benchFlags
	rivals  rivalFlags
	outputs benchOutputs
}

func newBenchCommand() *cobra.Command {
	cmd := newStudyCommand(&cobra.Command{
		Use:   "bench",
		Short: "Repeat seeded runs on benchmark functions and compare the errors",
		Long: `bench repeats seeded runs on all cores and prints statistics of the errors. The
results do not depend on the number of workers. Ctrl-C keeps the finished runs.

The subcommands are the other studies of the AMPO paper, and one of origin bias.`,
		Example: `  ampo bench --suite paper --mode paper --cec-data DIR --report paper.html
  ampo bench --funcs F07,F16 --translate --mode paper,adaptive
  ampo bench --funcs F20 --mode paper --variant population=100 --variant decay=0.5,inertia=0.3
  ampo bench --suite cec2014 --runs 51 --translate --cec-data DIR --against results.csv`,
	}, &benchCommand{kinds: []experiment.Kind{experiment.Comparison}})

	for kind, short := range map[experiment.Kind]string{
		experiment.Time:        "Time a run on each function (the paper's Table 5)",
		experiment.Scalability: "Run at 50, 100 and 200 variables (the paper's Tables 6 to 8)",
		experiment.Sensitivity: "Change one parameter of paper mode at a time (the paper's Tables 9 to 14)",
		experiment.Behaviour:   "Measure the steps, sizes and contributions of the groups (the paper's Table 15)",
		experiment.Origin:      "Run each function as published and translated away from the origin",
	} {
		study := &cobra.Command{Use: string(kind), Short: short}
		if kind == experiment.Behaviour {
			study.Aliases = []string{"behavior"}
		}
		cmd.AddCommand(newStudyCommand(study, &benchCommand{kinds: []experiment.Kind{kind}}))
	}
	cmd.AddCommand(newStudyCommand(&cobra.Command{Use: "all", Short: "Run every study into one report"}, &benchCommand{
		kinds: []experiment.Kind{experiment.Comparison, experiment.Origin, experiment.Behaviour, experiment.Scalability, experiment.Sensitivity},
		modes: []ampo.Mode{ampo.Paper, ampo.Adaptive},
	}))
	return cmd
}

func newStudyCommand(cmd *cobra.Command, b *benchCommand) *cobra.Command {
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return b.run(cmd) }
	cmd.Flags().SortFlags = false
	b.flags.register(cmd)
	if len(b.kinds) == 1 {
		b.flags.registerStudy(cmd, b.kinds[0])
		if b.kinds[0] == experiment.Comparison {
			b.rivals.register(cmd)
		}
	}
	b.outputs.register(cmd)
	return cmd
}

func (b *benchCommand) run(cmd *cobra.Command) error {
	planned, err := b.plan(cmd)
	if err != nil {
		return err
	}
	report := studyreport.Report{Detailed: b.rivals.detailed, Backend: backendName()}
	if report.Rivals, err = b.rivals.read(cmd, planned[0]); err != nil {
		return err
	}
	if err := b.outputs.check(b.rivals.paths); err != nil {
		return err
	}
	var failure error
	for _, e := range planned {
		// After a failure, the studies that remain are reported as not run.
		if failure != nil {
			e.Skip()
		} else if failure = runExperiment(cmd, e); e.Results == nil {
			return failure
		}
	}
	report.Experiments = planned
	if err := b.outputs.write(cmd.OutOrStdout(), cmd.ErrOrStderr(), report); err != nil {
		if failure != nil {
			// An interruption alone would be reported, and hide the lost output.
			return fmt.Errorf("%s; %w", failure.Error(), err)
		}
		return err
	}
	return failure
}

func (b *benchCommand) plan(cmd *cobra.Command) ([]*experiment.Experiment, error) {
	settings, err := b.flags.settings(cmd)
	if err != nil {
		return nil, err
	}
	settings.Curves, settings.OwnFuncsOnly = b.outputs.page != "", len(b.kinds) > 1
	var planned []*experiment.Experiment
	for _, kind := range b.kinds {
		own := settings
		if b.modes != nil && kind == experiment.Comparison {
			own.Variants = experiment.ModeVariants(b.modes...)
		}
		e, err := experiment.New(kind, own)
		if err != nil {
			return nil, usage(err)
		}
		if len(e.Plan.Problems) > 0 {
			planned = append(planned, e)
		}
	}
	return planned, nil
}

func runExperiment(cmd *cobra.Command, e *experiment.Experiment) error {
	bar := newProgress(cmd.ErrOrStderr(), string(e.Kind))
	defer bar.Close()
	return e.Run(cmd.Context(), func(finished, total int) {
		bar.Set(float64(finished) / float64(total))
		if bar.WantsLabel() {
			bar.SetLabel(fmt.Sprintf("%s: %d of %d runs", e.Kind, finished, total))
		}
	})
}
