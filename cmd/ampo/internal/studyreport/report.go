// Package studyreport presents the results of studies as text, CSV or a page.
package studyreport

import (
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"

	"github.com/klauspost/cpuid/v2"

	"github.com/ampo-go/ampo/cmd/ampo/internal/experiment"
	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/internal/rivals"
	"github.com/ampo-go/ampo/internal/termtext"
)

// Report is one or more studies that have run with the same settings.
type Report struct {
	Experiments []*experiment.Experiment
	// Rivals are compared with the study of kind Comparison.
	Rivals []*rivals.Set
	// Detailed names the rivals to show function by function.
	Detailed []string
	Backend  string
}

// document takes the blocks of a report: a page shows them all, and a terminal some.
type document interface {
	Heading(string)
	Subheading(string)
	Paragraph(string)
	Note(string)
	Facts(...htmlreport.Fact)
	Table(htmlreport.Table)
	Charts(...htmlreport.Chart)
}

// WriteText writes the main tables for a terminal.
func (r Report) WriteText(w io.Writer) error {
	var text textDocument
	r.compose(&text, false)
	_, err := io.WriteString(w, text.String())
	return err
}

// WritePage writes everything as one HTML page.
func (r Report) WritePage(w io.Writer) error {
	page := htmlreport.New("ampo benchmark report")
	r.compose(page, true)
	return page.Write(w)
}

// section writes one study.
type section struct {
	document
	*experiment.Experiment
	// full adds what a terminal has no room for.
	full bool
}

func (r Report) compose(d document, full bool) {
	r.settings(d, full)
	for _, e := range r.Experiments {
		if finished, _ := e.Count(); finished == 0 {
			continue
		}
		s := section{d, e, full}
		switch e.Kind {
		case experiment.Comparison:
			s.errors()
			for _, set := range r.Rivals {
				s.against(set, r.Detailed)
			}
			if full {
				s.competitors()
				s.convergence()
				s.spread()
			}
			if full || len(r.Experiments) > 1 {
				s.runTime()
			}
		case experiment.Time:
			s.runTime()
		case experiment.Scalability:
			s.scalability()
		case experiment.Sensitivity:
			s.sensitivity()
		case experiment.Behaviour:
			s.behaviour()
		case experiment.Origin:
			s.originBias()
		}
	}
}

// leastTestableRuns is the fewest with which the rank-sum test can reach 5% without ties.
const leastTestableRuns = 4

func (r Report) settings(d document, full bool) {
	s := r.Experiments[0].Settings
	budget := "10,000 evaluations for each variable"
	if s.Evals != 0 {
		budget = termtext.Count(s.Evals, "evaluation")
	}
	if s.TargetError != nil {
		budget += ", or until the error is " + number(*s.TargetError)
	}
	facts := []htmlreport.Fact{
		{Name: "Runs", Value: fmt.Sprintf("%d of each, with seeds from %d", s.Runs, s.Seed)},
		{Name: "Budget", Value: budget},
	}
	if s.Translate {
		facts = append(facts, htmlreport.Fact{Name: "Functions", Value: "translated, so that the origin lies outside the box"})
	}
	switch r.Data() {
	case experiment.Official:
		facts = append(facts, htmlreport.Fact{Name: "CEC 2014 data", Value: "official"})
	case experiment.Generated:
		facts = append(facts, htmlreport.Fact{
			Name: "CEC 2014 data", Value: fmt.Sprintf("generated, instance %d: no published figure applies to those functions", s.Instance),
		})
	}
	var times []string
	for _, e := range r.Experiments {
		times = append(times, fmt.Sprintf("%s %.1f s", e.Kind, e.Results.Elapsed.Seconds()))
	}
	machine := slices.DeleteFunc([]string{cpuid.CPU.BrandName, runtime.Version(), "back end " + r.Backend}, func(s string) bool { return s == "" })
	facts = append(facts,
		htmlreport.Fact{Name: "Machine", Value: fmt.Sprintf("%s, %s", strings.Join(machine, ", "), termtext.Count(s.Workers, "worker"))},
		htmlreport.Fact{Name: "Took", Value: strings.Join(times, ", ")})
	if full {
		facts = append(facts, htmlreport.Fact{Name: "The paper", Value: published.Citation})
	}
	d.Facts(facts...)
	if s.Runs < leastTestableRuns {
		d.Note(fmt.Sprintf("With only %s, the tests say little: 'same' means no more than that no difference was shown.", termtext.Count(s.Runs, "run")))
	}
	if finished, planned := r.Count(); finished < planned {
		d.Note(fmt.Sprintf("Incomplete: %d of %d runs finished, and the figures are of those.", finished, planned))
	}
}

// Data is "official" or "generated", or "" if no function needs data.
func (r Report) Data() string {
	for _, e := range r.Experiments {
		for _, p := range e.Plan.Problems {
			if p.Data != "" {
				return p.Data
			}
		}
	}
	return ""
}

// Count returns the numbers of finished and of planned runs.
func (r Report) Count() (finished, planned int) {
	for _, e := range r.Experiments {
		f, p := e.Count()
		finished, planned = finished+f, planned+p
	}
	return finished, planned
}
