package marketdata

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func editPrices(old, new string) string { return strings.Replace(cleanPrices, old, new, 1) }

var refusals = []struct {
	name, text, want string
	opts             Options
}{
	{name: "zero price", text: editPrices("1045", "0"), want: "in.csv, row 4, column 2|not above 0"},
	{name: "negative price", text: editPrices("50.96", "-50.96"), want: "in.csv, row 4, column 3|not above 0"},
	{name: "negative first price", text: "A,B / -1000,50 / 1100,49 / 1045,50.96", want: "in.csv, row 2, column 1|not above 0"},
	{name: "zeros before listing", text: "A,B / 10,0 / 11,0 / 12,0 / 11,5 / 10,5.1", want: "in.csv, row 2, column 2|not above 0"},
	{name: "zero price, newest first", text: "Date,A / 2024-03-31,10 / 2024-02-29,11 / 2024-01-31,0", want: "in.csv, row 4, column 2|not above 0"},
	{name: "text for a price", text: editPrices("1045", "halted"), want: `in.csv, row 4, column 2|"halted"`},
	{name: "text for a return", text: "0.1,-0.02 / -0.05,oops / 0.02,-0.01", want: `in.csv, row 2, column 2|"oops"`},
	{name: "text in the first row", text: "abc,-0.02 / -0.05,0.04 / 0.02,-0.01", want: `in.csv, row 1, column 1|"abc"`},
	{name: "text in the last row", text: "A,B / 0.1,-0.02 / -0.05,0.04 / abc,-0.01", want: `in.csv, row 4, column 1|"abc"`},
	{name: "last row mostly text", text: "A,B,C / 0.1,-0.02,0.1 / -0.05,0.04,0.1 / x,y,-0.01", want: `in.csv, row 4, column 1|"x"`},
	{name: "text beside a label", text: "Week,A,B / W1,0.1,-0.02 / W2,-0.05,0.04 / W3,0.1,0.02 / W4,oops,-0.01", want: `in.csv, row 5, column 2|"oops"`},
	{name: "text in one column", text: "A / 0.1 / -0.05 / oops / 0.02", want: `in.csv, row 4, column 1|"oops"`},
	{name: "row of text", text: editPrices("2024-03", "market closed / 2024-03"), want: "row 4, column 1|middle"},
	{name: "subtotal", text: editPrices("2024-03", "Total,2100,99 / 2024-03"), want: "row 4, column 1|middle"},
	{name: "failed formula", text: editPrices("1045", "#DIV/0!"), want: "row 4, column 2|#DIV/0!"},
	{name: "infinity", text: editPrices("1045", "Inf"), want: "row 4, column 2"},
	{name: "overflow", text: editPrices("1045", "1e999"), want: "row 4, column 2|range"},
	{name: "unknown suffix", text: "A,B / 10,5.1 pts / 11,5.2 pts / 12,5.3 pts", want: "row 2, column 2"},
	{name: "lost decimal point", text: editPrices("50.96", "5096"), want: "row 4, column 3|--kind prices"},
	{name: "loss past 100%", text: "A,B / 0.01,-0.02 / -1.5,0.04 / 0.02,-0.01 / 0.01,0.02", want: "row 3, column 1|--unit"},
	{name: "stray decimal comma", text: "A;B / 0.1;-0.02 / -0.05;0,04 / 0.02;-0.01", want: "row 3, column 2|--decimal"},
	{name: "comma or thousands", text: "A;B / 1,234;998 / 1,240;990 / 1,236;995", want: "row 2, column 1|--decimal"},
	{name: "point or thousands", text: "A;B / 998;50 / 1.002;51 / 1.010;52", want: "row 3, column 1|--decimal"},
	{name: "unquoted thousands", text: editPrices("1045", "1,045"), want: "row 4 has 4 cells"},
	{name: "unquoted thousands and trailing commas", text: "A,B, / 900,50, / 1,045,51, / 950,52,", want: "row 3 has 3 cells"},
	{name: "unquoted decimal commas", text: "A,B / 100,5,50,25 / 101,5,51,75 / 102,5,50,5", want: "row 2 has 4 cells"},
	{name: "one column of decimal commas", text: "101,25 / 102,31 / 101,28", want: "--separator"},
	{name: "open quote", text: editPrices("1045", `"1045`), want: "row 4|quotation"},
	{name: "day or month", text: "Date,A / 01/02/2024,0.1 / 01/03/2024,-0.05 / 01/04/2024,0.02", want: "--date-order dmy|--date-order mdy"},
	{name: "impossible date", text: editPrices("02-29", "02-30"), want: "row 3, column 1|not a date"},
	{name: "no date", text: editPrices("2024-02-29", ""), want: "row 3, column 1|not a date"},
	{name: "date twice", text: editPrices("03-31", "02-29"), want: "row 4, column 1|2024-02-29|row 3"},
	{name: "dates side by side", text: "Date,A,Date,B / 2024-01-08,10,2024-01-08,5 / 2024-01-09,11,2024-01-10,6 / 2024-01-10,12,2024-01-11,7", want: "row 3, column 3|separate files"},
	{name: "unknown dates", text: "Date,A / 5 tammi,10 / 4 tammi,11 / 3 tammi,12", want: "--row-order"},
	{name: "names or data", text: "7203,6758 / 2500.5,13000 / 2510,13100.5 / 2490,13050", want: "--header"},
	{name: "index or asset", text: "X,A / 45322,10 / 45351,11 / 45382,12 / 45412,11 / 45443,12", want: "--index"},
	{name: "gross or prices", text: "A,B / 1.1,0.98 / 0.95,1.04 / 1.02,0.99", want: "--kind gross|--kind prices"},
	{name: "small and positive", text: "A,B / 0.010,0.021 / 0.011,0.020 / 0.012,0.022", want: "--kind"},
	{name: "prices beside returns", text: "A,B / 100,-0.02 / 101,0.04 / 102,-0.01 / 101,-0.03", want: `"A"|--exclude`},
	{name: "fraction or percent", text: "A,B / 0.3,-0.2 / -0.5,0.4 / 0.2,-0.1", want: "--unit"},
	{name: "large gains", text: "A / 2.8 / 0.56 / 0.22 / -0.44 / -0.22 / 1.15", want: "--unit"},
	{name: "some percent signs", text: "A,B / 10%,-2 / -5%,4 / 2%,-1", want: "row 2, column 2|--unit"},
	{name: "said to be percent", text: "A (%),B (%) / 0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", want: "--unit"},
	{name: "said to be logs", text: "Log returns / A,B / 0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", want: "--kind log"},
	{name: "two tables", text: "C,D / 0.3,-0.1 / -0.2,0.1 /  / A,B / 0.1,-0.02 / -0.05,0.04", want: "2 tables|--table"},
	{name: "no such table", text: cleanPrices, opts: Options{Table: 2}, want: "--table 2"},
	{name: "transposed", text: "Fund,2024-01-31,2024-02-29,2024-03-31 / A,10,11,12 / B,5,6,7 / C,8,9,8", want: "transpose"},
	{name: "transposed years", text: ",2021,2022,2023 / A,10,11,12 / B,5,6,7 / C,8,9,8", want: "transpose"},
	{name: "list of assets", text: "Ticker,Return,Risk / A,0.1,0.2 / B,-0.1,0.3 / C,0.05,0.1", want: "names assets"},
	{name: "covariances", text: "0.04,-0.01,0 / -0.01,0.09,0.02 / 0,0.02,0.01", want: "symmetric"},
	{name: "one return", text: "A,B / 10,5 / 11,6", want: "at least 2"},
	{name: "no overlap", text: "A,B / 0.1, / -0.1, / ,0.1 / ,-0.1", want: "fewer than 2|--exclude"},
	{name: "only markers", text: "A,B / -999,-999 / -999,-999 / -999,-999", want: "no column"},
	{name: "no such asset", text: cleanPrices, opts: Options{Assets: []string{"A", "Z"}}, want: `--assets|"z"`},
	{name: "nothing to exclude", text: cleanPrices, opts: Options{Exclude: []string{"Z"}}, want: `--exclude|"z"`},
	{name: "all excluded", text: cleanPrices, opts: Options{Exclude: []string{"A", "B"}}, want: "--exclude"},
	{name: "empty", want: "empty"},
	{name: "header only", text: "Date,A,B", want: "no rows of numbers"},
	{name: "web page", text: "<!DOCTYPE html>", want: "web page"},
	{name: "old workbook", text: "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", want: ".xls"},
	{name: "binary", text: "abcdefgh\x00\x01\x02 and more", want: "neither text"},
	{name: "damaged workbook", text: "PK\x03\x04 cut short", want: "damaged"},
	{name: "OR-Library cut short", text: "3 / .1 .2 / .1 .2 / .1 .2 / 1 1 1 / 1 2 .5 / 1 3 .5", want: "2 and 3 is missing"},
	{name: "OR-Library too short", text: "9000 / .1 .2 / 1 1 1", want: "ends after 3"},
	{name: "OR-Library bad asset", text: "2 / .1 .2 / .1 .2 / 1 3 .5", want: "row 4, column 2"},
	{name: "OR-Library bad correlation", text: "2 / .1 .2 / .1 .2 / 1 2 1.5", want: "row 4, column 3"},
	{name: "bad kind", opts: Options{Kind: "yields"}, want: "--kind"},
	{name: "bad encoding", opts: Options{Encoding: "klingon"}, want: "--encoding"},
	{name: "bad periods", opts: Options{Periods: math.NaN()}, want: "--periods"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		t.Run(c.name, func(t *testing.T) {
			d, err := readFiles(c.opts, "in.csv", lines(c.text))
			checkError(t, d, err, c.want)
		})
	}
}

