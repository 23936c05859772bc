package sheet

import "testing"

func TestIntoReplacesOnlyItsOwnTable(t *testing.T) {
	table := Table{Name: "a", Header: []string{"", "ns"}, Rows: [][]string{{"x", "1"}}}
	got, err := table.Into("top\n<!-- a -->old<!-- /a -->\n<!-- a-b -->kept<!-- /a-b -->")
	if want := "top\n<!-- a -->\n\n|  | ns |\n|---|--:|\n| x | 1 |\n\n<!-- /a -->\n<!-- a-b -->kept<!-- /a-b -->"; err != nil || got != want {
		t.Errorf("%q: %v", got, err)
	}
	if _, err := table.Into("<!-- a --> never closed"); err == nil {
		t.Error("a page without the closing mark is accepted")
	}
}

func TestNumbers(t *testing.T) {
	for _, c := range [][2]string{
		{Number(29712.4), "29,712"}, {Number(20.46), "20.5"}, {Number(0.4567), "0.457"},
		{Ratio(10.26), "10.3"}, {Ratio(0.00712), "0.0071"}, {Ratio(0), "0"}, {Count(1e6), "1,000,000"},
	} {
		if c[0] != c[1] {
			t.Errorf("%s, want %s", c[0], c[1])
		}
	}
}
