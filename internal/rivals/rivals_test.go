package rivals

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/ampo-go/ampo/internal/refdata"
	"github.com/ampo-go/ampo/internal/stats"
)

const (
	longLayout = "\ufeffAlgorithm,year,function,mean,std\r\n" +
		"A,2014,1,0.000000e+00,0\r\nA,2014,2,5.000000e+00,1\r\nA,2014,3,1.000000e+00,1e-1\r\nA,2014,23,3.152441e+02,4e-13\r\n" +
		"B,2014,1,2.000000e+00,1\r\nB,2014,2,2.100000e+00,9\r\nB,2014,3,,\r\n"
	wideLayout = "function, A, B\ncec1,0,7\nCEC02,2.5,1\nF18,,3\n"
)

var samples = []Sample{
	{"cec1", []float64{9e-9, 1e-12, 0}},
	{"cec2", []float64{1.9, 2, 2.1}},
	{"F18", []float64{2.9, 3, 3.1}},
	{"cec23", []float64{315.24410218, 315.24410218, 315.24410218}},
	{"F06", []float64{1, 2, 3}},
}

func mustRead(t *testing.T, text string) *Set {
	t.Helper()
	set, err := read(strings.NewReader(text), 51)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestWinsTiesAndLosses(t *testing.T) {
	c := mustRead(t, longLayout).Compare(samples, 1e-8)
	for i, want := range [][3][]string{{{"cec2"}, {"cec1", "cec23"}, {"F18"}}, {{"cec1"}, {"cec2"}, {}}} {
		r := c.Rivals[i]
		if !slices.Equal(r.Wins, want[0]) || !slices.Equal(r.Ties, want[1]) || !slices.Equal(r.Losses, want[2]) {
			t.Errorf("got %+v, want %v", r, want)
		}
	}
	if c.Ranked != 2 || c.MeanRank != 1.25 || c.Rivals[0].MeanRank != 2.25 || c.Rivals[1].MeanRank != 2.5 {
		t.Errorf("ranks: %+v", c)
	}
}

func TestMeansAloneAreRankedAndNotTested(t *testing.T) {
	set := mustRead(t, wideLayout)
	c := set.Compare(samples, 1e-8)
	if c.Ranked != 2 || c.MeanRank != 1.75 || c.Rivals[0].MeanRank != 2.25 || c.Rivals[1].MeanRank != 2 {
		t.Errorf("ranks: %+v", c)
	}
	if _, ok := set.Verdict(samples[0], "B", 1e-8); ok || len(c.Rivals[1].Wins) > 0 {
		t.Error("tested without deviations")
	}
	if !set.Covers("cec3") || set.Covers("F03") {
		t.Error("F18 is cec3, and F03 is not")
	}
}

func TestMovedRowsHoldForTranslatedFunctions(t *testing.T) {
	set := mustRead(t, "function,A\nF06,1\nF06 moved,2\nF07,3\n")
	mean := func(s *Set, function string) float64 { f, _ := s.Figure("A", function); return f.Mean }
	moved := set.Translated()
	if got := []float64{mean(set, "F06"), mean(moved, "F06"), mean(moved, "F07")}; !slices.Equal(got, []float64{1, 2, 3}) {
		t.Errorf("got %v", got)
	}
}

func TestRunsColumnDecidesSignificance(t *testing.T) {
	set := mustRead(t, "algorithm,function,mean,std,runs\nfew,2,3,1,3\nmany,2,3,1,100\n")
	for name, want := range map[string]int{"few": 0, "many": -1} {
		if got, ok := set.Verdict(samples[1], name, 1e-8); got != want || !ok {
			t.Errorf("%s: got %d, want %d", name, got, want)
		}
	}
}

func TestBadFilesNameTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"":                                        `"function"`,
		"function;A\n1;2,500\n":                   "decimals or thousands",
		"function,A,B\n1,2\n":                     "line 2 has 2 cells",
		"function,A\n":                            "no figures",
		"function,mean\n1,2\n":                    "go together",
		"function,A\n1,2\n2,x\n":                  `line 3: the mean "x"`,
		"function,A\n1,Inf\n":                     "finite",
		"function,A\n3,1\nF18,2\n":                "second figure",
		"function,A\n1,2,3\n":                     "line 2",
		"function,\n1,2\n":                        "lacks the name",
		"algorithm,function,mean,std\nA,1,2,-1\n": "std",
		"algorithm,function,mean,runs\nA,1,2,0\n": "runs",
		strings.Repeat("x", maxFileSize+1):        "limit",
	} {
		if _, err := read(strings.NewReader(text), 51); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestFormsOfOneTableGiveTheSameFigures(t *testing.T) {
	book := excelize.NewFile()
	for i, row := range [][]any{{"Our results"}, {"algorithm", "function", "mean", "std", "runs"}, {"My GA", "F03", 1250.25, 0.5, 30}} {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("B", i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	workbook, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	const header = "algorithm,function,mean,std,runs"
	for name, text := range map[string]string{
		"carriage returns": header + "\rMy GA,F03,1250.25,0.5,30\r",
		"line of blanks":   header + "\n \t\nMy GA,F03,1250.25,0.5,30\n,,,,\n",
		"runs as a float":  header + "\nMy GA,F03,1250.25,0.5,30.0\n",
		"title and gaps":   "Errors by function\n# D = 30\n" + header + "\nMy GA,F03,1250.25,0.5,30\nMy GA,F04,NA,NA,NA\n",
		"decimal commas":   strings.ReplaceAll(header, ",", ";") + "\nMy GA;F03;1.250,25;0,5;30\n",
		"workbook":         workbook.String(),
	} {
		set, err := read(strings.NewReader(text), 51)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got, _ := set.Figure("My GA", "F03"); got != (stats.Summary{N: 30, Mean: 1250.25, Std: 0.5}) || set.digits != 6 || len(set.figures) != 1 {
			t.Errorf("%s: %+v", name, set)
		}
	}
}

func TestPaperHasNineCompetitors(t *testing.T) {
	set := FromPaper(30)
	if len(set.Names) != 10 || set.Names[0] != "AMPO" {
		t.Errorf("got %q", set.Names)
	}
	if got, _ := set.Figure("AMPO", "cec8"); got != (stats.Summary{N: 31, Mean: 7.061, Std: 2.6668}) {
		t.Errorf("F20 is %+v", got)
	}
	if len(FromPaper(10).Names) > 0 {
		t.Error("the paper has no table at D = 10")
	}
}

func TestReferenceFiles(t *testing.T) {
	for name, algorithms := range map[string]int{"competition_D30.csv": 26, "peers_D30.csv": 8} {
		set, err := ReadFile(refdata.Path(t, "cec2014/"+name), 51)
		if err != nil {
			t.Fatal(err)
		}
		if len(set.Names) != algorithms || set.Compare(samples, 1e-8).Ranked != 4 {
			t.Errorf("%s: %d algorithms, %+v", name, len(set.Names), set.Compare(samples, 1e-8))
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(longLayout)
	f.Add(wideLayout)
	f.Fuzz(func(t *testing.T, text string) {
		set, err := read(strings.NewReader(text), 51)
		if err != nil {
			return
		}
		c := set.Compare(samples, 1e-8)
		if c.Ranked == 0 {
			return
		}
		sum, n := c.MeanRank, float64(1+len(c.Rivals))
		for _, r := range c.Rivals {
			sum += r.MeanRank
		}
		if math.Abs(sum-n*(n+1)/2) > 1e-6 {
			t.Errorf("%v ranks add up to %v", n, sum)
		}
	})
}
