package portfolio

import (
	"time"

	"github.com/ampo-go/ampo/ampo"
)

// DefaultMaxEvals is the budget of a search, as in the paper.
const DefaultMaxEvals = 500_000

// Options say how to solve. The zero value gives the best answer.
type Options struct {
	// Mode [ampo.Paper] runs the method as published, and implies NoExact.
	Mode ampo.Mode
	// NoExact returns what the search alone finds. The exact solver runs only
	// afterwards, for [Result.Bound].
	NoExact bool
	// Seed fixes the search.
	Seed uint64
	// MaxEvals is the budget of the search; the default is [DefaultMaxEvals]. The
	// effort for branch and bound and for refinement is in proportion to it.
	MaxEvals int
	// Workers is the most goroutines that evaluate at once; the default is
	// GOMAXPROCS. It does not change the result.
	Workers int
	// Observer, if set, is called often, and from one goroutine at a time.
	Observer func(Progress)
}

// Progress is the state of a run.
type Progress struct {
	// Evals counts the portfolios evaluated, and Sharpe is the best yearly ratio among those within the limits.
	Evals  int
	Sharpe float64
	// Searched is the share of the search's budget that is spent, from 0 to 1.
	Searched float64
}

// Method says what produced a result.
type Method string

// The methods.
const (
	ActiveSet      Method = "active-set"       // the exact solver for convex problems
	BranchAndBound Method = "branch-and-bound" // over the selection, with exact weights
	RefinedSearch  Method = "refined-search"   // the search, then swaps with exact weights
	Search         Method = "search"           // the search alone, in the mode asked for
)

// Result is the best portfolio found.
type Result struct {
	// Weights has a value for each asset, and their absolute values add up to 1.
	// It is nil if there is no portfolio to report.
	Weights []float64
	// Return, Volatility and Sharpe are yearly, without compounding.
	Return, Volatility, Sharpe float64

	Method Method
	// Optimal reports that no portfolio within the limits is better, rounding aside.
	Optimal bool
	// Bound is the optimum of the convex problem without MaxAssets and MinWeight,
	// which no Sharpe ratio within the limits exceeds. It is +Inf if that problem
	// is unbounded, or if the run was stopped before solving it.
	Bound float64
	// BoundAttainable reports that the portfolio at the bound meets every limit, so Bound is the optimum.
	BoundAttainable bool

	// Evals counts the portfolios evaluated, by the exact solver's steps too unless the method is [Search].
	Evals   int
	Elapsed time.Duration
}