func TestRefusalsThatNeedManyRows(t *testing.T) {
	a, b := 100.0, 40.0
	walk := func(rng *rand.Rand) { a, b = a*(1+0.01*rng.NormFloat64()), b*(1+0.01*rng.NormFloat64()) }
	for want, row := range map[string]func(i int, rng *rand.Rand) string{
		"column 3|does not move like": func(_ int, rng *rand.Rand) string {
			walk(rng)
			return fmt.Sprintf("%.2f,%.2f,%d", a, b, 1e6+rng.IntN(3e6))
		},
		"cumulative": func(i int, rng *rand.Rand) string {
			return fmt.Sprintf("%.4f,%.4f", math.Sin(float64(i)/30)+0.01*rng.NormFloat64(), float64(i-100)/500)
		},
		"--kind gross": func(_ int, rng *rand.Rand) string {
			return fmt.Sprintf("%.2f,%.2f", 100+rng.NormFloat64(), 100+rng.NormFloat64())
		},
		"column 3|another unit": func(_ int, rng *rand.Rand) string {
			return fmt.Sprintf("%.4f,%.4f,%.2f", 0.01*rng.NormFloat64(), 0.01*rng.NormFloat64(), rng.NormFloat64())
		},
		"basis points": func(_ int, rng *rand.Rand) string {
			return fmt.Sprintf("%.1f,%.1f", 200*rng.NormFloat64(), 200*rng.NormFloat64())
		},
		"--index": func(i int, rng *rand.Rand) string {
			walk(rng)
			return fmt.Sprintf("%.3f,%.2f", 1990+float64(i)/12, a)
		},
	} {
		t.Run(want, func(t *testing.T) {
			d, err := readFiles(Options{}, "in.csv", generate("", 200, row))
			checkError(t, d, err, want)
		})
	}
}

func TestRisingPriceOfTickerTIsNoIndex(t *testing.T) {
	d := mustRead(t, Options{}, "in.csv", lines("T,B / 16.3,6.5 / 16.4,6.4 / 16.8,6.6 / 16.9,6.7 / 17.5,6.5 / 17.6,6.8"))
	if len(d.Assets) != 2 {
		t.Error(d.Summary)
	}
}

func TestUnlabelledTotalIsDropped(t *testing.T) {
	body := "A,B / 0.1,-0.02 / -0.05,0.04 / 0.02,-0.01 / 0.01,0.01 / -0.03,0.02 / "
	for last, want := range map[string]int{"0.05,0.04": 5, "0.01,0.008": 5, "0.05,0.03": 6} {
		if got := len(mustRead(t, Options{}, "in.csv", lines(body+last)).Returns); got != want {
			t.Errorf("last row %s: %d returns, want %d", last, got, want)
		}
	}
}
