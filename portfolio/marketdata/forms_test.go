package marketdata

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Every form below holds these returns, or the prices 1000, 1100, 1045, 1065.9 and 50, 49, 50.96, 50.4504.
var cleanReturns = [][]float64{{0.1, -0.02}, {-0.05, 0.04}, {0.02, -0.01}}

const cleanPrices = "Date,A,B / 2024-01-31,1000,50 / 2024-02-29,1100,49 / 2024-03-31,1045,50.96 / 2024-04-30,1065.9,50.4504"

type form struct {
	name, text, assets string
	perYear            float64
	opts               Options
}

var forms = []form{
	{name: "bare returns", text: "0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", assets: "1,2"},
	{name: "periods given", text: "0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", assets: "1,2", perYear: 52, opts: Options{Periods: 52}},
	{name: "prices", text: cleanPrices, perYear: 12},
	{name: "undated prices", text: "A,B / 1000,50 / 1100,49 / 1045,50.96 / 1065.9,50.4504"},
	{name: "bare prices", text: "1000,50 / 1100,49 / 1045,50.96 / 1065.9,50.4504", assets: "1,2"},
	{name: "newest first", text: "Date,A,B / 2024-04-30,1065.9,50.4504 / 2024-03-31,1045,50.96 / 2024-02-29,1100,49 / 2024-01-31,1000,50", perYear: 12},
	{name: "undated newest first", text: "A,B / 1065.9,50.4504 / 1045,50.96 / 1100,49 / 1000,50", opts: Options{RowOrder: NewestFirst}},
	{name: "shuffled", text: "Date,A,B / 2024-03-31,1045,50.96 / 2024-01-31,1000,50 / 2024-04-30,1065.9,50.4504 / 2024-02-29,1100,49", perYear: 12},
	{name: "repeated row", text: cleanPrices + " / 2024-04-30,1065.9,50.4504", perYear: 12},
	{name: "repeated header", text: strings.Replace(cleanPrices, "2024-03", "Date,A,B / 2024-03", 1), perYear: 12},
	{name: "date last", text: "A,B,Date / 0.1,-0.02,2024-01-05 / -0.05,0.04,2024-01-12 / 0.02,-0.01,2024-01-19", perYear: 52},
	{name: "German", text: "sep=; / Datum;A;B / 31.01.2024;1.000,00 €;50,00 € / 29.02.2024;1.100,00 €;49,00 € / 31.03.2024;1.045,00 €;50,96 € / 30.04.2024;1.065,90 €;50,4504 €", perYear: 12},
	{name: "French spaces", text: "Date;A;B / 31 janv. 2024;1\u202f000;50 / 29 févr. 2024;1\u00a0100;49 / 31 mars 2024;1 045;50,96 / 30 avr. 2024;1 065,9;50,4504", perYear: 12},
	{name: "quoted dollars", text: `"Date","A","B" / "Jan 31, 2024","$1,000","$50" / "Feb 29, 2024","$1,100","$49" / "Mar 31, 2024","$1,045","$50.96" / "Apr 30, 2024","$1,065.90","$50.4504"`, perYear: 12},
	{name: "quoted decimal commas", text: `A,B / "0,1","-0,02" / "-0,05","0,04" / "0,02","-0,01"`},
	{name: "bare decimal commas", text: "0,1;-0,02 / -0,05;0,04 / 0,02;-0,01", assets: "1,2"},
	{name: "spaces and decimal commas", text: "A B /  0,1  -0,02 / -0,05  0,04 /  0,02 -0,01"},
	{name: "tabs", text: "A\tB / 0.1\t-0.02 / -0.05\t0.04 / 0.02\t-0.01"},
	{name: "pipes", text: "A|B / 0.1|-0.02 / -0.05|0.04 / 0.02|-0.01"},
	{name: "padded", text: "A , B  /  0.1,\t-0.02,  / -0.05,\t0.04, / 0.02,\t-0.01,"},
	{name: "carriage returns", text: "A,B\r0.1,-0.02\r-0.05,0.04\r\n\r\n0.02,-0.01\r"},
	{name: "percent signs", text: "A;B / 10%;−2 % / (5%);+4,0% / 2%;-1%"},
	{name: "percent detected", text: "A,B / 10,-2 / -5,4 / 2,-1"},
	{name: "percent with no header", text: "10,-2,x / -5,4,y / 2,-1,z", assets: "1,2"},
	{name: "percent given", text: "A,B / 10%,-2 / -5%,4 / 2%,-1", opts: Options{Unit: Percent}},
	{name: "gross", text: "A,B / 1.1,0.98 / 0.95,1.04 / 1.02,0.99", opts: Options{Kind: GrossReturns}},
	{name: "gross percent", text: "A,B / 110.0,98 / 95,104 / 102,99", opts: Options{Kind: GrossReturns}},
	{name: "rebased", text: "A,B / 1,1 / 1.1,0.98 / 1.045,1.0192 / 1.0659,1.009008"},
	{name: "log", text: "A,B / 0.09531017980432493,-0.020202707317519466 / -0.05129329438755058,0.03922071315328133 / 0.01980262729617973,-0.01005033585350145", opts: Options{Kind: LogReturns}},
	{name: "titles and footer", text: "Monthly closes / Exported,2024-05-02 / Assets,2 /  / " + cleanPrices + " / Total,4210.9,200.41 / Source: a broker", perYear: 12},
	{name: "statistics below", text: cleanPrices + " / ,1052.7,50.1 / Mean,1052.7,50.1 / Beta,1.1,0.9 / Alpha,0.1,0.2", perYear: 12},
	{name: "title over bare numbers", text: "Weekly returns / 0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", assets: "1,2"},
	{name: "comments", text: "# made by hand, in May, 2024 / # A,B / 0.1,-0.02 / -0.05,0.04 / # a note / 0.02,-0.01"},
	{name: "units row", text: "Date,A,B / ,%,% / 2024-01,10,-2 / 2024-02,-5,4 / 2024-03,2,-1", perYear: 12},
	{name: "currency row", text: "A,B / USD,EUR / 1000,50 / 1100,49 / 1045,50.96 / 1065.9,50.4504"},
	{name: "group row", text: ",Stocks, / " + cleanPrices, perYear: 12},
	{name: "late listing", text: "Date,A,B / 2023-10-31,990,NA / 2023-11-30,980,null / 2023-12-31,995,#N/A" + cleanPrices[8:], perYear: 12},
	{name: "first row of gaps", text: "Date,A,B / 2023Q4,, / 2024Q1,0.1,-0.02 / 2024Q2,-0.05,0.04 / 2024Q3,0.02,-0.01", perYear: 4},
	{name: "compact days", text: "20240105,0.1,-0.02 / 20240112,-0.05,0.04 / 20240119,0.02,-0.01", assets: "1,2", perYear: 52},
	{name: "compact months", text: "When,A,B / 196011,1000,50 / 196012,1100,49 / 196101,1045,50.96 / 196102,1065.9,50.4504", perYear: 12},
	{name: "serials", text: "45322,1000,50 / 45351,1100,49 / 45382,1045,50.96 / 45412,1065.9,50.4504", assets: "1,2", perYear: 12},
	{name: "named serials", text: "Date,A,B / 45412,1065.9,50.4504 / 45382,1045,50.96 / 45351,1100,49 / 45322,1000,50", perYear: 12},
	{name: "years", text: "Year,A,B / 2021,0.1,-0.02 / 2022,-0.05,0.04 / 2023,0.02,-0.01", perYear: 1},
	{name: "bare years", text: "2020,1000,50 / 2021,1100,49 / 2022,1045,50.96 / 2023,1065.9,50.4504", assets: "1,2", perYear: 1},
	{name: "year and month", text: "year,month,A,B / 2023,11,0.1,-0.02 / 2023,12,-0.05,0.04 / 2024,1,0.02,-0.01", perYear: 12},
	{name: "Unix time", text: "time,A,B / 1704412800000,0.1,-0.02 / 1705017600000,-0.05,0.04 / 1705622400000,0.02,-0.01", perYear: 52},
	{name: "across the century", text: "Date,A,B / 31/12/67,1000,50 / 31/12/68,1100,49 / 31/12/69,1045,50.96 / 31/12/70,1065.9,50.4504", perYear: 1},
	{name: "firsts of the month", text: "Date,A,B / 01/11/2023,1000,50 / 01/12/2023,1100,49 / 01/01/2024,1045,50.96 / 01/02/2024,1065.9,50.4504", perYear: 12},
	{name: "day first given", text: "Date,A,B / 01/02/2024,0.1,-0.02 / 01/03/2024,-0.05,0.04 / 01/04/2024,0.02,-0.01", perYear: 12, opts: Options{DateOrder: DayFirst}},
	{name: "month first given", text: "Date,A,B / 01/02/2024,0.1,-0.02 / 01/03/2024,-0.05,0.04 / 01/04/2024,0.02,-0.01", perYear: 252, opts: Options{DateOrder: MonthFirst}},
	{name: "intraday", text: "Time,A,B / 2024-01-05 11:00 AM,0.1,-0.02 / 2024-01-05 12:00 PM,-0.05,0.04 / 2024-01-05 1:00 PM,0.02,-0.01"},
	{name: "counter", text: "1,1000,50 / 2,1100,49 / 3,1045,50.96 / 4,1065.9,50.4504", assets: "1,2"},
	{name: "counter and total", text: "Week,A,B / 7,0.1,-0.02 / 8,-0.05,0.04 / 9,0.02,-0.01 / ,0.07,0.01"},
	{name: "counter and dates", text: ",Date,A,B / 0,2024-01-05,0.1,-0.02 / 1,2024-01-12,-0.05,0.04 / 2,2024-01-19,0.02,-0.01", perYear: 52},
	{name: "index given", text: "Run,A,B / 7,0.1,-0.02 / 3,-0.05,0.04 / 9,0.02,-0.01", opts: Options{Index: Yes}},
	{name: "text labels", text: "Label,A,B / T1,1000,50 / T2,1100,49 / T3,1045,50.96 / T4,1065.9,50.4504"},
	{name: "R", text: `"A" "B" / "1" 0.1 -0.02 / "2" -0.05 0.04 / "3" 0.02 -0.01`},
	{name: "pandas defaults", text: ",0,1 / 0,0.1,-0.02 / 1,-0.05,0.04 / 2,0.02,-0.01", assets: "0,1"},
	{name: "numeric tickers", text: strings.Replace(cleanPrices, "A,B", "1001,0050", 1), assets: "1001,0050", perYear: 12},
	{name: "undated numeric tickers", text: "7203,6758 / 0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", assets: "7203,6758"},
	{name: "mixed tickers", text: "7203,B / 1000,50 / 1100,49 / 1045,50.96 / 1065.9,50.4504", assets: "7203,B"},
	{name: "header given", text: "1001,51 / 1000,50 / 1100,49 / 1045,50.96 / 1065.9,50.4504", assets: "1001,51", opts: Options{Header: Yes}},
	{name: "title with a comma", text: "Returns, weekly / 0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", assets: "1,2", opts: Options{Header: No}},
	{name: "tickers that are words", text: "LOW,OPEN / 1000,50 / 1100,49 / 1045,50.96 / 1065.9,50.4504", assets: "LOW,OPEN"},
	{name: "tickers T and RF", text: "T,RF / 1000,50 / 1100,49 / 1045,50.96 / 1065.9,50.4504", assets: "T,RF"},
	{name: "ticker NA", text: "NA,RF / 0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", assets: "NA,RF"},
	{name: "same name twice", text: "A,A / 0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", assets: "A,A (2)"},
	{name: "awkward names", text: "\"=A1\",\"Fund \"\"B\"\"\n\x1bplc\" / 0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", assets: `=A1,Fund "B" plc`},
	{name: "risk-free column", text: "A,B,RF / 0.1,-0.02,0.003 / -0.05,0.04,0.003 / 0.02,-0.01,0.004"},
	{name: "remarks and an empty column", text: "A,C,B,Remarks / 0.1,,-0.02,ok / -0.05,,0.04, / 0.02,,-0.01,late"},
	{name: "assets picked", text: "A,X,B / 0.1,1,-0.02 / -0.05,oops,0.04 / 0.02,9,-0.01", opts: Options{Assets: []string{"b", "A"}}},
	{name: "assets excluded", text: "0.1,0.3,-0.02 / -0.05,0.3,0.04 / 0.02,0.3,-0.01", assets: "1,3", opts: Options{Exclude: []string{"2"}}},
	{name: "second table", text: "Old / C,D / 0.3,-0.1 / -0.2,0.1 /  / New / A,B / 0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", opts: Options{Table: 2}},
	{name: "yfinance", text: "Price,Close,Close,Volume,Volume / Ticker,A,B,A,B / Date,,,, / " + wideQuotes("%[1]v,%[2]v,900,70"), perYear: 12},
	{name: "yfinance adjusted", text: ",Adj Close,Adj Close,Close,Close / ,A,B,A,B / Date,,,, / " + wideQuotes("%[1]v,%[2]v,900,70"), perYear: 12},
	{name: "yfinance by ticker", text: "Ticker,A,A,B,B / Price,Open,Close,Open,Close / Date,,,, / " + wideQuotes("900,%[1]v,70,%[2]v"), perYear: 12},
	{name: "merged tickers", text: ",A,,B, / Date,Open,Close,Open,Close / " + wideQuotes("900,%[1]v,70,%[2]v"), perYear: 12},
	{name: "terminal export", text: ",A,B / Dates,PX_LAST,PX_LAST / " + wideQuotes("%v,%v"), perYear: 12},
	{name: "yfinance with remarks", text: "Price,Close,Close,Note / Ticker,A,B,seen / Date,,,seen / " + wideQuotes("%v,%v,seen"), perYear: 12},
	{name: "live quote", text: strings.Replace(cleanPrices, "A,B", "A,B / 9:41 AM,1070,50.5", 1), perYear: 12},
	{name: "figures under the names", text: strings.Replace(cleanPrices, "Date,A,B", "When,A,B / Beta,1.1,0.9", 1), perYear: 12},
	{name: "rows of NA", text: cleanPrices + " / NA,NA,NA / NA,NA,NA", perYear: 12},
	{name: "unnamed last column", text: "Date,A,B, / " + wideQuotes("%v,%v,7.5"), perYear: 12},
	{name: "quantmod", text: "Index,A.Close,A.Adjusted,B.Volume,B.Adjusted / " + wideQuotes("900,%[1]v,70,%[2]v"), perYear: 12},
	{name: "flattened", text: "Date,Adj Close_A,Adj Close_B,Close_A,Close_B / " + wideQuotes("%[1]v,%[2]v,900,70"), perYear: 12},
	{name: "a row per ticker", text: "date,symbol,return / 2024-01,A,0.1 / 2024-01,B,-0.02 / 2024-02,A,-0.05 / 2024-02,B,0.04 / 2024-03,A,0.02 / 2024-03,B,-0.01", perYear: 12},
}

