package funcs

import (
	"encoding/csv"
	"math"
	"os"
	"testing"

	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/internal/refdata"
)

func mustNew(tb testing.TB, name string, o Options) *Function {
	tb.Helper()
	f, err := New(name, o)
	if err != nil {
		tb.Fatal(err)
	}
	return f
}

func officialData(tb testing.TB) *CECData {
	tb.Helper()
	data, err := OpenCECData(refdata.Path(tb, "cec2014"))
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// values.csv has what the competition's C program gives.
func TestOfficialValues(t *testing.T) {
	data := officialData(t)
	file, err := os.Open(refdata.Path(t, "cec2014/values.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || len(records) != 1+896 {
		t.Fatalf("%d records, error %v", len(records), err)
	}
	worst := 0.0
	for _, record := range records[1:] {
		numbers, err := parseTable(record[3] + " " + record[4])
		if err != nil {
			t.Fatal(err)
		}
		want, x, kind := numbers[0][0], numbers[0][1:], record[2]
		f := mustNew(t, "cec"+record[0], Options{Dim: len(x), CEC: data})
		var first float64
		for _, b := range backend.Supported() {
			restore := backend.Use(b)
			got := f.Eval(x)
			restore()
			if b == backend.Go {
				first = got
			}
			off := math.Abs(got-want) / want
			if !(off <= 1e-10) || !kerneltest.Same(got, first) || kind == "optimum" && got != f.Minimum {
				t.Errorf("%s, D = %d, %s point on %v: %v, want %v (Go gives %v)", f.ID, len(x), kind, b, got, want, first)
			}
			worst = max(worst, off)
		}
	}
	t.Logf("largest relative difference: %.2g", worst)
}
