package marketdata

import (
	"math"
	"testing"
)

func TestParseRate(t *testing.T) {
	for text, want := range map[string]float64{
		"4.2%": 0.042, "0.042": 0.042, " 4,2 % ": 0.042, "−0.5%": -0.005, "0": 0, "5.68%": 0.0568, "45%": 0.45, "1e1%": 0.1,
	} {
		if got, err := ParseRate(text); got != want || err != nil {
			t.Errorf("ParseRate(%q) = %v, %v, want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "%", "4.2", "0.5", "NaN", "inf%", "0x1p-5", "4%%", "1e999%", "four"} {
		if got, err := ParseRate(text); err == nil {
			t.Errorf("ParseRate(%q) = %v, want an error", text, got)
		}
	}
}

func FuzzParseRate(f *testing.F) {
	f.Add("4.2%")
	f.Fuzz(func(t *testing.T, text string) {
		if rate, err := ParseRate(text); err == nil && (math.IsNaN(rate) || math.IsInf(rate, 0)) {
			t.Errorf("ParseRate(%q) = %v", text, rate)
		}
	})
}
