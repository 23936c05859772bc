package marketdata

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
)

// checkPromises tests what Data's documentation says of any successful read.
func checkPromises(t *testing.T, d *Data) {
	n := len(d.Assets)
	if n == 0 || n != d.Summary.Assets || len(slices.Compact(slices.Sorted(slices.Values(d.Assets)))) != n || slices.Contains(d.Assets, "") {
		t.Fatalf("assets %q", d.Assets)
	}
	rows := d.Returns
	if rows == nil {
		rows = append(d.Covariance, d.Mean)
	}
	if len(rows) < 2 || len(d.Returns) != d.Summary.RowsUsed {
		t.Fatalf("%d rows\n%s", len(rows), d.Summary)
	}
	for _, row := range rows {
		if len(row) != n || slices.ContainsFunc(row, func(v float64) bool { return !(math.Abs(v) < 1e30) }) {
			t.Fatalf("row %v of %d assets", row, n)
		}
	}
	if _, err := json.Marshal(d.Summary); err != nil || d.Summary.String() == "" {
		t.Fatalf("summary %+v: %v", d.Summary, err)
	}
}

// optionsFrom spends two bits on each option.
func optionsFrom(bits uint16) Options {
	return Options{
		Kind:      [4]Kind{"", Prices, GrossReturns, LogReturns}[bits&3],
		Unit:      [4]Unit{"", "", Fraction, Percent}[bits>>2&3],
		Header:    [4]Answer{"", "", Yes, No}[bits>>4&3],
		Index:     [4]Answer{"", "", Yes, No}[bits>>6&3],
		Decimal:   [4]Decimal{"", "", DecimalPoint, DecimalComma}[bits>>8&3],
		DateOrder: [4]DateOrder{"", DayFirst, MonthFirst, YearFirst}[bits>>10&3],
		Exclude:   [4][]string{nil, nil, {"A"}, {"1"}}[bits>>12&3],
		Table:     int(bits >> 14),
	}
}

func FuzzText(f *testing.F) {
	for _, c := range forms {
		f.Add(lines(c.text), uint16(0))
	}
	for _, c := range refusals {
		f.Add(lines(c.text), uint16(0))
	}
	f.Add(frenchFile, uint16(0))
	for _, layout := range []string{"OHLCAV", "COHLK%", "HLCV", "CMV"} {
		f.Add(foreignHeader(layout)+"\n"+strings.Join(download(layout, madeUpBars(1, 10)), "\n"), uint16(0))
	}
	long, _, _ := longTable("Yhtiö,Päivä,a,b,c", "CVR", "AA", "BB")
	f.Add(long[:len(long)/3], uint16(0))
	f.Fuzz(func(t *testing.T, text string, bits uint16) {
		if d, err := readFiles(optionsFrom(bits), "in.csv", text); err == nil {
			checkPromises(t, d)
		}
	})
}

func FuzzJoin(f *testing.F) {
	f.Add(yahooA, nasdaqB, uint16(2<<10))
	f.Add(lines(cleanPrices), lines("date,symbol,ret / 2024-02-29,X,0.1 / 2024-03-31,X,-0.1 / 2024-04-30,X,0.02"), uint16(0))
	f.Fuzz(func(t *testing.T, a, b string, bits uint16) {
		if d, err := readFiles(optionsFrom(bits), "A.csv", a, "B.csv", b); err == nil {
			checkPromises(t, d)
		}
	})
}

// The sheet is fuzzed before it is packed, since a changed archive only fails its checksum.
func FuzzSheet(f *testing.F) {
	f.Add(threeRows)
	f.Add(`<row r="2"><c r="B2" t="inlineStr"><is><t>A</t></is></c><c t="s"><v>0</v></c><c t="b" s="1"><v>1</v></c></row>` + threeRows)
	f.Fuzz(func(t *testing.T, rows string) {
		if d, err := readFiles(Options{}, "in.xlsx", workbookOf(t, rows)); err == nil {
			checkPromises(t, d)
		}
	})
}
