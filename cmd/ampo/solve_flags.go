package main

import (
	"cmp"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
)

// variableFlags describe the box.
type variableFlags struct {
	dim                    int
	bounds, integers, logs []string
	equalityTolerance      float64
}

func (v *variableFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.IntVar(&v.dim, "dim", 0, "`N` variables (default: as many as the ranges or the objective suggest)")
	flags.StringArrayVar(&v.bounds, "bounds", nil, "`LOW:HIGH` for all variables, or a list with a range for each")
	flags.StringArrayVar(&v.integers, "integer", nil, "`LIST` of the variables that take whole numbers, counted from 1: 1,3-5 or all")
	flags.StringArrayVar(&v.logs, "log", nil, "`LIST` of the variables to search on a logarithmic scale, as for --integer")
	flags.Float64Var(&v.equalityTolerance, "equality-tolerance", 1e-4, "an equality holds within this `DISTANCE`")
}

// dimension returns 0 where a built-in function is to choose.
func (v *variableFlags) dimension(cmd *cobra.Command, objective *objectiveFlags) (int, error) {
	if cmd.Flags().Changed("dim") {
		return v.dim, within("--dim", v.dim, 1, maxDim)
	}
	if objective.function != "" && len(listItems(v.bounds)) <= 1 {
		return 0, nil
	}
	lower, _, err := parseBounds(v.bounds, 0)
	if err != nil {
		return 0, usagef("--bounds: %w", err)
	}
	dim := len(lower)
	if dim == 1 {
		dim = objective.leastDim()
	}
	return dim, within("the dimension", dim, 1, maxDim)
}

// apply keeps the bounds that p has, unless the flags give others.
func (v *variableFlags) apply(p *ampo.Problem, dim int) (err error) {
	dim = cmp.Or(len(p.Lower), dim)
	if len(v.bounds) > 0 || len(p.Lower) == 0 {
		if p.Lower, p.Upper, err = parseBounds(v.bounds, dim); err != nil {
			return usagef("--bounds: %w", err)
		}
	}
	if p.Integer, err = parseVariables(v.integers, dim); err != nil {
		return usagef("--integer: %w", err)
	}
	for i, integer := range p.Integer {
		if integer && math.Ceil(p.Lower[i]) > p.Upper[i] {
			return usagef("--integer: the range of x%d, %v:%v, holds no integer", i+1, p.Lower[i], p.Upper[i])
		}
	}
	if p.Log, err = parseVariables(v.logs, dim); err != nil {
		return usagef("--log: %w", err)
	}
	for i, log := range p.Log {
		if log && p.Lower[i] <= 0 && p.Upper[i] >= 0 {
			return usagef("--log: the range of x%d, %v:%v, holds 0, which has no logarithm; give bounds of one sign, such as 1e-9:1", i+1, p.Lower[i], p.Upper[i])
		}
	}
	if !(v.equalityTolerance > 0) {
		return usagef("--equality-tolerance must be above 0")
	}
	p.EqualityTolerance = v.equalityTolerance
	return nil
}

// searchFlags say how to search and when to stop.
type searchFlags struct {
	mode, migrating, onFailure string
	maximize, extend           bool
	seed                       uint64
	evals, stall, minBatch     positiveCount
	timeLimit, checkpointEvery time.Duration
	target                     float64
	workers, inFlight          int
	starts                     []string
	checkpoint                 string
	params                     ampo.Params
}

func (s *searchFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&s.maximize, "maximize", false, "look for the largest value")
	flags.StringArrayVar(&s.starts, "start", nil, "`POINT` to evaluate first, such as 1,0.5; may be repeated")
	flags.StringVar(&s.mode, "mode", ampo.Adaptive.String(), "search `METHOD`: adaptive or paper")
	flags.Uint64Var(&s.seed, "seed", 0, "the same `SEED` gives the same run")
	flags.Var(&s.evals, "evals", "stop after `N` evaluations (default 10,000 for each variable, or no limit with --time)")
	flags.DurationVar(&s.timeLimit, "time", 0, "stop after this long, such as 30s or 2h")
	flags.Float64Var(&s.target, "target", 0, "stop at a feasible `VALUE` at least this good")
	flags.Var(&s.stall, "stall", "stop after `N` evaluations without a better point")
	flags.StringVar(&s.onFailure, "on-failure", "stop", "`ACTION` after a crash, a timeout or an unreadable reply: stop, or skip the point as NaN")
	flags.IntVar(&s.workers, "workers", 0, "evaluate up to `N` points at once; does not change the result (default 1, or as --in-flight)")
	flags.IntVar(&s.inFlight, "in-flight", 0, "keep about `N` slow evaluations under way, so that none waits for another; changes the result")
	flags.Var(&s.minBatch, "min-batch", "at least `N` points in a batch, to keep many workers busy; changes the result")
	flags.StringVar(&s.checkpoint, "checkpoint", "", "save the run to `FILE`, and resume from it if it exists")
	flags.DurationVar(&s.checkpointEvery, "checkpoint-every", time.Minute, "time between saves")
	flags.BoolVar(&s.extend, "extend", false, "go on from the checkpoint, finished or not, with a larger --evals")

	s.params = *ampo.DefaultParams()
	p := &s.params
	flags.IntVar(&p.Population, "population", p.Population, "paper mode: `N` individuals")
	flags.Float64Var(&p.PartitionRate, "partition-rate", p.PartitionRate, "paper mode: `SHARE` of them in the main population")
	flags.Float64Var(&p.LeaderToLocal, "leader-to-local", p.LeaderToLocal, "paper mode: `PROBABILITY` that the leader makes its partner local")
	flags.Float64Var(&p.LocalToLocal, "local-to-local", p.LocalToLocal, "paper mode: `PROBABILITY` that a local individual does so")
	flags.Float64Var(&p.Decay, "decay", p.Decay, "paper mode: `FACTOR` by which local steps shrink in each iteration")
	flags.Float64Var(&p.Inertia, "inertia", p.Inertia, "paper mode: `SHARE` of its last step that a global individual keeps")
	flags.BoolVar(&p.PerCoordinate, "per-coordinate", false, "paper mode: draw the local step for each coordinate")
	flags.StringVar(&s.migrating, "migrating", "published", "paper mode: the migrating `GROUP`: published, or adaptive mode's de or cmaes")
}

