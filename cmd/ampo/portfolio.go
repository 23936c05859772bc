package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/portfolio"
	"github.com/ampo-go/ampo/portfolio/marketdata"
)

func newPortfolioCommand() *cobra.Command {
	var flags portfolioFlags
	cmd := &cobra.Command{
		Use:   "portfolio FILE...",
		Short: "Find the portfolio with the highest Sharpe ratio",
		Long: `Find the portfolio with the highest Sharpe ratio, from files of prices or returns.

A file may be delimited text, a workbook, a table from Kenneth French's library or an
OR-Library problem. Several files, such as one download for each asset, are joined on
their dates. The output starts with how they were understood; where a file can be read
two ways, the error names the flag that settles it.

The answer is exact where the problem is convex. With --max-assets or --min-weight it is
proved optimal if that is quick, and otherwise the best that the search finds.`,
		Example: `  ampo portfolio examples/portfolio/prices.csv --rf 3%
  ampo portfolio returns.csv --periods 52 --short --max-assets 10 --min-weight 2%
  ampo portfolio AAPL.csv MSFT.csv KO.csv --csv weights.csv --report report.html`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error { return runPortfolio(cmd, &flags, paths) },
	}
	flags.register(cmd)
	return cmd
}

func runPortfolio(cmd *cobra.Command, flags *portfolioFlags, paths []string) error {
	if err := flags.validate(paths); err != nil {
		return err
	}
	bar := newProgress(cmd.ErrOrStderr(), "reading")
	defer bar.Close()
	data, err := unlessStopped(cmd.Context(), func() (*marketdata.Data, error) { return marketdata.Read(paths, flags.input) })
	if err != nil {
		return err
	}
	report, err := solvePortfolio(cmd.Context(), flags, data, bar)
	bar.Close()
	if report == nil {
		// A misread file is a likely cause, so show how it was read.
		fmt.Fprintln(cmd.ErrOrStderr(), printableLines(data.Summary.String()))
		return flags.withHint(err, data)
	}
	return cmp.Or(flags.write(cmd, report), err)
}

// solvePortfolio returns a report whenever there is a portfolio, also beside an error.
func solvePortfolio(ctx context.Context, flags *portfolioFlags, data *marketdata.Data, bar *progress) (*portfolioReport, error) {
	if data.PeriodsPerYear == 0 {
		return nil, usagef("the input does not say how long a period is: give --periods 252 for daily data, " +
			"52 for weekly, 12 for monthly, or 1 for figures by the period")
	}
	if flags.shrink && data.Returns == nil {
		return nil, usagef("--shrink needs the returns of each period, but the file holds only their moments")
	}
	start := time.Now()
	bar.SetLabel("covariance")
	market, err := unlessStopped(ctx, func() (*portfolio.Market, error) {
		if data.Returns == nil {
			return portfolio.FromMoments(data.Assets, data.Mean, data.Covariance)
		}
		if flags.shrink {
			return portfolio.FromReturnsLedoitWolf(data.Assets, data.Returns)
		}
		return portfolio.FromReturns(data.Assets, data.Returns)
	})
	if errors.Is(err, ampo.ErrInvalid) {
		return nil, errors.New(err.Error()) // the fault is the file's, so it must not count as bad usage
	}
	if err != nil {
		return nil, err
	}
	problem, options := flags.problem(market, data.PeriodsPerYear), flags.options()
	var history sharpeHistory
	options.Observer = func(p portfolio.Progress) {
		history.record(p)
		if bar.Set(p.Searched); bar.WantsLabel() {
			bar.SetLabel(fmt.Sprintf("Sharpe %.6f", p.Sharpe))
		}
	}
	result, err := portfolio.Solve(ctx, problem, options)
	if result.Weights == nil {
		return nil, err
	}
	report := newPortfolioReport(problem, options, result, data.Summary)
	if flags.shrink {
		report.Shrinkage = new(market.Shrinkage())
	}
	report.Warning = noiseWarning(data, flags.shrink)
	report.Seconds, report.Interrupted, report.history = time.Since(start).Seconds(), err != nil, history
	return report, err
}

// unlessStopped abandons a step that cannot be cancelled and has no effects.
func unlessStopped[T any](ctx context.Context, step func() (*T, error)) (*T, error) {
	var value *T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = step()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// noiseWarning is empty if there are enough periods for the assets.
func noiseWarning(data *marketdata.Data, shrunk bool) string {
	const enoughPerAsset = 5
	periods, assets := len(data.Returns), len(data.Assets)
	if periods == 0 || assets == 1 || periods >= enoughPerAsset*assets {
		return ""
	}
	advice := "use more periods or fewer assets, or steady the covariance with --shrink"
	if shrunk {
		advice = "shrinkage steadies the covariance, but not the mean returns"
	}
	return fmt.Sprintf("%d periods are few for %d assets, so the optimum largely fits noise and overstates the Sharpe ratio to expect; %s", periods, assets, advice)
}

// withHint advises no limit on weights or holdings, since those seldom rule out every riskless mix.
func (f *portfolioFlags) withHint(err error, data *marketdata.Data) error {
	switch periods := len(data.Returns); {
	case errors.Is(err, portfolio.ErrUnbounded) && periods > 2 && periods <= len(data.Assets) && !f.shrink:
		return fmt.Errorf("%w; give --shrink, use more periods, or keep fewer than %d assets with --assets or --exclude", err, periods)
	case errors.Is(err, portfolio.ErrUnbounded):
		return fmt.Errorf("%w; leave assets out with --exclude, use more periods, or check --rf", err)
	case errors.Is(err, portfolio.ErrNoExcessReturn):
		return fmt.Errorf("%w; check --rf and --periods", err)
	}
	return err
}

// write produces every output that it can, whichever of them fail.
func (f *portfolioFlags) write(cmd *cobra.Command, report *portfolioReport) error {
	err := writeReportFiles(report, f.csv, f.report)
	if f.json && report.Warning != "" {
		notify(cmd.ErrOrStderr(), report.Warning)
	}
	return errors.Join(err, printReport(cmd, report, f.json, f.csv))
}
