package main

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/portfolio"
	"github.com/ampo-go/ampo/portfolio/marketdata"
)

type portfolioFlags struct {
	input marketdata.Options

	riskFree             float64
	short, shrink        bool
	maxAssets            positiveCount
	minWeight, maxWeight float64

	mode    ampo.Mode
	noExact bool
	seed    uint64
	evals   positiveCount
	workers int

	json        bool
	csv, report string
}

func (f *portfolioFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Func("rf", "yearly risk-free `RATE`, as 4.2% or 0.042 (default 0)", func(text string) (err error) {
		f.riskFree, err = marketdata.ParseRate(text)
		return err
	})
	flags.Func("periods", "`N` periods in a year, such as 252, 52 or 12 (default: from the dates)", func(text string) (err error) {
		if f.input.Periods, err = strconv.ParseFloat(text, 64); err != nil || !(f.input.Periods > 0) {
			return errors.New("expected a number above 0")
		}
		return nil
	})
	flags.BoolVar(&f.short, "short", false, "allow short sales; the absolute weights add up to 100%")
	flags.BoolVar(&f.shrink, "shrink", false, "shrink the covariance as Ledoit and Wolf do; for few periods and many assets")
	flags.Var(&f.maxAssets, "max-assets", "hold at most `K` assets")
	flags.Func("min-weight", "hold at least this `SHARE` of an asset, or none: 2% or 0.02", func(text string) (err error) {
		f.minWeight, err = parseWeight(text)
		return err
	})
	flags.Func("max-weight", "hold at most this `SHARE` of an asset: 25% or 0.25", func(text string) (err error) {
		if f.maxWeight, err = parseWeight(text); err == nil && f.maxWeight == 0 {
			return errors.New("no portfolio has all its weights at 0")
		}
		return err
	})

	flags.Func("mode", "search `METHOD`: adaptive (default), or paper for the published one with no exact step", func(text string) (err error) {
		f.mode, err = ampo.ParseMode(text)
		return err
	})
	flags.BoolVar(&f.noExact, "no-exact", false, "use the search alone, and print its gap to the optimum")
	f.evals = portfolio.DefaultMaxEvals
	flags.Var(&f.evals, "evals", "`N` evaluations for the search; the effort to refine or prove grows with it")
	flags.Uint64Var(&f.seed, "seed", 0, "the same `SEED` gives the same run")
	flags.IntVar(&f.workers, "workers", runtime.GOMAXPROCS(0), "search on up to `N` cores; does not change the result")

	flags.BoolVar(&f.json, "json", false, "print the result as one JSON object")
	flags.StringVar(&f.csv, "csv", "", "write every asset's weight to `FILE`, or to stdout for -")
	flags.StringVar(&f.report, "report", "", "write a page with the weights and the convergence to the HTML `FILE`")

	in := &f.input
	flags.StringSliceVar(&in.Assets, "assets", nil, "read only the columns with these `NAMES`")
	flags.StringSliceVar(&in.Exclude, "exclude", nil, "leave out the columns with these `NAMES`")
	flags.StringVar(&in.TickerColumn, "ticker-column", "", "`NAME` or number of the column that names each row's asset")
	flags.StringVar(&in.Sheet, "sheet", "", "`NAME` of a workbook's sheet, or its number from 1")
	flags.IntVar(&in.Table, "table", 0, "read table `N`, from 1, of a file that stacks several")
	flags.StringVar((*string)(&in.Kind), "kind", "", "`KIND` of the numbers: prices, returns, gross or log")
	flags.StringVar((*string)(&in.Unit), "unit", "", "`UNIT` of returns: fraction or percent")
	flags.StringVar((*string)(&in.Decimal), "decimal", "", "decimal `MARK`: point or comma")
	flags.StringVar((*string)(&in.DateOrder), "date-order", "", "`ORDER` of a date's parts: dmy, mdy or ymd")
	flags.StringVar((*string)(&in.RowOrder), "row-order", "", "`ORDER` of rows without dates: oldest-first or newest-first")
	flags.StringVar((*string)(&in.Header), "header", "", "`yes|no`: a row of names precedes the numbers")
	flags.StringVar((*string)(&in.Index), "index", "", "`yes|no`: the first column labels the rows")
	flags.StringVar(&in.Separator, "separator", "", "`NAME` of the separator: comma, semicolon, tab, pipe or space")
	flags.StringVar(&in.Encoding, "encoding", "", "`NAME` of a text file's encoding, such as windows-1250")
}

// parseWeight reads a share of the portfolio, written as 5% or 0.05.
func parseWeight(text string) (float64, error) {
	digits, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	digits = strings.Replace(strings.TrimSpace(digits), ",", ".", 1)
	if percent {
		digits += "e-2" // so that 7% has the bits of 0.07
	}
	weight, err := strconv.ParseFloat(digits, 64)
	if err != nil || !(weight >= 0 && weight <= 1) {
		return 0, errors.New("expected a share from 0% to 100%, or a fraction from 0 to 1")
	}
	return weight, nil
}

func (f *portfolioFlags) validate(inputs []string) error {
	if f.json && f.csv == "-" {
		return usagef("--json and --csv - both want stdout")
	}
	if f.report == "-" {
		return usagef("--report needs a file's name")
	}
	if f.csv != "" && filepath.Clean(f.csv) == filepath.Clean(f.report) {
		return usagef("--csv and --report name the same file")
	}
	return cmp.Or(usage(f.input.Validate()), notNegative("--workers", f.workers),
		checkPortfolioOutput("--csv", f.csv, inputs), checkPortfolioOutput("--report", f.report, inputs))
}

// checkPortfolioOutput refuses, before any work, a file that is an input or has no folder.
func checkPortfolioOutput(flag, path string, inputs []string) error {
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return usagef("%s: %w", flag, err)
	}
	if output, err := os.Stat(path); err == nil && output.Mode().IsRegular() {
		for _, name := range inputs {
			if input, err := os.Stat(name); err == nil && os.SameFile(input, output) {
				return usagef("%s would overwrite the input file %s", flag, name)
			}
		}
	}
	return nil
}

func (f *portfolioFlags) problem(market *portfolio.Market, periodsPerYear float64) portfolio.Problem {
	return portfolio.Problem{
		Market: market, PeriodsPerYear: periodsPerYear, RiskFree: f.riskFree, Short: f.short,
		MaxAssets: int(f.maxAssets), MinWeight: f.minWeight, MaxWeight: f.maxWeight,
	}
}

func (f *portfolioFlags) options() portfolio.Options {
	return portfolio.Options{Mode: f.mode, NoExact: f.noExact, Seed: f.seed, MaxEvals: int(f.evals), Workers: f.workers}
}
