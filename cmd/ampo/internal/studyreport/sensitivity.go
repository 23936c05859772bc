package studyreport

import (
	"fmt"
	"slices"

	"github.com/ampo-go/ampo/cmd/ampo/internal/experiment"
	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/study"
)

// sensitivity is the paper's Tables 9 to 14.
func (s section) sensitivity() {
	s.Heading("Parameter sensitivity")
	s.Paragraph("Mean error of paper mode with one parameter changed, and the paper's figure, if any, in the next column. " +
		"▲ is better than the defaults and ▼ worse, by Wilcoxon's rank-sum test at 5%. " + s.resolutionRule())
	s.birdNote()
	standings := s.Results.Standings(s.Resolution)
	for _, sweep := range experiment.Sweeps {
		s.Table(s.sweepTable(sweep, standings))
	}
}

func (s section) sweepTable(sweep experiment.Sweep, standings []study.Standing) table {
	t := table{
		Caption:     fmt.Sprintf("%s: %s in the paper's Table %d", sweep.Parameter, sweep.Symbol, sweep.Table),
		TextColumns: 1, Header: []string{"function", "defaults"},
	}
	footer := htmlreport.Cells("better / same / worse", "")
	var variants []int
	for _, value := range sweep.Values() {
		j := slices.Index(s.variantNames(), sweep.VariantName(value))
		variants = append(variants, j)
		t.Header = append(t.Header, value, "published")
		if standings != nil {
			footer = append(footer, cell{Text: record(standings[j].Wins, standings[j].Ties, standings[j].Losses)}, cell{})
			t.Footer = [][]cell{footer}
		}
	}
	for i, p := range s.Plan.Problems {
		series := s.Results.Series[i]
		if !hasRuns(series) {
			continue
		}
		row := []cell{{Text: label(p)}, meanCell(series[0])}
		for k, value := range sweep.Values() {
			changed, theirs := series[variants[k]], blank
			if f, ok := published.Get(sweep.Table).Figure(p.ID, value); ok && s.inMainTables(p) {
				theirs = cell{Text: number(f.Value), Style: htmlreport.Muted}
			}
			row = append(row, marked(meanCell(changed), changed.Compare(series[0], s.Resolution).Verdict), theirs)
		}
		t.Rows = append(t.Rows, row)
	}
	return withoutBlankColumns(t)
}
