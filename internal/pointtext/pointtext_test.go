package pointtext

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for line, want := range map[string]string{
		"":                    "[]",
		" 1\t2.5  -3e2\r":     "[1 2.5 -300]",
		"1, 2,3":              "[1 2 3]",
		"\uFEFF7":             "[7]",
		"nan -nan NaN":        "[NaN NaN NaN]",
		"inf -Infinity 1e999": "[+Inf -Inf +Inf]",
		"1.5D+02 2d-1":        "[150 0.2]",
		"1 two":               `"two" is not a number`,
		"1,,2":                "a number is missing beside a comma",
		"1,":                  "a number is missing beside a comma",
		"\x1b[0m":             `"\x1b[0m" is not a number`,
	} {
		values, err := Parse(nil, line)
		got := fmt.Sprint(values)
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%q: got %s, want %s", line, got, want)
		}
	}
}

func TestWholeNumbersLookLikeIntegers(t *testing.T) {
	got := string(AppendLine(nil, []float64{0, -3, 1e6, 123456789012, 0.5, 1e-9, 1e300}))
	if want := "0 -3 1000000 123456789012 0.5 1e-09 1e+300\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMessagesStayShort(t *testing.T) {
	if text := Quote(strings.Repeat("a", 1e6)) + Brief(make([]float64, 1e4)); len(text) > 200 {
		t.Errorf("%d bytes", len(text))
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add("1 2,3 -0 5e-324 1.7976931348623157e308 1d3", 0.1)
	f.Fuzz(func(t *testing.T, line string, extra float64) {
		values, _ := Parse(nil, line)
		values = append(values, extra)
		back, err := Parse(nil, string(AppendLine(nil, values)))
		if err != nil || len(back) != len(values) {
			t.Fatalf("%v came back as %v, %v", values, back, err)
		}
		for i, v := range values {
			if math.Float64bits(v) != math.Float64bits(back[i]) && (!math.IsNaN(v) || !math.IsNaN(back[i])) {
				t.Fatalf("%v came back as %v", v, back[i])
			}
		}
	})
}
