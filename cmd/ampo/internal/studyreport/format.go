package studyreport

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/study"
)

type (
	cell  = htmlreport.Cell
	table = htmlreport.Table
)

var blank = cell{Text: "–", Style: htmlreport.Muted}

// number has five significant digits, as the paper's figures do.
func number(v float64) string { return withDigits(v, 5) }

func withDigits(v float64, digits int) string {
	if math.IsNaN(v) {
		return blank.Text
	}
	if v == 0 {
		return "0"
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	if size := math.Abs(rounded); size >= 1e-3 && size < 1e5 {
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return strconv.FormatFloat(rounded, 'e', digits-1, 64)
}

func numberCell(v float64) cell { return cell{Text: number(v)} }

func meanCell(s study.Series) cell {
	if len(s.Trials) == 0 {
		return blank
	}
	return numberCell(s.Summary().Mean)
}

func rankCell(rank float64) cell {
	if math.IsNaN(rank) {
		return blank
	}
	return cell{Text: strconv.FormatFloat(rank, 'f', 2, 64)}
}

func record(wins, ties, losses int) string { return fmt.Sprintf("%d / %d / %d", wins, ties, losses) }

func verdictOf(sign int) study.Verdict {
	return [...]study.Verdict{study.Better, study.Same, study.Worse}[sign+1]
}

func verdictStyle(v study.Verdict) htmlreport.Style {
	return map[study.Verdict]htmlreport.Style{study.Better: htmlreport.Good, study.Worse: htmlreport.Bad}[v]
}

func testCell(t study.Test) cell {
	return cell{Text: fmt.Sprintf("%s, p = %s", t.Verdict, withDigits(t.P, 2)), Style: verdictStyle(t.Verdict)}
}

// marked adds a verdict to a figure, for a reader who cannot see its colour.
func marked(c cell, v study.Verdict) cell {
	if mark, ok := map[study.Verdict]string{study.Better: "▲ ", study.Worse: "▼ "}[v]; ok {
		c.Text, c.Style = mark+c.Text, verdictStyle(v)
	}
	return c
}

func label(p study.Problem) string { return strings.TrimSpace(p.ID + " " + p.Name) }

func hasRuns(row []study.Series) bool {
	return slices.ContainsFunc(row, func(s study.Series) bool { return len(s.Trials) > 0 })
}

func (s section) variantNames() []string {
	var names []string
	for _, v := range s.Plan.Variants {
		names = append(names, v.Name)
	}
	return names
}

func (s section) resolutionRule() string {
	if s.Resolution == 0 {
		return "Errors are compared to the last bit."
	}
	return fmt.Sprintf("In tests and ranks, errors under %g count as 0.", s.Resolution)
}

// withoutBlankColumns drops the columns that have nothing to say in this run.
func withoutBlankColumns(t table) table {
	for j := len(t.Header) - 1; j >= t.TextColumns; j-- {
		if slices.ContainsFunc(t.Rows, func(row []cell) bool { return row[j] != blank && row[j] != cell{} }) {
			continue
		}
		t.Header = slices.Delete(t.Header, j, j+1)
		for _, rows := range [][][]cell{t.Rows, t.Footer} {
			for i := range rows {
				rows[i] = slices.Delete(rows[i], j, j+1)
			}
		}
	}
	return t
}
