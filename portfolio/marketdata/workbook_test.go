package marketdata

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/ampo-go/ampo/internal/table/grid"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// zipOf packs pairs of name and content.
func zipOf(tb testing.TB, pairs ...string) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for pair := range slices.Chunk(pairs, 2) {
		f, err := w.Create(pair[0])
		must(tb, err)
		_, err = io.WriteString(f, pair[1])
		must(tb, err)
	}
	must(tb, w.Close())
	return b.Bytes()
}

func tempFile(tb testing.TB, data []byte) string {
	path := filepath.Join(tb.TempDir(), "in")
	must(tb, os.WriteFile(path, data, 0o600))
	return path
}

func mustUnwrap(t *testing.T, archive []byte) []byte {
	data, err := grid.Load(tempFile(t, archive))
	must(t, err)
	return data
}

// workbookOf wraps the XML of a sheet's rows in the least that makes a workbook.
func workbookOf(tb testing.TB, rows string) string {
	const schemas = "http://schemas.openxmlformats.org/"
	const links = `<Relationships xmlns="` + schemas + `package/2006/relationships"><Relationship Id="r1" Type="` + schemas + `officeDocument/2006/relationships/%s" Target="%s"/></Relationships>`
	return string(zipOf(tb,
		"_rels/.rels", fmt.Sprintf(links, "officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels", fmt.Sprintf(links, "worksheet", "worksheets/sheet1.xml"),
		"xl/workbook.xml", `<workbook xmlns="`+schemas+`spreadsheetml/2006/main" xmlns:r="`+schemas+`officeDocument/2006/relationships"><sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets></workbook>`,
		"xl/worksheets/sheet1.xml", `<worksheet><dimension ref="A1:XFD1048576"/><sheetData>`+rows+`</sheetData></worksheet>`))
}

const threeRows = `<row><c><v>0.1</v></c><c><v>-2E-2</v></c></row><row><c><v>-0.05</v></c><c><v>0.04</v></c></row><row><c><v>0.02</v></c><c><v>-0.01</v></c></row>`

// fill writes rows given as for lines, from cell B3, as numbers, dates and text.
func fill(t *testing.T, f *excelize.File, sheet, text string, numberFormat int) {
	_, err := f.NewSheet(sheet)
	must(t, err)
	style, err := f.NewStyle(&excelize.Style{NumFmt: numberFormat})
	must(t, err)
	for i, row := range strings.Split(text, " / ") {
		for j, text := range strings.Split(row, ",") {
			at, _ := excelize.CoordinatesToCellName(j+2, i+3)
			if v, err := strconv.ParseFloat(text, 64); err == nil {
				must(t, f.SetCellValue(sheet, at, v))
				must(t, f.SetCellStyle(sheet, at, at, style))
			} else if day, err := time.Parse(time.DateOnly, text); err == nil {
				must(t, f.SetCellValue(sheet, at, day))
			} else {
				must(t, f.SetCellValue(sheet, at, text))
			}
		}
	}
}

func TestWorkbook(t *testing.T) {
	const wholeNumbers, wholePercent = 3, 9
	for _, date1904 := range []bool{false, true} {
		f := excelize.NewFile()
		must(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
		fill(t, f, "Notes", "Settings / Version,2 / Assets,2", 0)
		fill(t, f, "Holdings", "Ticker,Shares,Cost / A,10,900 / B,30,45", 0)
		fill(t, f, "Hidden", "X,Y / 0.01,-0.01 / -0.01,0.02", 0)
		must(t, f.SetSheetVisible("Hidden", false))
		fill(t, f, "Closes", "Closing prices /  / "+editPrices("Date", "As of"), wholeNumbers)
		fill(t, f, "Returns", "C,D / 0.1,-0.02 / -0.05,0.04 / 0.02,-0.01", wholePercent)
		fill(t, f, "Faulty", editPrices("1045", "halted"), 0)
		b, err := f.WriteToBuffer()
		must(t, err)

		d := mustRead(t, Options{}, "in.xlsx", b.String())
		checkData(t, d, "A,B", cleanReturns, 12)
		if d.Summary.Files[0].Sheet != "Closes" || d.Summary.Last != "2024-04-30" {
			t.Errorf("1904 %v: %s", date1904, d.Summary)
		}
		for _, sheet := range []string{"returns", "6"} {
			checkData(t, mustRead(t, Options{Sheet: sheet}, "in.xlsx", b.String()), "C,D", cleanReturns, 0)
		}
		// The cells show 10% and hold 0.1, so a unit read off the screen must not shrink them.
		checkData(t, mustRead(t, Options{Sheet: "Returns", Unit: Percent}, "in.xlsx", b.String()), "C,D", cleanReturns, 0)
		d, err = readFiles(Options{Sheet: "Faulty"}, "in.xlsx", b.String())
		checkError(t, d, err, `in.xlsx, sheet "Faulty", row 6, column 3|halted`)
		d, err = readFiles(Options{Sheet: "Nope"}, "in.xlsx", b.String())
		checkError(t, d, err, `--sheet|"Closes"`)
	}
}

func TestWorkbookIsSizedByItsCells(t *testing.T) {
	checkData(t, mustRead(t, Options{}, "in.xlsx", workbookOf(t, threeRows+`<row r="1048576"><c r="XFD1048576" s="0"/></row>`)), "1,2", cleanReturns, 0)
}

func TestDamagedSheetIsNotAShortOne(t *testing.T) {
	for _, damage := range []string{"<row><c t=\"inlineStr\"><is><t>a\x01</t></is></c></row>", "<row><c><v>1</c></row>", "<row>&</row>", `<row><c t="s"><v>7</v></c></row>`} {
		d, err := readFiles(Options{}, "in.xlsx", workbookOf(t, threeRows+damage+threeRows))
		checkError(t, d, err, "damaged|row 4")
	}
}

// formattedBook has 60 weeks from 2024-01-05 in column A, and the values in column B.
func formattedBook(t *testing.T, date1904 bool, dateFormat func(i int) string, value func(i int) (v float64, format string)) string {
	f := excelize.NewFile()
	must(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
	set := func(at string, v float64, format string) {
		style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &format})
		must(t, err)
		must(t, f.SetCellValue("Sheet1", at, v))
		must(t, f.SetCellStyle("Sheet1", at, at, style))
	}
	must(t, f.SetSheetRow("Sheet1", "A1", &[]string{"Date", "X"}))
	first := map[bool]int{false: 45296, true: 43834}[date1904]
	for i := range 60 {
		set(fmt.Sprint("A", i+2), float64(first+7*i), dateFormat(i))
		v, format := value(i)
		set(fmt.Sprint("B", i+2), v, format)
	}
	b, err := f.WriteToBuffer()
	must(t, err)
	return b.String()
}

func TestEachCellHasItsOwnFormat(t *testing.T) {
	for _, date1904 := range []bool{false, true} {
		for _, formats := range [][2]string{{"yyyymmdd", "# ?/8"}, {"General", `0.0" May"`}, {`[$-F800]dddd\,\ mmmm\ dd`, `0.00;[Red]\-0.00`}, {"ddmmyy", "00-00-00"}} {
			dateFormat := func(i int) string { return map[bool]string{false: formats[0], true: "General"}[i == 49] }
			book := formattedBook(t, date1904, dateFormat, func(i int) (float64, string) { return 101.25 + float64(i+i%3)/8, formats[1] })
			if d := mustRead(t, Options{}, "in.xlsx", book); d.Summary.First != "2024-01-12" || len(d.Returns) != 59 || !sameReturns(d.Returns[:1], [][]float64{{101.5/101.25 - 1}}) {
				t.Errorf("%q, 1904 %v: %s", formats, date1904, d.Summary)
			}
		}
	}
}

func TestPercentUnitLeavesPercentCellsAlone(t *testing.T) {
	gain := func(i int) float64 { return float64(i%7-3) / 100 }
	book := func(odd float64) string {
		return formattedBook(t, false, func(int) string { return "d-mmm-yy" }, func(i int) (float64, string) {
			if i == 48 {
				return odd, "General"
			}
			return gain(i), "0.0%"
		})
	}
	for _, odd := range []float64{0, 3} {
		d := mustRead(t, Options{Unit: Percent}, "in.xlsx", book(odd))
		if d.Returns[48][0] != odd/100 || d.Returns[0][0] != gain(0) || d.Returns[55][0] != gain(55) {
			t.Errorf("with a plain %v: %v", odd, d.Returns)
		}
	}
	d, err := readFiles(Options{Unit: Percent}, "in.xlsx", book(0.03))
	checkError(t, d, err, "row 50, column 2|--unit fraction")
}

func TestStoredNumbersKeepTheirPointAmongDecimalCommas(t *testing.T) {
	var rows string
	for _, r := range [][2]string{{"1.25", "50,0"}, {"1.375", "49,0"}, {"1.30625", "50,96"}, {"1.332375", "50,4504"}} {
		rows += `<row><c><v>` + r[0] + `</v></c><c t="inlineStr"><is><t>` + r[1] + `</t></is></c></row>`
	}
	checkData(t, mustRead(t, Options{Kind: Prices}, "in.xlsx", workbookOf(t, rows)), "1,2", cleanReturns, 0)
}
