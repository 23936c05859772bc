package marketdata

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/internal/table/grid"
)

func TestLargeTablesAreRead(t *testing.T) {
	for _, size := range [][2]int{{4, limits.Columns}, {100_000, 2}} {
		d := mustRead(t, Options{}, "in.csv", generate("", size[0], func(_ int, rng *rand.Rand) string {
			cells := make([]string, size[1])
			for j := range cells {
				cells[j] = fmt.Sprintf("%.4f", 0.02*rng.NormFloat64())
			}
			return strings.Join(cells, ",")
		}))
		if got := [2]int{len(d.Returns), len(d.Assets)}; got != size {
			t.Errorf("read %v, want %v", got, size)
		}
	}
}

// claiming returns a workbook with a part that says it unpacks to size bytes.
func claiming(t *testing.T, part string, size uint64) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	_, err := w.Create("xl/workbook.xml")
	must(t, err)
	_, err = w.CreateRaw(&zip.FileHeader{Name: part, Method: zip.Deflate, UncompressedSize64: size})
	must(t, err)
	must(t, w.Close())
	return b.Bytes()
}

// A refusal must come before the work: it may allocate little beyond the file itself.
func TestLimits(t *testing.T) {
	huge := tempFile(t, nil)
	must(t, os.Truncate(huge, grid.MaxBytes+1))
	text := func(s string) string { return tempFile(t, []byte(s)) }
	var farColumn strings.Builder
	for row := 1; row <= 3000; row++ {
		fmt.Fprintf(&farColumn, `<row r="%d"><c r="XFD%[1]d"><v>1</v></c></row>`, row)
	}
	for _, c := range []struct {
		path, want string
		maxMiB     uint64
	}{
		{huge, "limit of 1024 MiB", 1},
		{text(strings.Repeat("1\n", limits.Rows+1)), "more rows than the limit", 16},
		{text(strings.Repeat("0.1,", 10*limits.Columns)), "more assets than the limit", 8},
		{text(strings.Repeat("0.1,", 10_000) + strings.Repeat("\n1,2", 5001)), "more cells than the limit", 8},
		{tempFile(t, claiming(t, "xl/worksheets/sheet1.xml", grid.MaxUnpacked+1)), "unpacks to more than the limit of 512 MiB", 1},
		{tempFile(t, claiming(t, "xl/sharedStrings.xml", 65<<20)), "unpacks to more than the limit of 64 MiB", 1},
		{text(workbookOf(t, threeRows+`<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`)), "1048576 rows and 16384 columns|limit", 8},
		{text(workbookOf(t, farColumn.String())), "99% empty", 256},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		d, err := Read([]string{c.path}, Options{})
		runtime.ReadMemStats(&after)
		checkError(t, d, err, c.want)
		if got := (after.TotalAlloc - before.TotalAlloc) >> 20; got > c.maxMiB {
			t.Errorf("%s: allocated %d MiB, want at most %d", c.want, got, c.maxMiB)
		}
	}
	d, err := readFiles(Options{}, "in.csv", strings.Repeat(strings.Repeat("0.01,", limits.Columns)+"0.01\n", 3))
	checkError(t, d, err, "more assets than the limit")
}

func TestUnreadablePaths(t *testing.T) {
	dir := t.TempDir()
	d, err := Read([]string{dir}, Options{})
	checkError(t, d, err, dir+"|folder")
	d, err = Read([]string{dir + "/absent.csv"}, Options{})
	checkError(t, d, err, "absent.csv")
	d, err = Read(nil, Options{})
	checkError(t, d, err, "no file")
}
