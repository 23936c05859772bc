package main

import (
	"cmp"
	"errors"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/cmd/ampo/internal/fit"
	"github.com/ampo-go/ampo/internal/pointtext"
	"github.com/ampo-go/ampo/internal/table"
)

type fitFlags struct {
	spec                  fit.Spec
	starts, bounds, fixed []string
	options               fit.Options
	input                 table.Options

	json        bool
	csv, report string
}

func (f *fitFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.spec.Model, "model", "", "the model: a `FORMULA` in columns and parameters, or @FILE")
	flags.StringVar(&f.spec.Y, "y", "", "the `COLUMN` to fit, or a formula in columns (default: the only column left)")
	flags.StringArrayVar(&f.starts, "start", nil, "also search from these `VALUES`: a=1,b=0.5")
	flags.StringArrayVar(&f.bounds, "bounds", nil, "keep parameters in these `RANGES`, which may be open: a=0:10,b=0:")
	flags.StringArrayVar(&f.fixed, "fix", nil, "hold parameters at these `VALUES`: c=0")

	flags.StringVar(&f.spec.Sigma, "sigma", "", "`COLUMN` or formula with each row's standard deviation")
	flags.StringVar(&f.spec.Weights, "weights", "", "`COLUMN` or formula with the weight of each row's squared residual")
	flags.BoolVar(&f.options.AbsoluteErrors, "absolute-sigma", false, "trust --sigma, and do not rescale the standard errors by the residuals")
	f.options.Loss = fit.Squares
	flags.Func("loss", "`NAME` of the loss: squares (default), or huber or cauchy for data with outliers", func(text string) (err error) {
		f.options.Loss, err = fit.ParseLoss(text)
		return err
	})
	flags.Func("loss-scale", "the `DEVIATION` of the rows that are no outliers (default: estimated)", setPositive(&f.options.LossScale))

	flags.BoolVar(&f.options.Local, "local", false, "only descend from --start, with no global search")
	flags.Func("effort", "search this `FACTOR` longer before giving up (default 1)", setPositive(&f.options.Effort))
	flags.Uint64Var(&f.options.Seed, "seed", 0, "the same `SEED` gives the same fit")

	flags.BoolVar(&f.json, "json", false, "print the result as one JSON object")
	flags.StringVar(&f.csv, "csv", "", "write the fitted values and residuals to `FILE`, or to stdout for -")
	flags.StringVar(&f.report, "report", "", "write a page that plots data, curve and residuals to the HTML `FILE`")

	flags.StringVar(&f.input.Sheet, "sheet", "", "`NAME` of a workbook's sheet, or its number from 1")
	flags.IntVar(&f.input.Table, "table", 0, "read table `N`, from 1, of a file that stacks several")
	flags.StringVar(&f.input.Decimal, "decimal", "", "decimal `MARK`: point or comma")
	flags.StringVar(&f.input.Header, "header", "", "`yes|no`: a row of names precedes the numbers")
	flags.StringVar(&f.input.Separator, "separator", "", "`NAME` of the separator: comma, semicolon, tab, pipe or space")
	flags.StringVar(&f.input.Encoding, "encoding", "", "`NAME` of a text file's encoding, such as windows-1250")
}

func setPositive(v *float64) func(string) error {
	return func(text string) (err error) {
		if *v, err = strconv.ParseFloat(text, 64); err != nil || !(*v > 0) || math.IsInf(*v, 0) {
			return errors.New("expected a number above 0")
		}
		return nil
	}
}

// complete checks the flags, and fills in the spec.
func (f *fitFlags) complete(cmd *cobra.Command, input string) error {
	switch {
	case !cmd.Flags().Changed("model"):
		return usagef("give a model, as in --model 'a*exp(-b*t) + c'; see 'ampo fit --help'")
	case f.spec.Sigma != "" && f.spec.Weights != "":
		return usagef("--sigma and --weights cannot be combined")
	case f.options.Local && cmd.Flags().Changed("effort"):
		return usagef("--local and --effort cannot be combined")
	case f.json && f.csv == "-":
		return usagef("--json and --csv - both want stdout")
	case f.report == "-":
		return usagef("--report needs a file's name")
	case f.csv != "" && filepath.Clean(f.csv) == filepath.Clean(f.report):
		return usagef("--csv and --report name the same file")
	}
	return cmp.Or(
		onlyWith(cmd, f.spec.Sigma != "", "--sigma", "absolute-sigma"),
		onlyWith(cmd, f.options.Loss != fit.Squares, "--loss huber or cauchy", "loss-scale"),
		usage(f.input.Validate()), readFormulaFile("--model", &f.spec.Model), f.readSettings(),
		checkPortfolioOutput("--csv", f.csv, []string{input}), checkPortfolioOutput("--report", f.report, []string{input}),
	)
}

func (f *fitFlags) readSettings() error {
	return cmp.Or(
		f.readByName("--start", "a=1.5", f.starts, func(s *fit.Setting, text string) (ok bool) {
			s.Start, ok = finiteNumber(text)
			return ok
		}),
		f.readByName("--bounds", "a=0:10, from low to high, or a=0:", f.bounds, func(s *fit.Setting, text string) bool {
			lowText, highText, found := strings.Cut(text, ":")
			low, lowErr := strconv.ParseFloat(cmp.Or(lowText, "-inf"), 64)
			high, highErr := strconv.ParseFloat(cmp.Or(highText, "inf"), 64)
			s.Lower, s.Upper = low, high
			return found && lowErr == nil && highErr == nil && high-low >= 0
		}),
		// A fixed value overrides the rest, so that it can be added to a command as it stands.
		f.readByName("--fix", "a=1.5", f.fixed, func(s *fit.Setting, text string) bool {
			v, ok := finiteNumber(text)
			s.Lower, s.Upper, s.Start = v, v, v
			return ok
		}),
	)
}

func finiteNumber(text string) (v float64, ok bool) {
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && math.Abs(v) <= math.MaxFloat64
}

var spacedSign = regexp.MustCompile(`\s*=\s*|\s+:\s+`)

// readByName applies each NAME=TEXT of a flag to that parameter's setting.
func (f *fitFlags) readByName(flag, example string, values []string, apply func(s *fit.Setting, text string) (ok bool)) error {
	var seen []string
	for _, item := range listItems([]string{spacedSign.ReplaceAllStringFunc(strings.Join(values, ","), strings.TrimSpace)}) {
		name, text, _ := strings.Cut(item, "=")
		if slices.Contains(seen, name) {
			return usagef("%s names %s twice", flag, pointtext.Quote(name))
		}
		seen = append(seen, name)
		i := slices.IndexFunc(f.spec.Settings, func(s fit.Setting) bool { return s.Name == name })
		if i < 0 {
			i, f.spec.Settings = len(f.spec.Settings), append(f.spec.Settings, fit.NewSetting(name))
		}
		if name == "" || !apply(&f.spec.Settings[i], text) {
			return usagef("%s: %s is not of the form %s", flag, pointtext.Quote(item), example)
		}
	}
	return nil
}
