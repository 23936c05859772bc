package main

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/cmd/ampo/internal/experiment"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/internal/rivals"
	"github.com/ampo-go/ampo/study"
)

// benchFlags say what to run.
type benchFlags struct {
	suite                   string
	funcs, modes, variants  []string
	dim, runs, workers      int
	dims                    []int
	seed, instance          uint64
	evals                   positiveCount
	targetError, resolution float64
	translate               bool
	cecData                 cecDataFlag
}

// register adds the flags of every study.
func (f *benchFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.suite, "suite", "", "run the functions of this `SUITE`: paper or cec2014 (default: those that the paper uses)")
	flags.StringArrayVar(&f.funcs, "funcs", nil, "run this `LIST` of functions instead, such as F06,cec7,rastrigin")
	flags.IntVar(&f.runs, "runs", published.Runs, "`N` runs on each function")
	flags.Uint64Var(&f.seed, "seed", 1, "`SEED` of the first run; the others count up from it")
	flags.Var(&f.evals, "evals", "`N` evaluations in a run (default 10,000 for each variable)")
	flags.IntVar(&f.workers, "workers", runtime.GOMAXPROCS(0), "`N` runs at once; does not change the results")
	f.cecData.register(cmd)
	flags.Uint64Var(&f.instance, "instance", 0, "use generated CEC instance `N`, even if $AMPO_CEC_DATA is set")
}

// registerStudy adds the flags that suit one study.
func (f *benchFlags) registerStudy(cmd *cobra.Command, kind experiment.Kind) {
	flags := cmd.Flags()
	dims, modes, resolution := experiment.Defaults(kind)
	if kind == experiment.Scalability {
		flags.IntSliceVar(&f.dims, "dim", dims, "`LIST` of the numbers of variables")
	} else {
		flags.IntVar(&f.dim, "dim", dims[0], "`N` variables; F01 to F05 always have 2")
	}
	if kind != experiment.Origin {
		flags.BoolVar(&f.translate, "translate", false, "move each function and its box away from the origin")
	}
	if kind != experiment.Sensitivity {
		flags.StringArrayVar(&f.modes, "mode", nil, "`LIST` of the modes to run side by side: adaptive, paper (default "+modes+")")
		flags.StringArrayVar(&f.variants, "variant", nil,
			"add paper mode with these `CHANGES`, such as population=30,decay=0.5; may be repeated. Parameters: "+experiment.ParameterNames)
	}
	flags.Float64Var(&f.targetError, "target-error", 0, "end a run once its error is at most `E`")
	flags.Float64Var(&f.resolution, "resolution", resolution, "in tests and ranks, errors under `E` count as 0")
}

func (f *benchFlags) settings(cmd *cobra.Command) (s experiment.Settings, err error) {
	given := cmd.Flags().Changed
	s = experiment.Settings{
		Suite: f.suite, Runs: f.runs, Workers: f.workers, Seed: f.seed, Evals: int(f.evals),
		Translate: f.translate, Instance: f.instance,
	}
	if given("funcs") {
		if s.Funcs = listItems(f.funcs); len(s.Funcs) == 0 {
			return s, usagef("--funcs is empty")
		}
	}
	if given("dim") {
		if s.Dims = f.dims; s.Dims == nil {
			s.Dims = []int{f.dim}
		}
		if err := cmp.Or(within("--dim", slices.Min(s.Dims), 1, maxDim), within("--dim", slices.Max(s.Dims), 1, maxDim)); err != nil {
			return s, err
		}
	}
	if given("target-error") {
		s.TargetError = &f.targetError
	}
	if given("resolution") {
		s.Resolution = &f.resolution
	}
	if s.Variants, err = f.parseVariants(given("mode")); err != nil {
		return s, err
	}
	if err := within("--workers", f.workers, 1, maxWorkers); err != nil {
		return s, err
	}
	switch {
	case !given("instance"):
		s.CEC, err = f.cecData.open()
	case given("cec-data"):
		err = usagef("--instance and --cec-data cannot be combined")
	}
	return s, err
}

// parseVariants returns nil if the study is to choose.
func (f *benchFlags) parseVariants(modeGiven bool) ([]study.Variant, error) {
	var modes []ampo.Mode
	for _, name := range listItems(f.modes) {
		mode, err := ampo.ParseMode(name)
		if err != nil {
			return nil, usage(err)
		}
		modes = append(modes, mode)
	}
	switch {
	case len(modes) > 0:
	case modeGiven:
		return nil, usagef("--mode is empty")
	case len(f.variants) > 0:
		modes = []ampo.Mode{ampo.Paper}
	default:
		return nil, nil
	}
	variants := experiment.ModeVariants(modes...)
	for _, text := range f.variants {
		v, err := experiment.ParseVariant(text)
		if err != nil {
			return nil, usagef("--variant: %w", err)
		}
		variants = append(variants, v)
	}
	return variants, nil
}

// rivalFlags name other algorithms' results.
type rivalFlags struct {
	paths, detailed []string
	runs            positiveCount
}

// competitionRuns is the number of runs that the CEC competitions ask for.
const competitionRuns = 51

func (f *rivalFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.runs = competitionRuns
	flags.StringArrayVar(&f.paths, "against", nil, "compare with other algorithms' results in this CSV or .xlsx `FILE`; may be repeated")
	flags.Var(&f.runs, "against-runs", "`N` runs behind each of their figures, if the file has no runs column")
	flags.StringArrayVar(&f.detailed, "rival", nil, "show the algorithm of that `NAME` function by function; may be repeated")
}

func (f *rivalFlags) read(cmd *cobra.Command, e *experiment.Experiment) ([]*rivals.Set, error) {
	if err := onlyWith(cmd, len(f.paths) > 0, "--against", "against-runs", "rival"); err != nil {
		return nil, err
	}
	var sets []*rivals.Set
	for _, path := range f.paths {
		set, err := rivals.ReadFile(path, int(f.runs))
		if err != nil {
			return nil, usagef("--against: %w", err)
		}
		if e.Settings.Translate {
			set = set.Translated()
		}
		if err := e.CheckRivals(set, cmd.Flags().Changed("instance")); err != nil {
			return nil, usagef("--against: %w", err)
		}
		sets = append(sets, set)
	}
	var names []string
	for _, set := range sets {
		names = append(names, set.Names...)
	}
	for _, name := range f.detailed {
		if !slices.Contains(names, name) {
			return nil, usagef("--rival: no file of --against has an algorithm named %q; there are %q", name, names)
		}
	}
	return sets, nil
}