// wideQuotes lays out the rows of cleanPrices by a format that takes A's and B's price.
func wideQuotes(format string) string {
	var rows []string
	for _, row := range strings.Split(cleanPrices, " / ")[1:] {
		cells := strings.Split(row, ",")
		rows = append(rows, cells[0]+","+fmt.Sprintf(format, cells[1], cells[2]))
	}
	return strings.Join(rows, " / ")
}

func TestForms(t *testing.T) {
	for _, f := range forms {
		t.Run(f.name, func(t *testing.T) {
			if f.assets == "" {
				f.assets = "A,B"
			}
			checkData(t, mustRead(t, f.opts, "in.csv", lines(f.text)), f.assets, cleanReturns, f.perYear)
		})
	}
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		encoding             encoding.Encoding
		asset, option, found string
	}{
		{unicode.UTF8BOM, "Nestlé", "", "UTF-8"},
		{unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "Nestlé", "", "UTF-16"},
		{unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "Nestlé", "", "UTF-16"},
		{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "Nestlé", "", "UTF-16"},
		{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "Nestlé", "", "UTF-16"},
		{utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "Nestlé", "", "UTF-32"},
		{charmap.Windows1252, "Nestlé €", "", "Windows-1252"},
		{charmap.Windows1251, "Сбер", "cp1251", "cp1251"},
		{japanese.ShiftJIS, "トヨタ", "shift_jis", "shift_jis"},
	} {
		text, err := c.encoding.NewEncoder().String(c.asset + ",B\r\n0.1,-0.02\r\n-0.05,0.04\r\n0.02,-0.01\r\n\x1a")
		if err != nil {
			t.Fatal(err)
		}
		d := mustRead(t, Options{Encoding: c.option}, "in.csv", text)
		checkData(t, d, c.asset+",B", cleanReturns, 0)
		if got := d.Summary.Files[0].Encoding; got != c.found {
			t.Errorf("encoding %s, want %s", got, c.found)
		}
	}
}

