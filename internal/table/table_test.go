package table

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// lines lets a test write a file on one line, with " / " between its rows.
func lines(text string) string { return strings.ReplaceAll(text, " / ", "\n") + "\n" }

// dump writes each column as name[unit]=values, with "text" for one that has some.
func dump(t *Table) string {
	var columns []string
	for j, name := range t.Names {
		if t.Units[j] != "" {
			name += "[" + t.Units[j] + "]"
		}
		values, err := t.Column(j)
		text := strings.Trim(fmt.Sprint(values), "[]")
		if err != nil {
			text = "text"
		}
		columns = append(columns, name+"="+text)
	}
	return strings.Join(columns, "; ")
}

const (
	body     = "0,2.5 / 1,-3 / 2,1000"
	named    = "t=0 1 2; y=2.5 -3 1000"
	nameless = "=0 1 2; =2.5 -3 1000"
)

var forms = []struct {
	name, text, want string
	opts             Options
}{
	{name: "plain", text: "t,y / " + body, want: named},
	{name: "no header", text: body, want: nameless},
	{name: "commas and blanks", text: "t, y / 0, 2.5 / 1, -3 / 2, 1000", want: named},
	{name: "decimal commas", text: "t;y / 0;2,5 / 1;-3 / 2;1.000,0", want: named},
	{name: "quoted decimal commas", text: `"t","y" / 0,"2,5" / 1,-3 / 2,1000`, want: named},
	{name: "blanks", text: "  t   y /  0  2.5 / 1 \t -3  /   2 1e3", want: named},
	{name: "Fortran", text: "0.0D+00 2.5D+00 / 1.0d+00 -3.0D+00 / 2 1.0D+03", want: nameless},
	{name: "carriage returns", text: "\ufefft\ty\r0\t2.5\r1\t-3\r\r2\t1000", want: named},
	{name: "titles and footer", text: "Run 4, Tuesday / Samples,3 / Gain,20 /  / t,y / " + body + " / Mean,333 / End of file", want: named},
	{name: "many settings", text: strings.Repeat("Setting,7 / ", 300) + "t,y / " + body, want: named},
	{name: "title without names", text: "Decay, / " + body, want: nameless},
	{name: "count of rows", text: "3 / 0 2.5 / 1 -3 / 2 1000", want: nameless},
	{name: "comments", text: `# a 5" disc / # t y / 0 2.5 # first / # 9 9 / 1 -3 / % 8 8 / 2 1000`, want: named},
	{name: "comment after commas", text: "t,y / # by hand, twice / 0,2.5 # first, best / 1,-3 / 2,1000", want: named},
	{name: "label before the names", text: "b1 = 5 2 /  / Data: t y / 0 2.5 / 1 -3 / 2 1000", want: named},
	{name: "rule under the names", text: "t y / -- ---- / 0 2.5 / 1 -3 / 2 1000", want: named},
	{name: "units", text: "t,y / ms,µmol/L / " + body, want: "t[ms]=0 1 2; y[µmol/L]=2.5 -3 1000"},
	{name: "units in brackets", text: "t y / (ticks) [widgets] / 0 2.5 / 1 -3 / 2 1000", want: "t[ticks]=0 1 2; y[widgets]=2.5 -3 1000"},
	{name: "one unit and remarks", text: "t,y / ,mV / first,run A / " + body, want: "t=0 1 2; y[mV]=2.5 -3 1000"},
	{name: "units beside names", text: "t (s) y [a. u.] / 0 2.5 / 1 -3 / 2 1000", want: "t (s)=0 1 2; y [a. u.]=2.5 -3 1000"},
	{name: "names that are units", text: "V,A / " + body, want: "V=0 1 2; A=2.5 -3 1000"},
	{name: "names that are numbers", text: "nm,25 / " + body, want: "nm=0 1 2; 25=2.5 -3 1000"},
	{name: "header given", text: "7,8 / " + body, want: "7=0 1 2; 8=2.5 -3 1000", opts: Options{Header: "yes"}},
	{name: "header denied", text: "Run 4, Tuesday / " + body, want: nameless, opts: Options{Header: "no"}},
	{name: "gaps", text: "t,y / 0, / NA,2 / 2,3 / 3 / 4,#N/A", want: "t=0 NaN 2 3 4; y=NaN 2 3 NaN NaN"},
	{name: "text columns", text: "id,day,t,y,note / a,2024-01-02,0,2.5,ok / b,2024-01-03,1,-3, / c,2024-01-04,2,1000,late", want: "id=text; day=text; " + named + "; note=text"},
	{name: "trailing separators", text: "t,y, / 0,2.5, / 1,-3, / 2,1000,", want: named},
	{name: "R", text: `"t" "y" / "1" 0 2.5 / "2" 1 -3 / "3" 2 1000`, want: "=1 2 3; " + named},
	{name: "pandas", text: ",0,1 / 0,0,2.5 / 1,1,-3 / 2,2,1000", want: "=0 1 2; 0=0 1 2; 1=2.5 -3 1000"},
	{name: "one column", text: "y / 2,5 / -3 / 1000", want: "y=2.5 -3 1000", opts: Options{Separator: "semicolon"}},
	{name: "one row", text: "t,y / 0,2.5", want: "t=0; y=2.5"},
	{name: "percent", text: "t,y / 0,250% / 1,-3 / 2,1000", want: named},
	{name: "joined files", text: "t,y / 0,2.5 / t,y / 1,-3 / 2,1000", want: named},
	{name: "second table", text: "a,b / 7,8 / 9,9 /  / t,y / " + body, want: named, opts: Options{Table: 2}},
	{name: "infinities", text: "t,y / 0,+Inf / 1,-infinity / 2,inf / 3,5", want: "t=0 1 2 3; y=+Inf -Inf +Inf 5", opts: Options{Infinities: true}},
	{name: "mark given", text: "t;y / 0;2,500 / 1;-3 / 2;1000", want: named, opts: Options{Decimal: "comma"}},
}

