package marketdata

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/termtext"
)

// Summary is an account of how the input was understood.
type Summary struct {
	Files  []File `json:"files"`
	Assets int    `json:"assets"`
	// Period is daily, weekly, monthly and so on, or empty if the dates do not say.
	Period         string  `json:"period,omitempty"`
	PeriodsPerYear float64 `json:"periods_per_year"`
	// First and Last are the dates of the first and last return used.
	First string `json:"first,omitempty"`
	Last  string `json:"last,omitempty"`
	// RowsUsed is the number of periods in which every asset has a return.
	RowsUsed int       `json:"rows_used"`
	Dropped  []Dropped `json:"dropped,omitempty"`
	// Notes are assumptions and oddities that the user should check.
	Notes []string `json:"notes,omitempty"`
}

// File is how one file was understood.
type File struct {
	Path string `json:"path"`
	// Format is text, workbook or or-library.
	Format    string `json:"format"`
	Encoding  string `json:"encoding,omitempty"`
	Separator string `json:"separator,omitempty"`
	Sheet     string `json:"sheet,omitempty"`
	// Table counts from 1, and is set only when the file holds several.
	Table     int       `json:"table,omitempty"`
	Kind      Kind      `json:"kind"`
	Unit      Unit      `json:"unit,omitempty"`
	Decimal   Decimal   `json:"decimal,omitempty"`
	DateOrder DateOrder `json:"date_order,omitempty"`
	RowOrder  RowOrder  `json:"row_order,omitempty"`
	// HeaderRow is the line or row that holds the names, from 1; 0 if there is none.
	HeaderRow int `json:"header_row,omitempty"`
	// Rows is the number of rows of data.
	Rows int `json:"rows"`
}

// Dropped counts the rows that were left out for one reason.
type Dropped struct {
	Rows   int    `json:"rows"`
	Reason string `json:"reason"`
}

func (s *Summary) drop(rows int, reason string) {
	if i := slices.IndexFunc(s.Dropped, func(d Dropped) bool { return d.Reason == reason }); i >= 0 {
		s.Dropped[i].Rows += rows
	} else if rows > 0 {
		s.Dropped = append(s.Dropped, Dropped{rows, reason})
	}
}

func (s *Summary) note(text string) {
	const maxNotes = 20
	switch {
	case slices.Contains(s.Notes, text):
	case len(s.Notes) < maxNotes:
		s.Notes = append(s.Notes, text)
	case len(s.Notes) == maxNotes:
		s.Notes = append(s.Notes, "further notes are left out")
	}
}

// String returns a few lines for a terminal, with no final newline.
func (s Summary) String() string {
	const maxFiles = 5
	var lines []string
	for _, f := range s.Files[:min(len(s.Files), maxFiles)] {
		lines = append(lines, f.describe())
	}
	if more := len(s.Files) - maxFiles; more > 0 {
		lines = append(lines, "and "+termtext.Count(more, "more file"))
	}
	parts := []string{termtext.Count(s.Assets, "asset")}
	if s.RowsUsed > 0 {
		used := termtext.Count(s.RowsUsed, strings.TrimSpace(s.Period+" return"))
		if s.First != "" {
			used += " from " + s.First + " to " + s.Last
		}
		parts = append(parts, used)
	}
	if s.PeriodsPerYear > 0 {
		parts = append(parts, fmt.Sprintf("%g periods a year", s.PeriodsPerYear))
	}
	lines = append(lines, strings.Join(parts, ", "))
	for _, d := range s.Dropped {
		lines = append(lines, "dropped "+termtext.Count(d.Rows, "row")+": "+d.Reason)
	}
	for _, note := range s.Notes {
		lines = append(lines, "note: "+note)
	}
	return strings.Join(lines, "\n")
}

func (f File) describe() string {
	if f.Kind == Moments {
		return f.Path + ": means, deviations and correlations (OR-Library)"
	}
	what := string(f.Kind)
	if f.Kind == GrossReturns || f.Kind == LogReturns {
		what += " returns"
	}
	switch f.Unit {
	case Percent:
		what += " in percent"
	case Fraction:
		what += " as fractions"
	}
	var how []string
	add := func(when bool, text string) {
		if when {
			how = append(how, text)
		}
	}
	add(f.Sheet != "", fmt.Sprintf("sheet %q", f.Sheet))
	add(f.Encoding != "", f.Encoding)
	add(f.Separator != "", f.Separator+"-separated")
	add(f.Table > 0, fmt.Sprintf("table %d", f.Table))
	add(f.HeaderRow > 0, fmt.Sprintf("names in row %d", f.HeaderRow))
	add(f.HeaderRow == 0, "no header")
	add(f.Decimal == DecimalComma, "decimal commas")
	add(f.DateOrder == DayFirst, "day before month")
	add(f.DateOrder == MonthFirst, "month before day")
	add(f.RowOrder == NewestFirst, "newest first")
	return fmt.Sprintf("%s: %s of %s (%s)", f.Path, termtext.Count(f.Rows, "row"), what, strings.Join(how, ", "))
}