// A made-up file in the layout of Kenneth French's library.
const frenchFile = `This file was created by CMPT_IND_RETS using the 202403 CRSP database.
It holds returns for 2 made-up portfolios, built in June.

Missing data are indicated by -99.99 or -999.

  Average Value Weighted Returns -- Monthly
,A    ,B    ,RF
196011,   0.45, -99.99,   0.21
196012,   0.10,  -0.02,   0.22
196101,  -0.05,   0.04,   0.20
196102,   0.02,  -0.01,   0.23

  Average Value Weighted Returns -- Annual
,A    ,B    ,RF
  1960,   -999,   3.00,   2.10
  1961,  10.00,  -2.00,   2.20
  1962,  -5.00,   4.00,   2.00
  1963,   2.00,  -1.00,   2.30

  Number of Firms in Portfolios
,A    ,B    ,RF
196011,     31,     40,      1
196012,     31,     41,      1
196101,     32,     41,      1

Copyright 2024 Nobody
`

func TestFrenchLibrary(t *testing.T) {
	for name, text := range map[string]string{
		"csv": frenchFile,
		"txt": strings.ReplaceAll(frenchFile, ",", " "),
		"zip": string(mustUnwrap(t, zipOf(t, "Portfolios.CSV", frenchFile))),
	} {
		t.Run(name, func(t *testing.T) {
			checkData(t, mustRead(t, Options{}, "in", text), "A,B", [][]float64{{0.001, -0.0002}, {-0.0005, 0.0004}, {0.0002, -0.0001}}, 12)
			checkData(t, mustRead(t, Options{Table: 2}, "in", text), "A,B", cleanReturns, 1)
			d, err := readFiles(Options{Table: 3}, "in", text)
			checkError(t, d, err, "Number of Firms|--table")
		})
	}
}