// sign converts between the user's values and those that are minimized.
func (s *searchFlags) sign() float64 {
	if s.maximize {
		return -1
	}
	return 1
}

func (s *searchFlags) options(cmd *cobra.Command) (options ampo.Options, err error) {
	options = ampo.Options{
		Seed: s.seed, MaxEvals: int(s.evals), TimeLimit: s.timeLimit, StallEvals: int(s.stall),
		Workers: s.workers, InFlight: s.inFlight, MinBatch: int(s.minBatch), Checkpoint: s.checkpoint, Extend: s.extend,
		SkipFailures: strings.EqualFold(s.onFailure, "skip"),
	}
	if !options.SkipFailures && !strings.EqualFold(s.onFailure, "stop") {
		return options, usagef("--on-failure is %q, but must be stop or skip", s.onFailure)
	}
	if cmd.Flags().Changed("in-flight") {
		if err := within("--in-flight", s.inFlight, 1, maxWorkers); err != nil {
			return options, err
		}
	}
	if !cmd.Flags().Changed("workers") {
		options.Workers = max(s.inFlight, 1)
	}
	if options.Mode, err = ampo.ParseMode(s.mode); err != nil {
		return options, usage(err)
	}
	if options.Mode == ampo.Paper {
		options.Params = &s.params
		if s.params.Migrating, err = migratingGroupNamed(s.migrating); err != nil {
			return options, err
		}
	}
	if options.Start, err = parsePoints(s.starts); err != nil {
		return options, usagef("--start: %w", err)
	}
	if cmd.Flags().Changed("target") {
		if math.IsNaN(s.target) {
			return options, usagef("--target is not a number")
		}
		options.Target = new(s.sign() * s.target)
	}
	if s.checkpoint != "" {
		options.CheckpointEvery = s.checkpointEvery
	}
	return options, cmp.Or(
		notNegative("--time", s.timeLimit),
		notNegative("--checkpoint-every", s.checkpointEvery),
		onlyWith(cmd, s.checkpoint != "", "--checkpoint", "checkpoint-every", "extend"),
		onlyWith(cmd, options.Mode == ampo.Adaptive, "--mode adaptive; in paper mode, use --min-batch", "in-flight"),
		onlyWith(cmd, options.Mode == ampo.Adaptive, "--mode adaptive; in paper mode, give the best points to --start", "known"),
		onlyWith(cmd, options.Mode == ampo.Paper, "--mode paper",
			"population", "partition-rate", "leader-to-local", "local-to-local", "decay", "inertia", "per-coordinate", "migrating"),
	)
}

// checkStarts names a fault as the command line counts, from 1. The library counts from 0.
func checkStarts(starts [][]float64, p ampo.Problem) error {
	for k, x := range starts {
		if len(x) != len(p.Lower) {
			return usagef("--start number %d has length %d, but the dimension is %d", k+1, len(x), len(p.Lower))
		}
		for i, v := range x {
			if !(p.Lower[i] <= v && v <= p.Upper[i]) {
				return usagef("--start number %d: x%d is %v, outside its range %v:%v", k+1, i+1, v, p.Lower[i], p.Upper[i])
			}
		}
	}
	return nil
}

func migratingGroupNamed(name string) (ampo.MigratingGroup, error) {
	switch strings.ToLower(name) {
	case "published":
		return nil, nil
	case "de":
		return ampo.NewDE(), nil
	case "cmaes":
		return ampo.NewCMAES(), nil
	}
	return nil, usagef("unknown migrating group %q: use published, de or cmaes", name)
}
