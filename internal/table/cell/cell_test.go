package cell

import (
	"fmt"
	"math"
	"testing"
)

func TestParseNumber(t *testing.T) {
	no := math.NaN()
	for text, want := range map[string][2]float64{ // with a decimal point, and with a comma
		"1.234": {1.234, 1234}, "1,234": {1234, 1.234}, "0.123": {0.123, no}, "0,123": {no, 0.123},
		"1,234.5": {1234.5, no}, "1.234,5": {no, 1234.5}, "1'234.5": {1234.5, no}, "1\u202f234,5": {no, 1234.5},
		"12,34,567.5": {1234567.5, no}, "1234,567": {no, 1234.567}, "1,23": {no, 1.23}, "1 2": {no, no},
		".5": {0.5, no}, "1,5E-3": {no, 0.0015}, "+1e2": {100, 100}, "−2": {-2, -2}, "(2)": {-2, -2}, "2-": {-2, -2},
		"-$2": {-2, -2}, "$(2)": {-2, -2}, "2 €": {2, 2}, "CHF 2": {2, 2}, "１２": {12, 12}, "2 %": {2, 2},
		"--2": {no, no}, "(-2)": {no, no}, "$2%": {no, no}, "0x10": {no, no}, "1_000": {no, no}, "Inf": {no, no},
		"1e999": {no, no}, "1e": {no, no}, "3M": {no, no}, "1.2.2024": {no, no}, "2024-01": {no, no}, "-": {no, no},
	} {
		for i, mark := range []byte(".,") {
			if n, ok := ParseNumber(text, mark); ok == math.IsNaN(want[i]) || ok && n.Value != want[i] {
				t.Errorf("ParseNumber(%q, %c) = %v, %v, want %v", text, mark, n.Value, ok, want[i])
			}
		}
	}
}

func TestParseDate(t *testing.T) {
	for want, texts := range map[string][]string{
		"2024-3-5 0s": {"2024-03-05", "2024/3/5", "05.03.2024", "5 Mar 2024", "March 5th, 2024", "Tue, 05 Mar 2024", "5. März 2024",
			"2024年3月5日", "20240305", "2024-03-05T00:00:00Z", "2024-03-05 00:00:00-05:00", "05/03/2024 12:00 AM", "2024-Mar-05"},
		"2024-3-5 16h30m0s": {"2024-03-05 16:30", "2024-03-05T16:30:00.000+0100", "5/3/2024 4:30:00 PM"},
		"2024-3-1 0s":       {"2024-03", "03/2024", "Mar 2024", "2024M03"},
		"24-3-1 0s":         {"Mar-24"},
		"2024-4-1 0s":       {"2024Q2", "Q2 2024", "2024-W14"},
		"":                  {"Date", "Week 12", "12:30", "1-2-3", "1.234.567", "S&P 500", "0700.HK", "-2024-03"},
	} {
		for _, text := range texts {
			got := ""
			if s, ok := ParseDate(text); ok {
				year, month, day := s.Fields("dmy")
				got = fmt.Sprintf("%d-%d-%d %v", year, month, day, s.Clock())
			}
			if got != want {
				t.Errorf("ParseDate(%q) = %q, want %q", text, got, want)
			}
		}
	}
}

func FuzzCell(f *testing.F) {
	for _, text := range []string{"($1,234.50)", "1.234,5 %", "5 Mar 2024 4:30 PM", "2024-W14"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		class := Classify(text)
		for _, mark := range []byte(".,") {
			if n, ok := ParseNumber(text, mark); ok && (math.IsNaN(n.Value) || math.IsInf(n.Value, 0) || class != Number) {
				t.Errorf("%q is %v, of class %d", text, n.Value, class)
			}
		}
	})
}
