package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/internal/pointtext"
)

const solveReportVersion = 1

// solveReport is the result of solve. Its JSON form is frozen: fields may be added, never changed.
type solveReport struct {
	Version    int             `json:"version"`
	F          jsonFloat       `json:"f"`
	X          []jsonFloat     `json:"x"`
	Feasible   bool            `json:"feasible"`
	Violation  jsonFloat       `json:"violation"`
	Evals      int             `json:"evals"`
	Failures   int             `json:"failures"`
	Iterations int             `json:"iterations"`
	Seconds    float64         `json:"seconds"`
	Reason     ampo.StopReason `json:"reason"`
	Failure    string          `json:"failure,omitempty"`
	Warnings   []string        `json:"warnings,omitempty"`
	Mode       string          `json:"mode"`
	Seed       uint64          `json:"seed"`
	Maximize   bool            `json:"maximize"`
	Backend    string          `json:"backend"`

	// The rest describes a built-in function.
	Function string     `json:"function,omitempty"`
	Minimum  *jsonFloat `json:"minimum,omitempty"`
	CECData  string     `json:"cec_data,omitempty"`

	functionName string
}

func (s *solveCommand) report(target *solveTarget, options ampo.Options, result ampo.Result, failure error) *solveReport {
	r := &solveReport{
		Version: solveReportVersion, F: jsonFloat(s.search.sign() * result.F), X: jsonFloats(result.X),
		Feasible: result.Feasible, Violation: jsonFloat(result.Violation),
		Evals: result.Evals, Failures: result.Failures, Iterations: result.Iterations,
		Seconds: result.Elapsed.Seconds(), Reason: result.Reason, Warnings: result.Warnings,
		Mode: options.Mode.String(), Seed: options.Seed, Maximize: s.search.maximize, Backend: backendName(),
	}
	if failure != nil {
		// The first line names the cause. A child's stderr, below it, is not for files.
		r.Failure, _, _ = strings.Cut(failure.Error(), "\n")
	}
	if f := target.function; f != nil {
		r.Function, r.functionName, r.CECData = f.ID, f.Name, f.Data
		if ownProblem := len(s.variables.bounds)+len(s.variables.integers)+len(s.objective.constraints) == 0; ownProblem && !r.Maximize {
			r.Minimum = new(jsonFloat(f.Minimum))
		}
	}
	return r
}

var stopExplanations = map[ampo.StopReason]string{
	ampo.BudgetSpent:   "the budget is spent",
	ampo.TimeUp:        "the time is up",
	ampo.TargetReached: "the target is reached",
	ampo.Stalled:       "the search has stalled",
	ampo.Exhausted:     "every point has been tried",
	ampo.Unbounded:     "the objective is unbounded",
	ampo.Cancelled:     "interrupted",
	ampo.Failed:        "failed",
}

var cecDataExplanations = map[string]string{
	"official":  "official",
	"generated": "generated, so not comparable with published results (see --cec-data)",
}

func (r *solveReport) writeText(w io.Writer) error {
	var text strings.Builder
	for _, fact := range r.facts() {
		fmt.Fprintf(&text, "%-9s %s\n", fact.Name, fact.Value)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (r *solveReport) facts() (facts []htmlreport.Fact) {
	row := func(label, format string, args ...any) {
		facts = append(facts, htmlreport.Fact{Name: label, Value: fmt.Sprintf(format, args...)})
	}
	if r.Function != "" {
		row("function", "%s %s", r.Function, r.functionName)
	}
	if r.CECData != "" {
		row("CEC data", "%s", cecDataExplanations[r.CECData])
	}
	if len(r.X) > 0 {
		row("f", "%s", joinNumbers(r.F))
		if r.Minimum != nil {
			row("error", "%.3g from the minimum of %s", float64(r.F-*r.Minimum), joinNumbers(*r.Minimum))
		}
		row("x", "%s", joinNumbers(r.X...))
		if !r.Feasible {
			row("feasible", "no: the constraints are missed by %.3g in all", float64(r.Violation))
		}
	}
	row("evals", "%d in %.3g s (%s mode, seed %d, %s)", r.Evals, r.Seconds, r.Mode, r.Seed, r.Backend)
	if r.Failures > 0 {
		row("failures", "%d of them failed and counted as NaN", r.Failures)
	}
	row("stopped", "%s", stopExplanations[r.Reason])
	return facts
}

func joinNumbers(values ...jsonFloat) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = string(pointtext.AppendNumber(nil, float64(v)))
	}
	return strings.Join(texts, " ")
}
