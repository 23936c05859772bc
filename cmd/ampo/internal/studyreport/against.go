package studyreport

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
	"github.com/ampo-go/ampo/internal/rivals"
	"github.com/ampo-go/ampo/internal/termtext"
)

// mostRivalColumns is the largest set that a page shows function by function unasked.
const mostRivalColumns = 10

func (s section) against(set *rivals.Set, detailed []string) {
	s.Heading("Against " + filepath.Base(set.Source))
	text := "The file's figures are taken as given, and as being for the same dimension and budget. Ranks are by mean error."
	if set.HasStd {
		text += " Wins, ties and losses are ours, by Welch's test at 5%."
	}
	s.Paragraph(text + " " + s.resolutionRule())
	if !s.Settings.Translate {
		s.Note("These runs were not translated. A method that is drawn to the origin, as paper mode is, gains from that on F06 to F17 " +
			"and on the CEC compositions; --translate removes the advantage.")
	}
	shown := slices.DeleteFunc(slices.Clone(set.Names), func(name string) bool { return !slices.Contains(detailed, name) })
	if s.full && len(set.Names) <= mostRivalColumns {
		shown = set.Names
	}
	for j := range s.Plan.Variants {
		s.rivalStandings(set, j)
		if len(shown) > 0 {
			s.rivalDetail(set, shown, j)
		}
	}
}

func (s section) rivalStandings(set *rivals.Set, variant int) {
	c := s.Against(set, variant)
	ours := "ampo " + s.Plan.Variants[variant].Name
	order := append([]rivals.Rival{{MeanRank: c.MeanRank}}, c.Rivals...)
	slices.SortStableFunc(order, func(a, b rivals.Rival) int { return cmp.Compare(a.MeanRank, b.MeanRank) })

	t := table{
		Caption: fmt.Sprintf("%s, ranked over %s", ours, termtext.Count(c.Ranked, "function")), TextColumns: 1,
		Header: []string{"algorithm", "mean rank", "our wins / ties / losses", "we lose on"},
	}
	for _, r := range order {
		row := []cell{{Text: r.Name}, rankCell(r.MeanRank), {}, {}}
		if r.Name == "" {
			row[0], row[1].Style = cell{Text: ours, Style: htmlreport.Strong}, htmlreport.Strong
		} else if set.HasStd {
			row[2].Text, row[3].Text = record(len(r.Wins), len(r.Ties), len(r.Losses)), shortList(r.Losses)
		}
		t.Rows = append(t.Rows, row)
	}
	s.Table(withoutBlankColumns(t))
}

func shortList(names []string) string {
	const most = 10
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], " "), len(names)-most+1)
	}
	return strings.Join(names, " ")
}

func (s section) rivalDetail(set *rivals.Set, names []string, variant int) {
	t := table{
		Caption: "Mean error", TextColumns: 1,
		Header: append([]string{"function", "ampo " + s.Plan.Variants[variant].Name}, names...),
	}
	if set.HasStd {
		t.Caption += "; ▲ marks a figure that we beat, and ▼ one that beats us"
	}
	for i, p := range s.Plan.Problems {
		series := s.Results.Series[i][variant]
		if len(series.Trials) == 0 || !set.Covers(p.ID) {
			continue
		}
		row := []cell{{Text: label(p)}, meanCell(series)}
		row[1].Style = htmlreport.Strong
		for _, name := range names {
			c := blank
			if f, ok := set.Figure(name, p.ID); ok {
				sign, _ := set.Verdict(rivals.Sample{Function: p.ID, Errors: series.Errors()}, name, s.Resolution)
				c = marked(numberCell(f.Mean), verdictOf(sign))
			}
			row = append(row, c)
		}
		t.Rows = append(t.Rows, row)
	}
	s.Table(t)
}
