package studyreport

import (
	"fmt"
	"slices"

	"github.com/ampo-go/ampo/cmd/ampo/internal/experiment"
	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/internal/rivals"
	"github.com/ampo-go/ampo/study"
)

const paperAMPO = "AMPO"

// inMainTables reports whether the paper's tables at 30 variables apply to the problem.
func (s section) inMainTables(p study.Problem) bool {
	return s.AsPublished(p) && experiment.HasPaperDim(p)
}

// paperSample measures our errors as the paper does, from its rounded minimum of F02.
func paperSample(p study.Problem, series study.Series) rivals.Sample {
	sample := rivals.Sample{Function: p.ID, Errors: series.Errors()}
	if p.ID == experiment.Bird {
		for i := range sample.Errors {
			sample.Errors[i] += p.Minimum - published.BirdMinimum
		}
	}
	return sample
}

// birdNote explains F02, if its published figures are on show.
func (s section) birdNote() {
	i := slices.IndexFunc(s.Plan.Problems, func(p study.Problem) bool { return p.ID == experiment.Bird && s.AsPublished(p) })
	if i >= 0 && hasRuns(s.Results.Series[i]) {
		s.Paragraph(fmt.Sprintf("F02: the paper measures from a rounded minimum, %v, so its perfect score is %s. "+
			"Our errors are from the true minimum, which rounding can undercut by 1e-13. Tests against the paper allow for the gap.",
			published.BirdMinimum, number(s.Plan.Problems[i].Minimum-published.BirdMinimum)))
	}
}

// competitors puts each variant beside the paper's Tables 2 to 4.
func (s section) competitors() {
	paper := rivals.FromPaper(published.Dim)
	t := table{Header: []string{"function"}, TextColumns: 1}
	for _, name := range s.variantNames() {
		t.Header = append(t.Header, "ours: "+name)
	}
	t.Header = append(t.Header, paper.Names...)
	samples := make([][]rivals.Sample, len(s.Plan.Variants))
	for i, p := range s.Plan.Problems {
		if !s.inMainTables(p) || !hasRuns(s.Results.Series[i]) {
			continue
		}
		row := htmlreport.Cells(p.ID)
		for j, series := range s.Results.Series[i] {
			if len(series.Trials) == 0 {
				row = append(row, blank)
				continue
			}
			samples[j] = append(samples[j], paperSample(p, series))
			summary := series.Summary()
			row = append(row, spreadCell(summary.Mean, summary.Std, htmlreport.Strong))
		}
		for _, name := range paper.Names {
			if f, ok := paper.Figure(name, p.ID); ok {
				row = append(row, spreadCell(f.Mean, f.Std, ""))
			} else {
				row = append(row, blank)
			}
		}
		t.Rows = append(t.Rows, row)
	}
	if len(t.Rows) == 0 {
		return
	}
	records := table{
		Caption: "Our wins / ties / losses, by Welch's test at 5%", TextColumns: 1, Header: append([]string{"ours"}, paper.Names...),
	}
	for j, name := range s.variantNames() {
		row := htmlreport.Cells(name)
		for _, r := range paper.Compare(samples[j], s.Resolution).Rivals {
			row = append(row, cell{Text: record(len(r.Wins), len(r.Ties), len(r.Losses))})
		}
		records.Rows = append(records.Rows, row)
	}
	s.Heading("The paper's competitors")
	s.Paragraph("Mean error ± standard deviation. The bold columns are measured here. The others are cited from the paper's " +
		"Tables 2 to 4 and were not run again; a dash is a figure that we could not read. " + s.resolutionRule())
	s.Note("F01, F04 and F06 to F17 have their minimum at the origin, and F23 to F28 a local one of exactly 200. The published " +
		"method is drawn to the origin, so these rows flatter it: 'ampo bench origin' shows by how much.")
	s.Table(t)
	s.Table(records)
}

func spreadCell(mean, std float64, style htmlreport.Style) cell {
	c := cell{Text: number(mean), Style: style}
	if std != 0 {
		c.Detail = "± " + withDigits(std, 2)
	}
	return c
}
