package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/cmd/ampo/internal/safecsv"
	"github.com/ampo-go/ampo/internal/termtext"
	"github.com/ampo-go/ampo/portfolio"
	"github.com/ampo-go/ampo/portfolio/marketdata"
)

const portfolioReportVersion = 1

// portfolioReport is the result of portfolio. Its JSON form is frozen: fields may be added, never changed.
type portfolioReport struct {
	Version    int           `json:"version"`
	Sharpe     jsonFloat     `json:"sharpe"`
	Return     float64       `json:"return"`
	Volatility jsonFloat     `json:"volatility"`
	Weights    []assetWeight `json:"weights"`

	Method  portfolio.Method `json:"method"`
	Optimal bool             `json:"optimal"`
	// Bound and Gap are absent where there is no bound.
	Bound           *float64   `json:"bound,omitempty"`
	BoundAttainable bool       `json:"bound_attainable"`
	Gap             *jsonFloat `json:"gap,omitempty"`
	Interrupted     bool       `json:"interrupted"`
	Evals           int        `json:"evals"`
	Seconds         float64    `json:"seconds"`
	Warning         string     `json:"warning,omitempty"`

	RiskFree       float64 `json:"risk_free"`
	PeriodsPerYear float64 `json:"periods_per_year"`
	Short          bool    `json:"short"`
	MaxAssets      int     `json:"max_assets,omitempty"`
	MinWeight      float64 `json:"min_weight,omitempty"`
	MaxWeight      float64 `json:"max_weight,omitempty"`
	// Shrinkage is absent without --shrink.
	Shrinkage *float64 `json:"shrinkage,omitempty"`
	Mode      string   `json:"mode"`
	Seed      uint64   `json:"seed"`
	Backend   string   `json:"backend"`

	Input marketdata.Summary `json:"input"`

	history sharpeHistory
}

type assetWeight struct {
	Asset  string  `json:"asset"`
	Weight float64 `json:"weight"`
}

func newPortfolioReport(p portfolio.Problem, o portfolio.Options, result portfolio.Result, input marketdata.Summary) *portfolioReport {
	r := &portfolioReport{
		Version: portfolioReportVersion, Sharpe: jsonFloat(result.Sharpe), Return: result.Return, Volatility: jsonFloat(result.Volatility),
		Method: result.Method, Optimal: result.Optimal, BoundAttainable: result.BoundAttainable, Evals: result.Evals,
		RiskFree: p.RiskFree, PeriodsPerYear: p.PeriodsPerYear, Short: p.Short,
		MaxAssets: p.MaxAssets, MinWeight: p.MinWeight, MaxWeight: p.MaxWeight,
		Mode: o.Mode.String(), Seed: o.Seed, Backend: backendName(), Input: input,
	}
	for i, name := range p.Market.Assets() {
		r.Weights = append(r.Weights, assetWeight{name, result.Weights[i]})
	}
	if result.Bound < math.Inf(1) {
		r.Bound, r.Gap = &result.Bound, new(jsonFloat(1-result.Sharpe/result.Bound))
	}
	return r
}

// holdings lists the assets that are held, from the longest to the shortest.
func (r *portfolioReport) holdings() []assetWeight {
	held := slices.DeleteFunc(slices.Clone(r.Weights), func(w assetWeight) bool { return w.Weight == 0 })
	slices.SortStableFunc(held, func(a, b assetWeight) int { return cmp.Compare(b.Weight, a.Weight) })
	return held
}

func (r *portfolioReport) problemFacts() []htmlreport.Fact {
	rules := []string{"long only"}
	if r.Short {
		rules[0] = "long and short, with gross exposure 100% (not the tangency portfolio's net 100%)"
	}
	if r.MaxAssets > 0 {
		rules = append(rules, fmt.Sprintf("assets held ≤ %d", r.MaxAssets))
	}
	if r.MinWeight > 0 {
		rules = append(rules, fmt.Sprintf("each holding ≥ %.6g%%", 100*r.MinWeight))
	}
	if r.MaxWeight > 0 {
		rules = append(rules, fmt.Sprintf("each holding ≤ %.6g%%", 100*r.MaxWeight))
	}
	facts := []htmlreport.Fact{
		{Name: "risk-free", Value: fmt.Sprintf("%.6g%% a year", 100*r.RiskFree)},
		{Name: "rules", Value: strings.Join(rules, ", ")},
	}
	if r.Shrinkage != nil {
		facts = append(facts, htmlreport.Fact{Name: "covariance", Value: fmt.Sprintf("shrunk by %.1f%% (Ledoit–Wolf)", 100**r.Shrinkage)})
	}
	return facts
}

