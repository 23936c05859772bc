// Package sheet holds measured figures as Markdown tables.
package sheet

import (
	"fmt"
	"math"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/stats"
)

// Table has a column of labels and then columns of figures.
type Table struct {
	// Name marks the table's place in a page.
	Name   string
	Header []string
	Rows   [][]string
	// Note is a paragraph under the table.
	Note string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

func (t Table) String() string {
	line := func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }
	text := line(t.Header) + "|---|" + strings.Repeat("--:|", len(t.Header)-1) + "\n"
	for _, row := range t.Rows {
		text += line(row)
	}
	if t.Note != "" {
		text += "\n" + t.Note + "\n"
	}
	return text
}

// Into replaces what stands between <!-- Name --> and <!-- /Name --> in a page.
func (t Table) Into(page string) (string, error) {
	opening, closing := "<!-- "+t.Name+" -->", "<!-- /"+t.Name+" -->"
	before, rest, _ := strings.Cut(page, opening)
	_, after, found := strings.Cut(rest, closing)
	if !found {
		return "", fmt.Errorf("the page lacks %s followed by %s", opening, closing)
	}
	return before + opening + "\n\n" + t.String() + "\n" + closing + after, nil
}

var english = message.NewPrinter(language.English)

// Count writes a whole number with commas.
func Count(n int) string { return english.Sprintf("%d", n) }

// Number writes three significant digits, or all that stand before the point.
func Number(v float64) string { return digits(v, 3) }

// Ratio writes one decimal, or two significant digits below 1.
func Ratio(v float64) string {
	if v >= 1 {
		return english.Sprintf("%.1f", v)
	}
	return digits(v, 2)
}

func digits(v float64, n int) string {
	if v == 0 {
		return "0"
	}
	decimals := max(n-1-int(math.Floor(math.Log10(math.Abs(v)))), 0)
	return english.Sprintf(fmt.Sprintf("%%.%df", decimals), v)
}

// Percent writes a share in whole per cent.
func Percent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

// Modes are in the order of the tables.
var Modes = []ampo.Mode{ampo.Paper, ampo.Adaptive}

// Mode is a mode's name in Go.
func Mode(m ampo.Mode) string { return strings.ToUpper(m.String()[:1]) + m.String()[1:] }

// Median is the median of a figure over some runs.
func Median[T any](runs []T, figure func(T) float64) float64 {
	values := make([]float64, len(runs))
	for i, run := range runs {
		values[i] = figure(run)
	}
	return stats.Summarize(values).Median
}
