package main

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/ampo-go/ampo/cmd/ampo/internal/fit"
	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/cmd/ampo/internal/safecsv"
	"github.com/ampo-go/ampo/internal/table"
	"github.com/ampo-go/ampo/internal/termtext"
)

const fitReportVersion = 1

// fitReport is the JSON of a fit. Its fields are described in docs/fit.md.
type fitReport struct {
	Version      int            `json:"version"`
	Model        string         `json:"model"`
	Y            string         `json:"y"`
	Predictors   []string       `json:"predictors"`
	Weights      string         `json:"weights,omitempty"`
	Sigma        string         `json:"sigma,omitempty"`
	Loss         fit.Loss       `json:"loss"`
	LossScale    float64        `json:"loss_scale,omitempty"`
	Parameters   []fitParameter `json:"parameters"`
	Correlations [][]jsonFloat  `json:"correlations"`
	RSS          jsonFloat      `json:"rss"`
	Deviation    jsonFloat      `json:"residual_deviation"`
	RSquared     jsonFloat      `json:"r_squared"`
	Freedom      int            `json:"degrees_of_freedom"`
	Rows         int            `json:"rows"`
	Dropped      fit.Dropped    `json:"dropped"`
	Notes        []string       `json:"notes"`
	Warnings     []string       `json:"warnings"`
	Seed         uint64         `json:"seed"`
	Evals        int            `json:"evals"`
	EvalsToBest  int            `json:"evals_to_best"`
	Seconds      float64        `json:"seconds"`
	Interrupted  bool           `json:"interrupted"`

	table   *table.Table
	problem *fit.Problem
	result  *fit.Result
}

type fitParameter struct {
	Name    string    `json:"name"`
	Value   jsonFloat `json:"value"`
	StdErr  jsonFloat `json:"stderr"`
	Fixed   bool      `json:"fixed"`
	AtBound bool      `json:"at_bound"`
}

func newFitReport(flags *fitFlags, data *table.Table, problem *fit.Problem, result *fit.Result) *fitReport {
	r := &fitReport{
		Version: fitReportVersion, Model: flags.spec.Model, Y: problem.Response, Predictors: append([]string{}, problem.Predictors...),
		Weights: flags.spec.Weights, Sigma: flags.spec.Sigma, Loss: flags.options.Loss, LossScale: result.LossScale,
		Correlations: [][]jsonFloat{}, RSS: jsonFloat(result.RSS), Deviation: jsonFloat(result.Deviation), RSquared: jsonFloat(result.RSquared),
		Freedom: result.Freedom, Rows: len(problem.Used), Dropped: problem.Dropped,
		Notes: append([]string{}, data.Notes...), Warnings: append([]string{}, result.Warnings...),
		Seed: flags.options.Seed, Evals: result.Evals, EvalsToBest: result.FoundAt,
		table: data, problem: problem, result: result,
	}
	for _, p := range result.Parameters {
		r.Parameters = append(r.Parameters, fitParameter{p.Name, jsonFloat(p.Value), jsonFloat(p.StdErr), p.Fixed, p.AtBound})
	}
	for _, row := range result.Correlations {
		r.Correlations = append(r.Correlations, jsonFloats(row))
	}
	return r
}

// cells gives a value at least seven digits, and as many as reach its error's second.
func (p fitParameter) cells() []string {
	value, stdErr := float64(p.Value), float64(p.StdErr)
	digits := 7
	if needed := math.Log10(math.Abs(value)/stdErr) + 3; needed > 7 {
		digits = int(min(needed, 15))
	}
	text := strconv.FormatFloat(stdErr, 'g', 4, 64)
	switch {
	case p.Fixed:
		text = "fixed"
	case math.IsInf(stdErr, 0):
		text = "not determined"
	case math.IsNaN(stdErr):
		text = "unknown"
	}
	if p.AtBound {
		text += " (on a bound)"
	}
	return []string{p.Name, strconv.FormatFloat(value, 'g', digits, 64), text}
}

