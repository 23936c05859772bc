package studyreport

import (
	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/study"
)

// originBias reads the problems in pairs: a function, then its translation.
func (s section) originBias() {
	t := table{TextColumns: 1, Header: []string{"function"}}
	for _, name := range s.variantNames() {
		t.Header = append(t.Header, name, name+", moved")
	}
	verdicts := make([]map[study.Verdict]int, len(s.Plan.Variants))
	for j := range verdicts {
		verdicts[j] = map[study.Verdict]int{}
	}
	var charts []htmlreport.Chart
	for i := 0; i < len(s.Plan.Problems); i += 2 {
		if !hasRuns(s.Results.Series[i]) {
			continue
		}
		row := htmlreport.Cells(label(s.Plan.Problems[i]))
		chart := htmlreport.BoxChart{Title: row[0].Text, Label: "error", Log: true}
		for j, name := range s.variantNames() {
			inPlace, moved := s.Results.Series[i][j], s.Results.Series[i+1][j]
			verdict := moved.Compare(inPlace, s.Resolution).Verdict
			if len(inPlace.Trials) > 0 && len(moved.Trials) > 0 {
				verdicts[j][verdict]++
			}
			row = append(row, meanCell(inPlace), marked(meanCell(moved), verdict))
			chart.Boxes = append(chart.Boxes,
				htmlreport.Box{Name: name, Values: inPlace.Errors()}, htmlreport.Box{Name: name + ", moved", Values: moved.Errors()})
		}
		t.Rows, charts = append(t.Rows, row), append(charts, chart)
	}
	footer := htmlreport.Cells("better / same / worse")
	for _, n := range verdicts {
		footer = append(footer, cell{}, cell{Text: record(n[study.Better], n[study.Same], n[study.Worse])})
	}
	t.Footer = [][]cell{footer}

	s.Heading("Origin bias")
	s.Paragraph("Mean error on each function as published, and moved together with its box so that the origin lies outside. " +
		"Rounding aside, the move leaves the problem as hard as it was, so a method without bias does equally well on both. " +
		"▼ is worse when moved and ▲ better, by Wilcoxon's rank-sum test at 5%. " + s.resolutionRule())
	s.Table(t)
	s.Charts(charts...)
}
