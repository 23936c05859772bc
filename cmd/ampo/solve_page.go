package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
)

// page never shows the command or the formula, which may hold a secret.
func (r *solveReport) page(t *trace) *htmlreport.Page {
	const shortPoint = 10
	page := htmlreport.New("Search for a minimum")
	if r.Maximize {
		page = htmlreport.New("Search for a maximum")
	}
	page.Facts(slices.DeleteFunc(r.facts(), func(f htmlreport.Fact) bool { return f.Name == "x" && len(r.X) > shortPoint })...)
	if r.Failure != "" {
		page.Note("The run did not succeed: " + r.Failure)
	}
	for _, warning := range r.Warnings {
		page.Note("Warning: " + warning)
	}
	if t.count < r.Evals {
		page.Note(fmt.Sprintf("The charts show the last %d of the %d evaluations. "+
			"They reach back past a resume only if the run has had a --history from its start.", t.count, r.Evals))
	}

	page.Heading("Convergence")
	if len(t.best) == 0 {
		page.Paragraph("None of these evaluations gave a feasible point with a finite value.")
	} else {
		page.Charts(t.convergenceCharts()...)
	}

	page.Heading("The value against each variable")
	if len(t.sample) < t.count {
		page.Paragraph(fmt.Sprintf("The charts show a random sample of %d of the %d evaluations.", len(t.sample), t.count))
	}
	if dim := len(t.problem.Lower); dim > t.drawnVariables() {
		page.Paragraph(fmt.Sprintf("The first %d of the %d variables are shown.", t.drawnVariables(), dim))
	}
	charts := make([]htmlreport.Chart, t.drawnVariables())
	for i := range charts {
		charts[i] = r.variableChart(t, i)
	}
	page.Charts(charts...)

	if len(r.X) > 0 {
		page.Heading("Best point")
		page.Table(r.pointTable(t))
	}
	return page
}

func variableName(i int) string { return "x" + strconv.Itoa(i+1) }

func (r *solveReport) pointTable(t *trace) htmlreport.Table {
	const maxRows = 200
	table := htmlreport.Table{Header: []string{"Variable", "Value", "Lower bound", "Upper bound"}, TextColumns: 1}
	if len(r.X) > maxRows {
		table.Caption = fmt.Sprintf("The first %d of the %d variables", maxRows, len(r.X))
	}
	for i, v := range r.X[:min(len(r.X), maxRows)] {
		lower, upper := jsonFloat(t.problem.Lower[i]), jsonFloat(t.problem.Upper[i])
		cells := htmlreport.Cells(variableName(i), joinNumbers(v), joinNumbers(lower), joinNumbers(upper))
		if lower < upper && (v == lower || v == upper) {
			cells[1].Detail = "at a bound"
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}

// convergenceCharts adds the distance from the last value, which shows the digits that the value's own chart hides.
func (t *trace) convergenceCharts() []htmlreport.Chart {
	var value, distance htmlreport.Series
	final := t.best[len(t.best)-1]
	for i, f := range t.best {
		until := float64(t.last)
		if i+1 < len(t.best) {
			until = t.improvedAt[i+1]
		}
		value.X, value.Y = append(value.X, t.improvedAt[i], until), append(value.Y, f, f)
		distance.X, distance.Y = value.X, append(distance.Y, math.Abs(f-final), math.Abs(f-final))
	}
	value.Dots = t.improvedAt[0] == float64(t.last)
	charts := []htmlreport.Chart{htmlreport.LineChart{
		Title: "Best feasible value so far", XLabel: "evaluations", YLabel: "value",
		LogX: true, LogY: t.suitsLogAxis(value.Y), Series: []htmlreport.Series{value},
	}}
	if len(t.best) > 1 && (final != 0 || t.sign < 0) {
		charts = append(charts, htmlreport.LineChart{
			Title: "Distance from its last value", XLabel: "evaluations", YLabel: "distance",
			LogX: true, LogY: true, Series: []htmlreport.Series{distance},
		})
	}
	return charts
}

// suitsLogAxis is false for a maximum, whose neighbourhood such an axis would squeeze.
func (t *trace) suitsLogAxis(values []float64) bool {
	return t.sign > 0 && !slices.ContainsFunc(values, func(v float64) bool { return v < 0 })
}

func (r *solveReport) variableChart(t *trace, i int) htmlreport.LineChart {
	series := []htmlreport.Series{{Name: "evaluation"}, {Name: "best"}, {Name: "infeasible"}, {Name: "no value, drawn at the worst"}}
	feasible, best, infeasible, valueless := &series[0], &series[1], &series[2], &series[3]
	var values []float64
	add := func(s *htmlreport.Series, x, f float64) {
		s.X, s.Y, values = append(s.X, x), append(s.Y, f), append(values, f)
	}
	if len(r.X) > 0 && !math.IsInf(float64(r.F), 0) {
		add(best, float64(r.X[i]), float64(r.F))
	}
	for _, p := range t.sample {
		switch {
		case math.IsNaN(p.f) || math.IsInf(p.f, 0):
			valueless.X = append(valueless.X, p.x[i])
		case p.feasible:
			add(feasible, p.x[i], p.f)
		default:
			add(infeasible, p.x[i], p.f)
		}
	}
	var least, most float64
	if len(values) > 0 {
		least, most = slices.Min(values), slices.Max(values)
	}
	worst := most
	if t.sign < 0 {
		worst = least
	}
	// The many decades of a run that closes in on 0 would squeeze the landscape into a line.
	logY := t.suitsLogAxis(values) && most < 1e12*least
	valueless.Y = slices.Repeat([]float64{worst}, len(valueless.X))

	// The places give the colours: blue, red, pink and, on top, black.
	chart := htmlreport.LineChart{
		Title: variableName(i), XLabel: variableName(i), YLabel: "value", LogY: logY,
		LogX:   len(t.problem.Log) > 0 && t.problem.Log[i] && t.problem.Lower[i] > 0,
		Series: []htmlreport.Series{*feasible, *valueless, {}, *infeasible, {}, {}, *best},
	}
	for k := range chart.Series {
		s := &chart.Series[k]
		if s.NoLine = true; len(s.X) == 0 {
			s.Name = ""
		}
	}
	return chart
}
