package main

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// expectParsed compares what a parser gave with want, or looks for want in its error.
func expectParsed(t *testing.T, input, got string, err error, want string) {
	t.Helper()
	if err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("%q: got %s, %v; want %s", input, got, err, want)
	}
}

func TestParseBounds(t *testing.T) {
	for _, c := range []struct {
		text string
		dim  int
		want string
	}{
		{"-5:5", 3, "[-5 -5 -5] [5 5 5]"},
		{"0:1, -2e3:-1e3 7:7", 0, "[0 -2000 7] [1 -1000 7]"},
		{"0:1|2:3", 2, "[0 2] [1 3]"},
		{"0:1,2:3", 3, "2 ranges for 3 variables"},
		{"0:1,2:3", 1, "2 ranges for 1 variables"},
		{"", 2, "give a range"},
		{"-5,5", 2, `"-5" is not a range`},
		{"1:2:3", 2, "not a range"},
		{"0:1,5:-5", 0, `range 2, "5:-5"`},
		{"0:inf", 1, "finite"},
		{"inf:inf", 1, "finite"},
		{"nan:1", 1, "range 1"},
		{"-1e308:1e308", 1, "finite width"},
	} {
		lower, upper, err := parseBounds(strings.Split(c.text, "|"), c.dim)
		expectParsed(t, c.text, fmt.Sprint(lower, upper), err, c.want)
	}
}

func TestParseIntegers(t *testing.T) {
	for text, want := range map[string]string{
		"all":    "[true true true true]",
		"1,x4":   "[true false false true]",
		"x2-x3":  "[false true true false]",
		"0":      "use 1 to 4",
		"5":      "use 1 to 4",
		"3-2":    "not among",
		"-1":     "not among",
		"second": "not among",
		",":      "name the variables",
	} {
		integer, err := parseVariables([]string{text}, 4)
		expectParsed(t, text, fmt.Sprint(integer), err, want)
	}
}

func TestPositiveCount(t *testing.T) {
	for text, want := range map[string]string{
		"51": "51", "1e6": "1000000", "300_000": "300000",
		"0": "whole number", "-3": "whole number", "1.5": "whole number", "1e30": "whole number", "nan": "whole number", "": "whole number",
	} {
		var count positiveCount
		err := count.Set(text)
		expectParsed(t, text, count.String(), err, want)
	}
}

func FuzzFlagValues(f *testing.F) {
	f.Add("-5:5,0:1e3", uint8(2))
	f.Add("1,x2-3,all", uint8(3))
	f.Add("[1, 2.5]", uint8(0))
	f.Fuzz(func(t *testing.T, text string, size uint8) {
		values, dim := []string{text}, int(size)
		if lower, upper, err := parseBounds(values, dim); err == nil {
			if len(lower) != len(upper) || dim > 0 && len(lower) != dim {
				t.Fatalf("%v and %v for dimension %d", lower, upper, dim)
			}
			for i := range lower {
				if !(lower[i] <= upper[i]) || math.IsInf(upper[i]-lower[i], 0) {
					t.Fatalf("accepted %v:%v", lower[i], upper[i])
				}
			}
		}
		if integer, err := parseVariables(values, dim); err == nil && len(integer) != dim {
			t.Fatalf("%d marks for dimension %d", len(integer), dim)
		}
		var count positiveCount
		if count.Set(text) == nil && count < 1 {
			t.Fatalf("accepted %d", count)
		}
		_, _ = parsePoints(values)
	})
}
