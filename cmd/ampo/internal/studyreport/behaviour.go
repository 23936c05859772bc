package studyreport

import (
	"math"
	"strconv"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/cmd/ampo/internal/experiment"
	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/study"
)

// metrics are the rows of the paper's Table 15.
var metrics = []struct {
	name  string
	value func(*study.Behaviour) float64
}{
	{"local step", func(b *study.Behaviour) float64 { return b.Groups[ampo.Local].Step }},
	{"global step", func(b *study.Behaviour) float64 { return b.Groups[ampo.Global].Step }},
	{"local size", func(b *study.Behaviour) float64 { return b.Groups[ampo.Local].Size }},
	{"global size", func(b *study.Behaviour) float64 { return b.Groups[ampo.Global].Size }},
	{"random size", func(b *study.Behaviour) float64 { return b.Groups[ampo.Random].Size }},
	{"local contribution", func(b *study.Behaviour) float64 { return b.Groups[ampo.Local].Contribution }},
	{"global contribution", func(b *study.Behaviour) float64 { return b.Groups[ampo.Global].Contribution }},
	{"migrating contribution", func(b *study.Behaviour) float64 { return b.Groups[ampo.Migrating].Contribution }},
	{"random contribution", func(b *study.Behaviour) float64 { return b.Groups[ampo.Random].Contribution }},
	{"reset rate", func(b *study.Behaviour) float64 { return b.ResetRate }},
}

// behaviour is the paper's Table 15 and Figure 13.
func (s section) behaviour() {
	s.Heading("Search behaviour")
	s.Paragraph("Means over iterations and runs; a run ends when it reaches the minimum. A step is the mean absolute move in a " +
		"coordinate (the paper's Eq. 15 to 18), and a size the number of members. A contribution is the group's share of the " +
		"iterations that found a better point. A migrant's point counts when it is found, whether or not it migrates, and on the " +
		"noisy F15 the leader has a share too. Published rows are cited from the paper's Table 15.")
	t := table{TextColumns: 2, Header: []string{"function", "variant"}}
	for _, m := range metrics {
		t.Header = append(t.Header, m.name)
	}
	var charts []htmlreport.Chart
	for _, e := range s.Entries() {
		row, b := htmlreport.Cells(e.Problem.ID, e.Variant.Name), e.MeanBehaviour()
		for _, m := range metrics {
			row = append(row, metricCell(m.value(b), htmlreport.Strong))
		}
		t.Rows = append(t.Rows, row)
		if cited, ok := citedBehaviour(e.Problem.ID); ok && s.inMainTables(e.Problem) && experiment.IsPublishedMethod(e.Variant) {
			t.Rows = append(t.Rows, cited)
		}
		if e.Curve != nil {
			charts = append(charts, s.stepChart(e))
		}
	}
	s.Table(t)
	if len(charts) > 0 && s.full {
		s.Subheading("Step sizes in the run with the median result")
		s.Paragraph("A gap is a stretch in which the group was empty or did not move.")
		s.Charts(charts...)
	}
}

func metricCell(v float64, style htmlreport.Style) cell {
	return cell{Text: strconv.FormatFloat(v, 'f', 4, 64), Style: style}
}

func citedBehaviour(function string) ([]cell, bool) {
	row := []cell{{}, {Text: "published", Style: htmlreport.Muted}}
	for _, m := range metrics {
		f, ok := published.Get(published.BehaviourTable).Figure(m.name, function)
		if !ok {
			return nil, false
		}
		row = append(row, metricCell(f.Value, htmlreport.Muted))
	}
	return row, true
}

func (s section) stepChart(e experiment.Entry) htmlreport.Chart {
	title := label(e.Problem)
	if len(s.Plan.Variants) > 1 {
		title += ", " + e.Variant.Name
	}
	gapAtZero := func(step float64) float64 {
		if step == 0 {
			return math.NaN()
		}
		return step
	}
	return htmlreport.LineChart{Title: title, XLabel: "evaluations", YLabel: "step", LogY: true, Series: []htmlreport.Series{
		curveSeries("local", e.Curve, func(s study.Sample) float64 { return gapAtZero(s.LocalStep) }),
		curveSeries("global", e.Curve, func(s study.Sample) float64 { return gapAtZero(s.GlobalStep) }),
	}}
}
