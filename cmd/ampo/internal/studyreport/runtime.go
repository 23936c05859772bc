package studyreport

import (
	"fmt"
	"strconv"

	"github.com/ampo-go/ampo/cmd/ampo/internal/experiment"
	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/internal/termtext"
	"github.com/ampo-go/ampo/study"
)

// runTime is the paper's Table 5.
func (s section) runTime() {
	paper := published.Get(published.TimeTable)
	t := table{TextColumns: 2, Header: []string{"function", "variant", "ms a run", "ns an evaluation", "published, ms", "times as fast"}}
	cited := table{Caption: "The paper's Table 5, in CPU seconds a run", TextColumns: 1, Header: append([]string{"function"}, paper.Columns...)}
	var ours, theirs float64
	for _, e := range s.Entries() {
		seconds := e.MeanElapsed().Seconds()
		row := htmlreport.Cells(label(e.Problem), e.Variant.Name, withDigits(1e3*seconds, 3), withDigits(nanosecondsPerEval(e.Series), 3), "", "")
		if f, ok := paper.Figure(e.Problem.ID, paperAMPO); ok && s.inMainTables(e.Problem) && experiment.IsPublishedMethod(e.Variant) {
			row[4], row[5] = cell{Text: strconv.FormatFloat(1e3*f.Value, 'f', 0, 64)}, cell{Text: withDigits(f.Value/seconds, 2)}
			ours, theirs = ours+seconds, theirs+f.Value
			cited.Rows = append(cited.Rows, citedTimes(paper, e.Problem.ID))
		}
		t.Rows = append(t.Rows, row)
	}
	s.Heading("Run time")
	s.Paragraph(fmt.Sprintf("Each run has one thread, and up to %s ran at once.", termtext.Count(s.Plan.Workers, "run")))
	if ours > 0 {
		s.Paragraph("The published times are for " + published.Machine + ", so the ratio compares programs and machines, not methods.")
		t.Footer = [][]cell{htmlreport.Cells("sum", "paper", withDigits(1e3*ours, 3), "", strconv.FormatFloat(1e3*theirs, 'f', 0, 64), withDigits(theirs/ours, 2))}
	}
	s.Table(withoutBlankColumns(t))
	if s.full && len(cited.Rows) > 0 {
		s.Table(cited)
	}
}

func nanosecondsPerEval(series study.Series) float64 {
	var nanoseconds, evals float64
	for _, trial := range series.Trials {
		nanoseconds, evals = nanoseconds+float64(trial.Elapsed), evals+float64(trial.Evals)
	}
	return nanoseconds / evals
}

func citedTimes(paper published.Table, function string) []cell {
	row := htmlreport.Cells(function)
	for _, algorithm := range paper.Columns {
		f, _ := paper.Figure(function, algorithm)
		row = append(row, cell{Text: strconv.FormatFloat(f.Value, 'f', 2, 64)})
	}
	return row
}
