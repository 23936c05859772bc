package studyreport

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
)

const textWidth = 100

// textDocument lays blocks out for a terminal. It leaves out charts.
type textDocument struct{ strings.Builder }

func (d *textDocument) Heading(text string) {
	text = printable(text)
	fmt.Fprintf(d, "\n%s\n%s\n", text, strings.Repeat("=", utf8.RuneCountInString(text)))
}

func (d *textDocument) Subheading(text string)     { fmt.Fprintf(d, "\n%s\n", printable(text)) }
func (d *textDocument) Note(text string)           { d.Paragraph(text) }
func (d *textDocument) Charts(...htmlreport.Chart) {}

func (d *textDocument) Paragraph(text string) {
	column := textWidth
	for _, word := range strings.Fields(printable(text)) {
		width := utf8.RuneCountInString(word)
		if column+1+width > textWidth {
			d.WriteString("\n" + word)
			column = width
		} else {
			d.WriteString(" " + word)
			column += 1 + width
		}
	}
	d.WriteString("\n")
}

func (d *textDocument) Facts(facts ...htmlreport.Fact) {
	for _, f := range facts {
		fmt.Fprintf(d, "%-15s %s\n", f.Name+":", printable(f.Value))
	}
}

func (d *textDocument) Table(t htmlreport.Table) {
	d.WriteString("\n")
	if t.Caption != "" {
		d.WriteString(printable(t.Caption) + "\n")
	}
	var lines [][]string
	widths := make([]int, len(t.Header))
	for _, row := range slices.Concat([][]htmlreport.Cell{htmlreport.Cells(t.Header...)}, t.Rows, t.Footer) {
		line := make([]string, len(row))
		for i, cell := range row {
			line[i] = printable(cell.Text)
			if cell.Detail != "" {
				line[i] += " (" + printable(cell.Detail) + ")"
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(line[i]))
		}
		lines = append(lines, line)
	}
	for _, line := range lines {
		for i := range line {
			width := widths[i]
			if i < t.TextColumns {
				width = -width
			}
			line[i] = fmt.Sprintf("%*s", width, line[i])
		}
		d.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
	}
}

// printable keeps the names in a user's file from moving the terminal's cursor.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
