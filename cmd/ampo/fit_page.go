package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
)

func (r *fitReport) page() *htmlreport.Page {
	page := htmlreport.New("Fit of " + r.Y)
	page.Facts(append(r.modelFacts(), r.resultFacts()...)...)
	for _, warning := range r.Warnings {
		page.Note("Warning: " + warning + ".")
	}
	parameters := htmlreport.Table{Header: fitParameterHeader, TextColumns: 1}
	for _, p := range r.Parameters {
		parameters.Rows = append(parameters.Rows, htmlreport.Cells(p.cells()...))
	}
	page.Table(parameters)

	page.Heading("Data and model")
	observed, fitted := r.problem.Observed(), r.result.Fitted()
	residuals := make([]float64, len(fitted))
	for i, factor := range r.problem.Factors() {
		residuals[i] = factor * (observed[i] - fitted[i])
	}
	var residualCharts []htmlreport.Chart
	if len(r.Predictors) == 1 {
		page.Charts(r.curveChart())
	} else {
		ends := []float64{slices.Min(fitted), slices.Max(fitted)}
		page.Charts(htmlreport.LineChart{XLabel: "fitted", YLabel: r.Y, Series: []htmlreport.Series{
			{Name: "data", X: fitted, Y: observed, NoLine: true}, {Name: "model", X: ends, Y: ends},
		}})
		residualCharts = append(residualCharts, r.residualChart("fitted", fitted, residuals))
	}

	page.Heading("Residuals")
	const mostCharts = 8
	for j, name := range r.Predictors[:min(len(r.Predictors), mostCharts)] {
		residualCharts = append(residualCharts, r.residualChart(name, r.problem.Predictor(j), residuals))
	}
	page.Charts(residualCharts...)

	if len(r.Correlations) > 1 {
		page.Heading("Correlations")
		page.Table(r.correlationTable())
	}
	page.Heading("Input")
	for _, line := range r.inputLines() {
		page.Paragraph(strings.TrimSpace(line))
	}
	return page
}

// suitsLogAxis reports whether a linear axis would crowd most values into its first tenth. It allows zeros, as for a dose.
func suitsLogAxis(values []float64) bool {
	low, high, crowded := slices.Min(values), slices.Max(values), 0
	for _, v := range values {
		if 0 < v && v < high/10 {
			crowded++
		}
	}
	return low >= 0 && 2*crowded > len(values)
}

func (r *fitReport) curveChart() htmlreport.LineChart {
	x, observed := r.problem.Predictor(0), r.problem.Observed()
	chart := htmlreport.LineChart{XLabel: r.Predictors[0], YLabel: r.Y, LogX: suitsLogAxis(x)}
	chart.LogY = chart.LogX && suitsLogAxis(observed) && slices.Min(observed) > 0
	curve := htmlreport.Series{Name: "model", X: curvePlaces(x, chart.LogX)}
	curve.Y = r.result.Predict([][]float64{curve.X}, len(curve.X))
	// A pole between two rows must not flatten the rest of the chart.
	fitted := r.result.Fitted()
	low, high := min(slices.Min(observed), slices.Min(fitted)), max(slices.Max(observed), slices.Max(fitted))
	for i, y := range curve.Y {
		if y < low-(high-low) || y > high+(high-low) {
			curve.Y[i] = math.NaN()
		}
	}
	curve.X, curve.Y = envelope(curve.X, curve.Y)
	chart.Series = []htmlreport.Series{{Name: "data", X: x, Y: observed, NoLine: true}, curve}
	return chart
}

// curvePlaces spreads places over the range of x, more finely than its rows.
func curvePlaces(x []float64, log bool) []float64 {
	low, high := slices.Min(x), slices.Max(x)
	if log {
		low = slices.Min(slices.DeleteFunc(slices.Clone(x), func(v float64) bool { return v == 0 }))
	}
	places := make([]float64, max(2*len(x), 20_000))
	for i := range places {
		share := float64(i) / float64(len(places)-1)
		if places[i] = low + share*(high-low); log {
			places[i] = low * math.Pow(high/low, share)
		}
	}
	return places
}

// envelope keeps the lowest and the highest point of each short stretch of a curve, so that narrow peaks survive.
func envelope(x, y []float64) (keptX, keptY []float64) {
	stretch := len(x)/700 + 1
	for first := 0; first < len(x); first += stretch {
		end := min(first+stretch, len(x))
		kept := []int{first, first}
		for i := first; i < end; i++ {
			if !(y[i] >= y[kept[0]]) && !math.IsNaN(y[kept[0]]) {
				kept[0] = i
			}
			if y[i] > y[kept[1]] {
				kept[1] = i
			}
		}
		slices.Sort(kept)
		for _, i := range kept {
			keptX, keptY = append(keptX, x[i]), append(keptY, y[i])
		}
	}
	return keptX, keptY
}

func (r *fitReport) residualChart(name string, x, residuals []float64) htmlreport.LineChart {
	chart := htmlreport.LineChart{XLabel: name, YLabel: "data − model", LogX: suitsLogAxis(x), Series: []htmlreport.Series{
		{X: x, Y: residuals, NoLine: true}, {X: []float64{slices.Min(x), slices.Max(x)}, Y: []float64{0, 0}},
	}}
	if r.isWeighted() {
		chart.YLabel += ", weighted"
	}
	return chart
}

func (r *fitReport) correlationTable() htmlreport.Table {
	const strong = 0.99
	t := htmlreport.Table{Header: []string{""}, TextColumns: 1}
	for _, p := range r.Parameters {
		if !p.Fixed {
			t.Header = append(t.Header, p.Name)
		}
	}
	for i, correlations := range r.result.Correlations {
		row := htmlreport.Cells(t.Header[i+1])
		for j, c := range correlations {
			cell := htmlreport.Cell{Text: fmt.Sprintf("%.3f", c)}
			switch {
			case math.IsNaN(c):
				cell = htmlreport.Cell{Text: "–", Style: htmlreport.Muted}
			case i == j:
				cell.Style = htmlreport.Muted
			case math.Abs(c) > strong:
				cell.Style = htmlreport.Bad
			}
			row = append(row, cell)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
