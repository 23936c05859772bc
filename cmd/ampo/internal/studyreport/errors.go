package studyreport

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/ampo-go/ampo/cmd/ampo/internal/experiment"
	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/internal/rivals"
)

// errors is the main table, with a row for each series.
func (s section) errors() {
	baseline := s.Plan.Variants[0].Name + " mode"
	paper := rivals.FromPaper(published.Dim)
	t := table{TextColumns: 2, Header: []string{
		"function", "variant", "D", "runs", "mean", "std", "median", "best", "worst",
		"against " + baseline, "published mean", "published std", "against published",
	}}
	previous := ""
	for _, e := range s.Entries() {
		summary := e.Summary()
		row := htmlreport.Cells(label(e.Problem), e.Variant.Name, strconv.Itoa(e.Problem.Dim), "",
			number(summary.Mean), withDigits(summary.Std, 3), number(summary.Median), number(summary.Min), number(summary.Max), "", "", "", "")
		if row[0].Text == previous && s.full {
			row[0].Text = ""
		}
		previous = label(e.Problem)
		row[4].Style = htmlreport.Strong
		if summary.N < s.Plan.Runs {
			row[3].Text = fmt.Sprintf("only %d", summary.N)
		}
		if e.Versus != nil {
			row[9] = testCell(*e.Versus)
		}
		if f, ok := paper.Figure(paperAMPO, e.Problem.ID); ok && s.inMainTables(e.Problem) && experiment.IsPublishedMethod(e.Variant) {
			sign, _ := paper.Verdict(paperSample(e.Problem, e.Series), paperAMPO, s.Resolution)
			row[10], row[11] = numberCell(f.Mean), cell{Text: withDigits(f.Std, 3)}
			row[12] = cell{Text: string(verdictOf(sign)), Style: verdictStyle(verdictOf(sign))}
		}
		t.Rows = append(t.Rows, row)
	}
	t = withoutBlankColumns(t)

	s.Heading("Errors")
	text := "An error is a run's best value less the function's minimum."
	withPaper, several := slices.Contains(t.Header, "published mean"), len(s.Plan.Variants) > 1
	if several {
		text += " Variants are compared by Wilcoxon's rank-sum test at 5%."
	}
	if withPaper {
		text += " Published figures are those of the paper's Table 2, compared by Welch's test at 5%."
	}
	if several || withPaper {
		text += " " + s.resolutionRule()
	}
	s.Paragraph(text)
	s.Table(t)
	if withPaper {
		s.birdNote()
	}
	s.standings()
}

func (s section) standings() {
	standings := s.Results.Standings(s.Resolution)
	if len(standings) < 2 {
		return
	}
	t := table{
		Caption: "Over all functions, against " + s.Plan.Variants[0].Name + " mode", TextColumns: 1,
		Header: []string{"variant", "mean rank", "wins / ties / losses", "signed-rank test of the means"},
	}
	for j, standing := range standings {
		row := []cell{{Text: s.Plan.Variants[j].Name}, rankCell(standing.MeanRank), {}, {}}
		if j > 0 {
			row[2], row[3] = cell{Text: record(standing.Wins, standing.Ties, standing.Losses)}, testCell(standing.SignedRank)
		}
		t.Rows = append(t.Rows, row)
	}
	s.Table(t)
}
