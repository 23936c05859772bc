package marketdata

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

func TestSummary(t *testing.T) {
	text := "Kurse / Datum;A;B;Notiz / 30.04.2024;1.065,9;50,4504;x / 31.03.2024;1.045;50,96 / 29.02.2024;1.100;49 / 31.01.2024;1.000;50 / 31.12.2023;990; / Summe;1;2"
	s := mustRead(t, Options{}, "kurse.csv", lines(text)).Summary
	want := `kurse.csv: 5 rows of prices (UTF-8, semicolon-separated, names in row 2, decimal commas, day before month, newest first)
2 assets, 3 monthly returns from 2024-02-29 to 2024-04-30, 12 periods a year
dropped 1 row: totals or notes below the table
dropped 1 row: the first prices have no return
dropped 1 row: an asset has no return ("B" lacks 1; see --exclude)
note: left out as text or unnamed: "Notiz"`
	if s.String() != want {
		t.Errorf("got\n%s\nwant\n%s", s, want)
	}
	got, err := json.MarshalIndent(s, "", "  ")
	must(t, err)
	fixture, err := os.ReadFile("testdata/summary.json")
	must(t, err)
	if string(got) != strings.TrimSpace(string(fixture)) {
		t.Errorf("the JSON form changed:\n%s", got)
	}
}

func TestAssumptionsAreNoted(t *testing.T) {
	for _, c := range []struct {
		text, want string
		opts       Options
	}{
		{text: "A / 100 / 101 / 50 / 51", want: `"A" changes by -50% in row 4`},
		{text: "A / 100 / 101 / 102.5", want: "--row-order"},
		{text: "Caf\xe9 / 0.01 / -0.01", want: "--encoding"},
		{text: "A / 1.5 / -99.99 / -2.5 / 3", want: "-99.99"},
		{text: cleanPrices, opts: Options{Periods: 252}, want: "the dates are monthly"},
		{text: editPrices("2024-02-29", "2024-05-31"), want: "out of order"},
		{text: cleanPrices + " / 2024-05-31,1070,51 / 2024-12-31,1080,52", want: "between 2024-05-31 and 2024-12-31"},
		{text: "Date,A / 2024-01-01,10 / 2024-01-22,11 / 2024-06-01,12", want: "not evenly spaced"},
	} {
		notes := mustRead(t, c.opts, "in.csv", lines(c.text)).Summary.Notes
		if !strings.Contains(strings.Join(notes, "\n"), c.want) {
			t.Errorf("%s: notes %q lack %q", c.text, notes, c.want)
		}
	}
}