func TestForms(t *testing.T) {
	for _, f := range forms {
		got, err := Read(strings.NewReader(lines(f.text)), "in", f.opts)
		if err != nil {
			t.Errorf("%s: %v", f.name, err)
		} else if dump(got) != f.want {
			t.Errorf("%s: got %s, want %s", f.name, dump(got), f.want)
		}
	}
}

var refusals = map[string]string{
	"":                                   "in: the file is empty",
	"t,y":                                "no rows of numbers",
	"t,y / 0,1 / 1,oops / 2,3":           `in, row 3, column 2 ("y"): "oops" is not a number`,
	"t,y / 0,<LOD / 1,2 / 2,3":           `row 2, column 2 ("y"): "<LOD"`,
	"t,y / abc,1 / 1,2 / 2,3":            `row 2, column 1 ("t"): "abc"`,
	"t,y / 0,1 / 1,2 / 2,Inf":            `row 4, column 2 ("y"): "Inf"`,
	"t,y / 0,1 / #DIV/0!,2 / 2,3":        `row 3, column 1`,
	"t;y / 0;1.5 / 1;2,5 / 2;3.5":        "--decimal",
	"t;y / 0;1,500 / 1;2,250":            "--decimal point or --decimal comma",
	"t,y / 0,1 / 1,2,5 / 2,3":            "row 3 has 3 cells",
	"t,y / 0,5,1,5 / 1,5,2,5":            "the header in row 1 has 2",
	"t y z / 0 1 2 / 1 2 / 2 3 4":        "row 3 has 2 cells",
	"t,y / 0,1 / lamp off / 2,3 / 3,4":   `"lamp off" in row 3`,
	"a,b / 0,1 / 1,2 / c,d / 2,3 / 3,4":  "--table: 1, rows 2-3; 2, rows 5-6",
	`t,y / 0,1 / 1,"2 / 2,3`:             "row 3: a quotation mark",
	strings.Repeat("1,", 30_000) + "1.5": "more columns than the limit",
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals {
		got, err := Read(strings.NewReader(lines(text)), "in", Options{})
		for j := 0; err == nil && j < len(got.Names); j++ {
			_, err = got.Column(j)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestAccount(t *testing.T) {
	got, err := Read(strings.NewReader(lines("Title / t;y / 0;2,5 /  / # note / 1;3 / Total;5,5")), "in", Options{})
	if err != nil {
		t.Fatal(err)
	}
	if want := "in: 2 rows of 2 columns (UTF-8, semicolon-separated, names in row 2, decimal commas)"; got.String() != want {
		t.Errorf("got %s", got)
	}
	if got.Line(0) != 3 || got.Line(1) != 6 || !slices.Equal(got.Notes, []string{`the table ends above row 7: "Total 5,5"`}) {
		t.Errorf("lines %v, notes %q", got.lines, got.Notes)
	}
}

func TestWorkbook(t *testing.T) {
	f := excelize.NewFile()
	if _, err := f.NewSheet("Data"); err != nil {
		t.Fatal(err)
	}
	for sheet, rows := range map[string][][]any{
		"Sheet1": {{"Gain", 20}, {"Offset", 3}},
		"Data":   {{"Decay"}, {"t", "y"}, {0, 2.5}, {1, -3}, {2, 1000}},
	} {
		for i, row := range rows {
			if err := f.SetSheetRow(sheet, fmt.Sprint("A", i+2), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	file, err := f.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	got, err := Read(file, "in.xlsx", Options{})
	if err != nil || dump(got) != named || got.Line(0) != 4 {
		t.Errorf("got %v, %v", got, err)
	}
}

func manyRows(n int) string {
	var b strings.Builder
	b.WriteString("t,y,sigma\n")
	for i := range n {
		fmt.Fprintf(&b, "%.6f,%.9g,0.05\n", float64(i)/1000, math.Sin(float64(i)))
	}
	return b.String()
}

func TestMemoryFollowsTheNumbers(t *testing.T) {
	const rows = 50_000
	data := []byte(manyRows(rows))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got, err := read("in", Options{}, func() ([]byte, error) { return data, nil })
	runtime.ReadMemStats(&after)
	if err != nil || got.Rows() != rows {
		t.Fatal(got, err)
	}
	if perRow := (after.TotalAlloc - before.TotalAlloc) / rows; perRow > 3*3*8 {
		t.Errorf("allocated %d bytes for each row of 3 numbers", perRow)
	}
}

func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{100_000, 1_000_000} {
		data := []byte(manyRows(rows))
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				if _, err := read("in", Options{}, func() ([]byte, error) { return data, nil }); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func FuzzRead(f *testing.F) {
	for _, form := range forms {
		f.Add(lines(form.text), uint8(0))
	}
	for text := range refusals {
		f.Add(lines(text[:min(len(text), 100)]), uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, bits uint8) {
		opts := Options{Header: [4]string{"", "", "yes", "no"}[bits&3], Table: int(bits >> 2 & 3), Separator: [4]string{"", "", "space", "comma"}[bits>>4&3]}
		got, err := Read(strings.NewReader(text), "in", opts)
		if err != nil {
			return
		}
		if got.Rows() == 0 || len(got.Names) == 0 || len(got.Units) != len(got.Names) || !slices.IsSorted(got.lines) {
			t.Fatalf("%v, on lines %v", got, got.lines)
		}
		for j := range got.Names {
			if values, err := got.Column(j); err == nil && (len(values) != got.Rows() || slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) })) {
				t.Fatalf("column %d of %v is %v", j, got, values)
			}
		}
	})
}
