package studyreport

import (
	"fmt"
	"slices"

	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/internal/rivals"
)

// scalability is the paper's Tables 6 to 8.
func (s section) scalability() {
	s.Heading("Scalability")
	s.Paragraph("Mean error as the number of variables grows. Columns marked 'published' are cited from the paper's Tables 6 to 8. " +
		"The functions in those tables all have their minimum at the origin, which the published method finds at any size.")
	var dims []int
	for _, e := range s.Entries() {
		if !slices.Contains(dims, e.Problem.Dim) {
			dims = append(dims, e.Problem.Dim)
			s.Table(s.errorsAt(e.Problem.Dim))
		}
	}
}

func (s section) errorsAt(dim int) table {
	paper := rivals.FromPaper(dim)
	if dim == published.Dim {
		paper.Names = paper.Names[:1]
	}
	t := table{Caption: fmt.Sprintf("D = %d", dim), TextColumns: 1, Header: append([]string{"function"}, s.variantNames()...)}
	for _, name := range paper.Names {
		t.Header = append(t.Header, name+", published")
	}
	for i, p := range s.Plan.Problems {
		if p.Dim != dim || !hasRuns(s.Results.Series[i]) {
			continue
		}
		row := htmlreport.Cells(label(p))
		for _, series := range s.Results.Series[i] {
			c := meanCell(series)
			c.Style = htmlreport.Strong
			row = append(row, c)
		}
		for _, name := range paper.Names {
			c := blank
			if f, ok := paper.Figure(name, p.ID); ok && s.AsPublished(p) {
				c = numberCell(f.Mean)
			}
			row = append(row, c)
		}
		t.Rows = append(t.Rows, row)
	}
	return withoutBlankColumns(t)
}
