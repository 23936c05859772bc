package perfreport

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
)

const barWidth = 30

// WriteText writes the comparison with two bars for each case, scaled to the faster one.
func (c *Comparison) WriteText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "A: %s\nB: %s\n\nCASE\t\tFE/s\t\tB/A\n", describe(c.a), describe(c.b))
	for _, p := range c.pairs {
		bar := func(rate float64) string {
			return strings.Repeat("█", int(math.Ceil(barWidth*(rate/max(p.a.Median, p.b.Median)))))
		}
		fmt.Fprintf(table, "%s\tA\t%s\t%s\t\n", p.name(), formatRate(p.a.Median), bar(p.a.Median))
		fmt.Fprintf(table, "\tB\t%s\t%s\t%s\n", formatRate(p.b.Median), bar(p.b.Median), p.verdict())
	}
	fmt.Fprintf(table, "\n%s\n", c.summary())
	return table.Flush()
}

// Page is the comparison as a chart and a table.
func (c *Comparison) Page() *htmlreport.Page {
	chart := htmlreport.BarChart{Title: "B against A", Label: "change in evaluations a second, %"}
	table := htmlreport.Table{Header: []string{"Case", "A, FE/s", "B, FE/s", "B/A"}, TextColumns: 1}
	for _, p := range c.pairs {
		chart.Bars = append(chart.Bars, htmlreport.Bar{Name: p.name(), Value: 100 * (p.ratio() - 1), Text: p.verdict(), Highlight: p.ratio() < 1})
		table.Rows = append(table.Rows, htmlreport.Cells(p.name(), formatRate(p.a.Median), formatRate(p.b.Median), p.verdict()))
	}
	page := htmlreport.New("ampo perf: two reports compared")
	page.Facts(htmlreport.Fact{Name: "A", Value: describe(c.a)}, htmlreport.Fact{Name: "B", Value: describe(c.b)})
	page.Paragraph(c.summary())
	page.Charts(chart)
	page.Table(table)
	return page
}
