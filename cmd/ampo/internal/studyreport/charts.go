package studyreport

import (
	"slices"

	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/study"
)

func curveSeries(name string, curve []study.Sample, y func(study.Sample) float64) htmlreport.Series {
	series := htmlreport.Series{Name: name}
	for _, sample := range curve {
		series.X, series.Y = append(series.X, float64(sample.Evals)), append(series.Y, y(sample))
	}
	return series
}

// withoutFlatPoints drops the samples inside a level stretch, which a line does not need.
func withoutFlatPoints(curve []study.Sample) []study.Sample {
	var kept []study.Sample
	for i, sample := range curve {
		if i == 0 || i == len(curve)-1 || curve[i-1].Error != curve[i+1].Error {
			kept = append(kept, sample)
		}
	}
	return kept
}

func (s section) convergence() {
	var charts []htmlreport.Chart
	for i, row := range s.Results.Series {
		if !slices.ContainsFunc(row, func(series study.Series) bool { return series.Curve != nil }) {
			continue
		}
		chart := htmlreport.LineChart{Title: label(s.Plan.Problems[i]), XLabel: "evaluations", YLabel: "error", LogY: true}
		for j, series := range row {
			chart.Series = append(chart.Series,
				curveSeries(s.Plan.Variants[j].Name, withoutFlatPoints(series.Curve), func(s study.Sample) float64 { return s.Error }))
		}
		charts = append(charts, chart)
	}
	if len(charts) > 0 {
		s.Heading("Convergence")
		s.Paragraph("The error of the best point so far, in the run with the median result. An error of exactly 0 has a line of its own under the logarithmic axis.")
		s.Charts(charts...)
	}
}

func (s section) spread() {
	var charts []htmlreport.Chart
	for i, row := range s.Results.Series {
		if !hasRuns(row) {
			continue
		}
		chart := htmlreport.BoxChart{Title: label(s.Plan.Problems[i]), Label: "error", Log: true}
		for j, series := range row {
			chart.Boxes = append(chart.Boxes, htmlreport.Box{Name: s.Plan.Variants[j].Name, Values: series.Errors()})
		}
		charts = append(charts, chart)
	}
	s.Heading("Spread")
	s.Paragraph("The final errors of all runs: median, quartiles and outliers. A single stroke means that the runs agree.")
	s.Charts(charts...)
}
