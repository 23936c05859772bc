package child

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/internal/pointtext"
)

func TestRepliesAsOtherLanguagesPrintThem(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for line, want := range map[string][]float64{
		"  0.1234-100":                   {0.1234e-100},
		"-.5+123, 1.5D+02 2.-300":        {-.5e123, 150, 2e-300},
		"NA":                             {nan},
		"[1] 1.5":                        {1.5},
		" [1]  1.5   NA -Inf":            {1.5, nan, -inf},
		`[1] "0.12345678901234567" "2"`:  {0.12345678901234567, 2},
		"[1,] 3 4":                       {3, 4},
		"[1]":                            {1},
		"[1.5, -2]":                      {1.5, -2},
		"(1e-3, nan)":                    {1e-3, nan},
		"-nan(ind) nan(snan) NaN(0x7ff)": {nan, nan, nan},
		"-1.#IND00 1.#QNAN0 -1.#INF":     {nan, nan, -inf},
		"1.#INF00e+000 -∞ +Infinity":     {inf, -inf, inf},
	} {
		if got, err := parseReply(nil, line, len(want)); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%q: got %v, %v", line, got, err)
		}
	}
}

func TestRepliesThatAreNoValue(t *testing.T) {
	for _, line := range []string{
		"[8] 1.5", "[1] 1 2", "2024-100", "1.5-10", "1.5-1000", "0.1234-100-100", "********", "f = 1.5", "1,5", "1.5 s", "N/A", "[1.5", "[]", "12:30", "\x1b[1m2",
	} {
		if got, err := parseReply(nil, line, 1); err == nil {
			t.Errorf("%q was read as %v", line, got)
		}
	}
}

func TestAnEndlessLineTakesBoundedMemory(t *testing.T) {
	var l lastLine
	chunk := []byte(strings.Repeat("7", 1<<20))
	for range 40 {
		_, _ = l.Write(chunk)
	}
	if len(l.current) > maxReplyBytes+1 {
		t.Errorf("%d bytes are kept", len(l.current))
	}
	if _, _ = l.Write([]byte("\n3\n")); l.String() != "3" {
		t.Error("the line after it was lost")
	}
}

func FuzzReply(f *testing.F) {
	f.Add("banner\r\n[1] 0.1-100 NA\r\n \r\n", uint8(3))
	f.Add("10%\r100%\r-nan(ind),1.#INF", uint8(1))
	f.Fuzz(func(t *testing.T, output string, chunk uint8) {
		want := ""
		for line := range strings.FieldsFuncSeq(output, func(r rune) bool { return r == '\r' || r == '\n' }) {
			if strings.TrimSpace(line) != "" {
				want = line
			}
		}
		var l lastLine
		for piece := range slices.Chunk([]byte(output), int(chunk)+1) {
			_, _ = l.Write(piece)
		}
		if got := l.String(); got != want {
			t.Fatalf("the last line is %q, not %q", want, got)
		}
		if values, err := parseReply(nil, want, 2); err == nil {
			again, err := parseReply(nil, string(pointtext.AppendLine(nil, values)), 2)
			if err != nil || fmt.Sprint(again) != fmt.Sprint(values) {
				t.Errorf("%v reads back as %v, %v", values, again, err)
			}
		}
	})
}
