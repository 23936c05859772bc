package table

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/ampo-go/ampo/internal/pointtext"
	"github.com/ampo-go/ampo/internal/table/grid"
)

func readPoints(r io.Reader) (points [][]float64, _ error) {
	parser := NewPointParser(0, Options{})
	for line, err := range grid.Lines(r, "") {
		if err != nil {
			return nil, err
		}
		if x, err := parser.Parse(nil, line); err != nil {
			return nil, err
		} else if x != nil {
			points = append(points, x)
		}
	}
	return points, nil
}

var streams = map[string]string{
	"1 2\r\n\r\n3,4\r5, 6":           "[[1 2] [3 4] [5 6]]",
	"1.5,2 3\n":                      "[[1.5 2 3]]",
	"1 2 3\n4,5 6\n":                 "[[1 2 3] [4 5 6]]",
	"1 2\n4,5 6\n":                   "[[1 2] [4.5 6]]",
	"nan -inf 0x1p2 1D2\n":           "[[NaN -Inf 4 100]]",
	"1,5;inf\n1.000;2\n":             "[[1.5 +Inf] [1000 2]]",
	"\"1,5\",\"2\"\n":                "[[1.5 2]]",
	"\xef\xbb\xbf1 2 # first\n\x1a":  "[[1 2]]",
	"\xfe\xff\x001\x00\t\x002\x00\r": "[[1 2]]",
	"Gr\xf6\xdfe,b\n−1,50%\n":        "[[-1 0.5]]",
	"\"a\" \"b\"\n\"1\" 5 6\n":       "[[5 6]]",
	"\ta\tb\n0\t5\t6\n":              "[[5 6]]",
	"1,250\t2\n":                     "decimals or thousands",
	"1,5;2\n1.5;2\n":                 "decimal comma",
	"1,,2\n":                         "missing",
	"1,2,\n":                         "missing",
	"a,b,\n-,-,\n1,2,\n,,\n3,4,\n":   "[[1 2] [3 4]]",
	"a,b\n#DIV/0!,2\n3,4\n":          "not a number",
	"(3)\n":                          "not a number",
	"1 x\n":                          "not a number",
	"1 2\nx y\n":                     "not a number",
}

func TestPoints(t *testing.T) {
	for text, want := range streams {
		for _, r := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			points, err := readPoints(r)
			if got := fmt.Sprint(points, err); !strings.Contains(got, want) {
				t.Errorf("%q: got %s, want %s", text, got, want)
			}
		}
	}
}

func TestALineComesBeforeMoreIsRead(t *testing.T) {
	for _, text := range []string{"1\n", "1\r"} {
		for line, err := range grid.Lines(io.MultiReader(strings.NewReader(text), iotest.ErrReader(io.ErrNoProgress)), "") {
			if line != "1" || err != nil {
				t.Errorf("%q: got %q, %v", text, line, err)
			}
			break
		}
	}
}

// A line without commas that programs can read must mean the same here.
func FuzzPoints(f *testing.F) {
	for text := range streams {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		points, err := readPoints(strings.NewReader(text))
		want, plainErr := pointtext.Parse(nil, text)
		if plainErr == nil && !strings.Contains(text, ",") && (err != nil || fmt.Sprint(slices.Concat(points...)) != fmt.Sprint(want)) {
			t.Errorf("got %v, %v, want %v", points, err, want)
		}
	})
}