func TestORLibrary(t *testing.T) {
	d := mustRead(t, Options{}, "port.txt", lines(" 2 /  .01 .5 /  -.02 .25 /  1 1 1.0 /  1 2 -.5 /  2 2 1.0"))
	if d.Returns != nil || !sameReturns([][]float64{d.Mean}, [][]float64{{0.01, -0.02}}) ||
		!sameReturns(d.Covariance, [][]float64{{0.25, -0.0625}, {-0.0625, 0.0625}}) {
		t.Errorf("got %+v", d)
	}
}

func TestGapsInPrices(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       [][]float64
		perYear    float64
	}{
		{"no return spans a missing price", "Date,A,B / 2023-11-30,800,40 / 2023-12-31,900," + cleanPrices[8:], cleanReturns, 12},
		{"nor a missing month", "Date,A,B / 2023-11-30,800,40 / 2023-12-31,NA,NA" + cleanPrices[8:], cleanReturns, 12},
		{"a holiday is skipped", "Date,A,B / 2024-07-02,1000,50 / 2024-07-03,1100,49 / 2024-07-04,.,. / 2024-07-05,1045,50.96 / 2024-07-08,1065.9,50.4504", cleanReturns, 252},
		{"so is a weekend", "Date,A,B / 2024-07-11,1000,50 / 2024-07-12,1100,49 / 2024-07-13,1200, / 2024-07-14,1150, / 2024-07-15,1045,50.96 / 2024-07-16,1065.9,50.4504", cleanReturns, 252},
		{"unless all trade", "Date,A,B / 2024-07-11,1000,50 / 2024-07-12,1100,49 / 2024-07-13,1045,50.96 / 2024-07-14,1065.9,50.4504", cleanReturns, 365},
	} {
		t.Run(c.name, func(t *testing.T) {
			checkData(t, mustRead(t, Options{}, "in.csv", lines(c.text)), "A,B", c.want, c.perYear)
		})
	}
}

