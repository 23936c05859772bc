// Package htmlreport builds a page of text, tables and charts that needs no
// other file and no script. Every string given to it is shown as text.
package htmlreport

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"os"
)

//go:embed page.html
var pageSource string

var pageTemplate = template.Must(template.New("page").Parse(pageSource))

// Page collects blocks in the order in which they are added.
type Page struct {
	title  string
	blocks []block
}

// block has one of its fields set.
type block struct {
	Heading, Subheading, Paragraph, Note string
	Facts                                []Fact
	Table                                *Table
	charts                               []Chart

	// Figures are the charts, once drawn.
	Figures []figure
}

// Fact is a named value, such as a setting of the run.
type Fact struct{ Name, Value string }

// Table is a grid of cells. It scrolls sideways where the window is too narrow.
type Table struct {
	Caption string
	Header  []string
	// TextColumns is the number of leading columns that align left. The rest hold numbers.
	TextColumns int
	Rows        [][]Cell
	// Footer holds rows of totals.
	Footer [][]Cell
}

// Cell is a table's cell.
type Cell struct {
	Text string
	// Detail is a second, smaller line.
	Detail string
	Style  Style
}

// Style is a cell's emphasis.
type Style string

// The styles. The zero value is plain.
const (
	Strong Style = "strong"
	Good   Style = "good"
	Bad    Style = "bad"
	Muted  Style = "muted"
)

// Cells returns plain cells.
func Cells(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}

// New returns an empty page.
func New(title string) *Page { return &Page{title: title} }

// Heading starts a section. A page with more than two lists them at its top.
func (p *Page) Heading(text string) { p.blocks = append(p.blocks, block{Heading: text}) }

// Subheading starts a part of a section.
func (p *Page) Subheading(text string) { p.blocks = append(p.blocks, block{Subheading: text}) }

// Paragraph adds running text.
func (p *Page) Paragraph(text string) { p.blocks = append(p.blocks, block{Paragraph: text}) }

// Note adds text that the reader must not miss.
func (p *Page) Note(text string) { p.blocks = append(p.blocks, block{Note: text}) }

// Facts adds a list of named values.
func (p *Page) Facts(facts ...Fact) { p.blocks = append(p.blocks, block{Facts: facts}) }

// Table adds a table.
func (p *Page) Table(t Table) { p.blocks = append(p.blocks, block{Table: &t}) }

// Charts adds a grid of small charts, or one large one.
func (p *Page) Charts(charts ...Chart) { p.blocks = append(p.blocks, block{charts: charts}) }

// Write draws the charts and writes the page.
func (p *Page) Write(w io.Writer) error {
	sections := 0
	for i := range p.blocks {
		b := &p.blocks[i]
		if b.Heading != "" {
			sections++
		}
		b.Figures = nil
		for _, chart := range b.charts {
			f, err := chart.draw(chartSize(len(b.charts)))
			if err != nil {
				return fmt.Errorf("drawing the chart %q: %w", f.Title, err)
			}
			b.Figures = append(b.Figures, f)
		}
	}
	return pageTemplate.Execute(w, struct {
		Title    string
		Contents bool
		Blocks   []block
	}{p.title, sections > 2, p.blocks})
}

// WriteFile writes the page to a file, which is left alone if a chart cannot be drawn.
func (p *Page) WriteFile(path string) error {
	var page bytes.Buffer
	if err := p.Write(&page); err != nil {
		return err
	}
	return os.WriteFile(path, page.Bytes(), 0o666)
}