func (r *fitReport) inputLines() []string {
	lines := append([]string{r.table.String()}, r.Notes...)
	if dropped := r.Dropped.String(); dropped != "" {
		lines = append(lines, "dropped "+dropped)
	}
	return lines
}

func (r *fitReport) modelFacts() []htmlreport.Fact {
	facts := []htmlreport.Fact{{Name: "model", Value: r.Y + " = " + strings.Join(strings.Fields(r.Model), " ")}}
	add := func(name, value string) {
		if value != "" {
			facts = append(facts, htmlreport.Fact{Name: name, Value: value})
		}
	}
	add("predictors", strings.Join(r.Predictors, ", "))
	add("weights", r.Weights)
	add("sigma", r.Sigma)
	if r.Loss != fit.Squares {
		add("loss", fmt.Sprintf("%s, at a scale of %.4g", r.Loss, r.LossScale))
	}
	return facts
}

func (r *fitReport) isWeighted() bool { return r.Weights != "" || r.Sigma != "" }

func (r *fitReport) resultFacts() []htmlreport.Fact {
	sum := fmt.Sprintf("%.10g over %s", r.RSS, termtext.Count(r.Rows, "row"))
	if r.isWeighted() {
		sum += ", weighted"
	}
	search := fmt.Sprintf("%s in %.3f s", termtext.Count(r.Evals, "evaluation"), r.Seconds)
	if r.Interrupted {
		search += "; stopped early, so this is only the best fit so far"
	}
	return []htmlreport.Fact{
		{Name: "sum of squares", Value: sum},
		{Name: "deviation", Value: fmt.Sprintf("%.6g, with %s of freedom", r.Deviation, termtext.Count(r.Freedom, "degree"))},
		{Name: "R²", Value: fmt.Sprintf("%.8g", r.RSquared)},
		{Name: "search", Value: search},
	}
}

var fitParameterHeader = []string{"parameter", "value", "standard error"}

func (r *fitReport) writeText(w io.Writer) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s\n\n", printableLines(strings.Join(r.inputLines(), "\n")))
	writeFacts := func(facts []htmlreport.Fact) {
		for _, fact := range facts {
			fmt.Fprintf(&text, "%-15s %s\n", fact.Name, termtext.Line(fact.Value))
		}
	}
	writeFacts(r.modelFacts())
	columns := tabwriter.NewWriter(&text, 16, 0, 2, ' ', 0)
	fmt.Fprintf(columns, "\n%s\n", strings.Join(fitParameterHeader, "\t"))
	for _, p := range r.Parameters {
		fmt.Fprintln(columns, strings.Join(p.cells(), "\t"))
	}
	fmt.Fprintln(columns)
	if err := columns.Flush(); err != nil {
		return err
	}
	writeFacts(r.resultFacts())
	_, err := io.WriteString(w, text.String())
	return err
}

func (r *fitReport) writeCSV(w io.Writer) error {
	out := safecsv.NewWriter(w)
	header := append(append([]string{"row"}, r.Predictors...), r.Y, "fitted", "residual")
	if r.isWeighted() {
		header = append(header, "weighted_residual")
	}
	out.Header(header...)
	observed, factors := r.problem.Observed(), r.problem.Factors()
	var fields []safecsv.Field
	for i, fitted := range r.result.Fitted() {
		fields = append(fields[:0], safecsv.Int(r.table.Line(int(r.problem.Used[i]))))
		for j := range r.Predictors {
			fields = append(fields, safecsv.Float(r.problem.Predictor(j)[i]))
		}
		residual := observed[i] - fitted
		fields = append(fields, safecsv.Float(observed[i]), safecsv.Float(fitted), safecsv.Float(residual))
		if r.isWeighted() {
			fields = append(fields, safecsv.Float(factors[i]*residual))
		}
		out.Row(fields...)
	}
	return out.Flush()
}
