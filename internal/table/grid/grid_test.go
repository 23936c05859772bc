package grid

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/internal/table/cell"
)

func TestCustomFormats(t *testing.T) {
	for want, codes := range map[numberFormat][]string{
		plainFormat:   {"General", "@", "# ??/32", `0.0"%"`, `0\%`, `0 "days"`, "0.00E+00", "[Red]0.0;[Blue]-0.0", `_-* #,##0\ [$kr.-406]_-`, `General" d"`},
		percentFormat: {"0.0%", "[Green]0%;[Red]-0%"},
		dateFormat:    {"yyyymmdd", "mmm", "[$-409]d\\-mmm\\-yy;@", "dd.mm.yyyy hh:mm:ss.000", `yyyy"年"m"月"`},
		clockFormat:   {"h:mm AM/PM", "[h]:mm", "mm:ss.0"},
	} {
		for _, code := range codes {
			if got := customFormat(code); got != want {
				t.Errorf("%s is format %d, want %d", code, got, want)
			}
		}
	}
}

const (
	bookPart   = `<workbook xmlns:r="r"><workbookPr date1904="1"/><sheets><sheet name="H" state="hidden" r:id="b"/><sheet name="S" r:id="a"/></sheets></workbook>`
	linksPart  = `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/Sheets/one.xml"/></Relationships>`
	stylesPart = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yymmdd"/></numFmts><cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="9"/><xf numFmtId="20"/></cellXfs></styleSheet>`
	sharedPart = `<sst><si><r><t>東</t></r><r><t>京_x0021_</t></r><rPh><t>とうきょう</t></rPh></si></sst>`
	sheetPart  = `<x:worksheet xmlns:x="x"><x:sheetData><x:row r="3"><x:c r="B3" t="s"><x:v>0</x:v></x:c><x:c s="1"><x:v>366.5</x:v></x:c>` +
		`<x:c s="2"><x:f>1/4</x:f><x:v>0.25</x:v></x:c><x:c s="3"><x:v>0.75</x:v></x:c><x:c t="b"><x:v>1</x:v></x:c></x:row></x:sheetData></x:worksheet>`
)

func readParts(tb testing.TB, book, links, styles, shared, sheet string) (*Grid, error) {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for name, text := range map[string]string{
		"xl/workbook.xml": book, "xl/_rels/workbook.xml.rels": links, "xl/styles.xml": styles, "xl/sharedStrings.xml": shared, "xl/sheets/one.xml": sheet,
	} {
		f, err := w.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = io.WriteString(f, text)
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	workbook, err := OpenWorkbook(b.Bytes(), Limits{Rows: 1000, Columns: 1000})
	if err != nil {
		return nil, err
	}
	return workbook.Pick("", func(*Grid) bool { return true })
}

func TestKindsOfCell(t *testing.T) {
	g, err := readParts(t, bookPart, linksPart, stylesPart, sharedPart, sheetPart)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"", "東京!", "1905-01-01 12:00:00", "0.25", "18:00:00", "TRUE"}
	if len(g.Rows) != 1 || g.Rows[0].Number != 3 || !slices.Equal(g.Rows[0].Cells, want) || !g.ShownAsPercent(3, 3) || g.ShownAsPercent(3, 2) {
		t.Errorf("got %+v", g)
	}
}

func TestEveryTruncatedSheetIsDamaged(t *testing.T) {
	for n := range len(sheetPart) {
		if _, err := readParts(t, bookPart, linksPart, stylesPart, sharedPart, sheetPart[:n]); !strings.Contains(fmt.Sprint(err), "damaged") {
			t.Errorf("cut at %d: %v", n, err)
		}
	}
}

func FuzzWorkbook(f *testing.F) {
	f.Add(bookPart, linksPart, stylesPart, sharedPart, sheetPart)
	f.Fuzz(func(t *testing.T, book, links, styles, shared, sheet string) {
		g, _ := readParts(t, book, links, styles, shared, sheet)
		for i := 0; g != nil && i < len(g.Rows); i++ {
			if row := g.Rows[i]; row.Width() == 0 || i > 0 && row.Number <= g.Rows[i-1].Number {
				t.Fatalf("rows %v", g.Rows)
			}
		}
	})
}

func FuzzSplitAgreesWithEncodingCSV(f *testing.F) {
	f.Add("a, \"b,\nc\" ,\n\n 1\t2  3 \n\"x\"\"\"\t;4|5", uint8(0))
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		sep := separators[int(choice)%len(separators)]
		text = strings.NewReplacer("\r", "\n", "#", "").Replace(text)
		var got, want []Row
		if split(text, sep, func(row Row) bool { got = append(got, Row{row.Number, slices.Clone(row.Cells)}); return true }) != nil {
			return
		}
		if sep.char == " " {
			text = strings.ReplaceAll(text, "\t", " ")
		}
		r := csv.NewReader(strings.NewReader(text))
		r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = rune(sep.char[0]), -1, true, sep.char != "\t"
		for cells, err := r.Read(); err == nil; cells, err = r.Read() {
			for i, s := range cells {
				cells[i] = cell.Trim(s)
			}
			if line, _ := r.FieldPos(0); (Row{line, cells}).Width() > 0 {
				want = append(want, Row{line, cells})
			}
		}
		if !slices.EqualFunc(got, want, func(a, b Row) bool { return a.Number == b.Number && slices.Equal(a.Cells, b.Cells) }) {
			t.Errorf("got %#v, want %#v", got, want)
		}
	})
}
