package safecsv

import (
	"errors"
	"math"
	"strings"
	"testing"
)

func TestFormulasStayText(t *testing.T) {
	for text, want := range map[string]string{
		"=A1": "'=A1", "+1": "'+1", "-2+3": "'-2+3", "@SUM(A1)": "'@SUM(A1)",
		"  =A1": "'  =A1", "\ufeff=A1": "'\ufeff=A1", "\tx": "'\tx", "＝A1": "'＝A1",
		"BRK-B": "BRK-B", "a=b": "a=b", "": "", "Nestlé": "Nestlé",
	} {
		if got := Text(text).text; got != want {
			t.Errorf("Text(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestNumbersStayNumbers(t *testing.T) {
	var out strings.Builder
	w := NewWriter(&out)
	w.Header("=name", "a,b")
	w.Row(Float(-0.1), Float(math.Inf(1)), Int(-3), Uint(math.MaxUint64), Text(`say "x"`))
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	want := "'=name,\"a,b\"\n-0.1,Inf,-3,18446744073709551615,\"say \"\"x\"\"\"\n"
	if out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

var errFull = errors.New("disk full")

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestFlushReportsWriteError(t *testing.T) {
	w := NewWriter(fullDisk{})
	w.Header("a")
	if err := w.Flush(); !errors.Is(err, errFull) {
		t.Errorf("got %v, want %v", err, errFull)
	}
}
