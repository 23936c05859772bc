package marketdata

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

// readFiles reads files given as pairs of path and content.
func readFiles(opts Options, pairs ...string) (*Data, error) {
	var paths []string
	for pair := range slices.Chunk(pairs, 2) {
		paths = append(paths, pair[0])
	}
	return read(paths, opts, func(path string) ([]byte, error) {
		return []byte(pairs[2*slices.Index(paths, path)+1]), nil
	})
}

// lines lets a test write a file on one line, with " / " between its rows.
func lines(text string) string { return strings.ReplaceAll(text, " / ", "\n") + "\n" }

func mustRead(t *testing.T, opts Options, pairs ...string) *Data {
	t.Helper()
	d, err := readFiles(opts, pairs...)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func sameReturns(got, want [][]float64) bool {
	return slices.EqualFunc(got, want, func(a, b []float64) bool {
		return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-12 })
	})
}

func checkData(t *testing.T, d *Data, assets string, returns [][]float64, perYear float64) {
	t.Helper()
	if got := strings.Join(d.Assets, ","); got != assets || !sameReturns(d.Returns, returns) || d.PeriodsPerYear != perYear {
		t.Errorf("got %s, %g a year, %v\nwant %s, %g a year, %v\n%s", got, d.PeriodsPerYear, d.Returns, assets, perYear, returns, d.Summary)
	}
}

// checkError wants each of the parts that | separates.
func checkError(t *testing.T, d *Data, err error, parts string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q; read %v\n%s", parts, d.Returns, d.Summary)
	}
	for part := range strings.SplitSeq(parts, "|") {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("error %q lacks %q", err, part)
		}
	}
}

// weekdays returns n of them, from Monday 2024-01-08.
func weekdays(n int) (days []time.Time) {
	for day := time.Date(2024, 1, 8, 0, 0, 0, 0, time.UTC); len(days) < n; day = day.AddDate(0, 0, 1) {
		if !isWeekend(day.Unix()) {
			days = append(days, day)
		}
	}
	return days
}

// generate returns a file of n rows under a header, from a seeded generator.
func generate(header string, n int, row func(i int, rng *rand.Rand) string) string {
	rng := rand.New(rand.NewPCG(1, 2))
	var b strings.Builder
	fmt.Fprintln(&b, header)
	for i := range n {
		fmt.Fprintln(&b, row(i, rng))
	}
	return b.String()
}