var (
	yahooA = lines("Date,Open,High,Low,Close,Adj Close,Volume / 2024-07-01,5,7,4,6,990,100 / 2024-07-02,5,7,4,6,1000,100 / 2024-07-03,5,7,4,6,1100,0 / " +
		"2024-07-04,null,null,null,null,null,null / 2024-07-05,5,7,4,6,1045,900 / 2024-07-08,5,7,4,6,1065.9,100")
	nasdaqB = lines("Date,Close/Last,Volume,Open,High,Low / 07/08/2024 16:00,$50.4504,1,$5,$7,$4 / 07/05/2024 16:00,$50.96,1,$5,$7,$4 / " +
		"07/04/2024 16:00,$55,1,$5,$7,$4 / 07/03/2024 16:00,$49,1,$5,$7,$4 / 07/02/2024 16:00,$50,1,$5,$7,$4")
)

func TestJoin(t *testing.T) {
	opts := Options{DateOrder: MonthFirst}
	checkData(t, mustRead(t, opts, "dir/A.csv", yahooA, "B.csv", nasdaqB), "A,B", cleanReturns, 252)

	returnsB := lines("Date,Return / 2024-07-03,-2% / 2024-07-05,4% / 2024-07-08,-1%")
	checkData(t, mustRead(t, opts, "A.csv", yahooA, "B.csv", returnsB), "A,B", cleanReturns, 252)

	opts.Exclude = []string{"C"}
	checkData(t, mustRead(t, opts, "C.csv", yahooA, "A.csv", yahooA, "B.csv", nasdaqB), "A,B", cleanReturns, 252)

	for other, want := range map[string]string{
		"X / 0.1 / -0.1 / 0.05": "B.csv|no dates",
		cleanPrices:             "B.csv|monthly|daily",
		"Date,X / 2020-01-06,10 / 2020-01-07,11 / 2020-01-08,12": "0 dates in common",
		"1 / .1 .2 / 1 1 1": "OR-Library|joined",
	} {
		d, err := readFiles(Options{}, "A.csv", yahooA, "B.csv", lines(other))
		checkError(t, d, err, want)
	}
}