func (r *portfolioReport) resultFacts() []htmlreport.Fact {
	var facts []htmlreport.Fact
	add := func(name, value string) { facts = append(facts, htmlreport.Fact{Name: name, Value: value}) }
	add("Sharpe", fmt.Sprintf("%.8f, %s", r.Sharpe, r.verdict()))
	switch {
	case r.Optimal && r.BoundAttainable, r.Bound == nil && (r.Optimal || r.Interrupted):
	case r.Bound == nil:
		add("convex bound", "none: the convex relaxation is unbounded")
	case r.BoundAttainable:
		add("optimum", fmt.Sprintf("%.8f, a gap of %.3g%%", *r.Bound, 100**r.Gap))
	default:
		add("convex bound", fmt.Sprintf("%.8f, a gap of %.3g%%", *r.Bound, 100**r.Gap))
	}
	add("return", fmt.Sprintf("%.2f%% a year", 100*r.Return))
	add("volatility", fmt.Sprintf("%.2f%% a year", 100*r.Volatility))
	if r.Short {
		var net float64
		for _, w := range r.Weights {
			net += w.Weight
		}
		add("net exposure", fmt.Sprintf("%.2f%%", 100*net))
	}
	add("method", fmt.Sprintf("%s; %s in %.3f s", r.methodName(), termtext.Count(r.Evals, "evaluation"), r.Seconds))
	if r.Warning != "" {
		add("warning", r.Warning)
	}
	return facts
}

func (r *portfolioReport) verdict() string {
	switch {
	case r.Optimal:
		return "the exact optimum"
	case r.Interrupted:
		return "the best before the run was stopped"
	case r.Method == portfolio.Search:
		return "the best found"
	}
	return "the best found, not proved optimal"
}

func (r *portfolioReport) methodName() string {
	switch r.Method {
	case portfolio.ActiveSet:
		return "exact active-set solver"
	case portfolio.BranchAndBound:
		return "branch and bound"
	case portfolio.RefinedSearch:
		return fmt.Sprintf("%s search with seed %d, then swaps with exact weights", r.Mode, r.Seed)
	}
	return fmt.Sprintf("%s search with seed %d, no exact step", r.Mode, r.Seed)
}

// smallestShown is the weight below which the text and the page only count holdings.
const smallestShown = 5e-6

// shownHoldings leaves out the dust that a search leaves, and describes it.
func (r *portfolioReport) shownHoldings() (shown []assetWeight, caption string) {
	held := r.holdings()
	count := len(held)
	shown = slices.DeleteFunc(held, func(w assetWeight) bool { return math.Abs(w.Weight) < smallestShown })
	caption = fmt.Sprintf("%d of %s held", count, termtext.Count(len(r.Weights), "asset"))
	if dust := count - len(shown); dust > 0 {
		caption += fmt.Sprintf(", of which %d under %g%% are not listed", dust, 100*smallestShown)
	}
	return shown, caption
}

func (r *portfolioReport) writeText(w io.Writer) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s\n\n", printableLines(r.Input.String()))
	for _, fact := range append(r.problemFacts(), r.resultFacts()...) {
		fmt.Fprintf(&text, "%-13s %s\n", fact.Name, fact.Value)
	}
	shown, caption := r.shownHoldings()
	fmt.Fprintf(&text, "\n%s\n", caption)
	for _, holding := range shown {
		fmt.Fprintf(&text, "%9.3f%%  %s\n", 100*holding.Weight, termtext.Line(holding.Asset))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (r *portfolioReport) writeCSV(w io.Writer) error {
	table := safecsv.NewWriter(w)
	table.Header("asset", "weight")
	for _, holding := range r.Weights {
		table.Row(safecsv.Text(holding.Asset), safecsv.Float(holding.Weight))
	}
	return table.Flush()
}

func printableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = termtext.Line(line)
	}
	return strings.Join(lines, "\n")
}
