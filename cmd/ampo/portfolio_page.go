package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/portfolio"
)

// sharpeHistory is the best Sharpe ratio against the evaluations made.
type sharpeHistory struct{ evals, sharpe []float64 }

// record keeps improvements, no closer than a logarithmic axis can show.
func (h *sharpeHistory) record(p portfolio.Progress) {
	n := len(h.evals)
	switch {
	case n > 0 && p.Sharpe <= h.sharpe[n-1]:
	case n > 0 && float64(p.Evals) < 1.01*h.evals[n-1]:
		h.sharpe[n-1] = p.Sharpe
	default:
		h.evals, h.sharpe = append(h.evals, float64(p.Evals)), append(h.sharpe, p.Sharpe)
	}
}

func (r *portfolioReport) page() *htmlreport.Page {
	page := htmlreport.New("Maximum-Sharpe portfolio")
	page.Facts(append(r.resultFacts(), r.problemFacts()...)...)

	page.Heading("Weights")
	shown, caption := r.shownHoldings()
	page.Charts(weightChart(shown))
	table := htmlreport.Table{Caption: caption, Header: []string{"Asset", "Weight"}, TextColumns: 1}
	for _, holding := range shown {
		table.Rows = append(table.Rows, htmlreport.Cells(holding.Asset, fmt.Sprintf("%.3f%%", 100*holding.Weight)))
	}
	page.Table(table)

	page.Heading("Convergence")
	page.Charts(r.convergenceChart())

	page.Heading("Input")
	for line := range strings.Lines(r.Input.String()) {
		page.Paragraph(strings.TrimSpace(line))
	}
	return page
}

func weightChart(holdings []assetWeight) htmlreport.BarChart {
	const mostBars = 40
	chart := htmlreport.BarChart{Title: "Holdings", Label: "weight, %"}
	if len(holdings) > mostBars {
		chart.Title = fmt.Sprintf("The %d largest holdings", mostBars)
		holdings = slices.SortedStableFunc(slices.Values(holdings), func(a, b assetWeight) int {
			return cmp.Compare(math.Abs(b.Weight), math.Abs(a.Weight))
		})[:mostBars]
	}
	for _, h := range holdings {
		chart.Bars = append(chart.Bars, htmlreport.Bar{
			Name: h.Asset, Value: 100 * h.Weight, Text: fmt.Sprintf("%.2f%%", 100*h.Weight), Highlight: h.Weight < 0,
		})
	}
	return chart
}

func (r *portfolioReport) convergenceChart() htmlreport.LineChart {
	best := htmlreport.Series{Name: "best portfolio"}
	for i, evals := range r.history.evals {
		if i > 0 { // the best so far rises in steps
			best.X, best.Y = append(best.X, evals), append(best.Y, r.history.sharpe[i-1])
		}
		best.X, best.Y = append(best.X, evals), append(best.Y, r.history.sharpe[i])
	}
	best.X, best.Y = append(best.X, float64(r.Evals)), append(best.Y, float64(r.Sharpe))
	best.Dots = best.X[0] == float64(r.Evals)
	chart := htmlreport.LineChart{
		Title: "Sharpe ratio", XLabel: "portfolios evaluated", YLabel: "Sharpe ratio", LogX: true, Series: []htmlreport.Series{best},
	}
	if r.Bound != nil {
		bound := htmlreport.Series{Name: "convex bound", X: []float64{best.X[0], float64(r.Evals)}, Y: []float64{*r.Bound, *r.Bound}}
		if r.BoundAttainable {
			bound.Name = "optimum"
		}
		chart.Series = append(chart.Series, bound)
	}
	return chart
}
