package backend

import (
	"strings"
	"testing"
)

func TestChoose(t *testing.T) {
	if k, err := choose(""); k != widest() || err != nil {
		t.Errorf("the default is %v, %v", k, err)
	}
	for _, k := range []Kind{Go, AVX2, AVX512} {
		got, err := choose(strings.ToUpper(k.String()))
		if k <= widest() && (got != k || err != nil) {
			t.Errorf("forcing %v gives %v, %v", k, got, err)
		}
		if k > widest() && (got != Go || err == nil || !strings.Contains(err.Error(), k.String())) {
			t.Errorf("forcing the missing %v gives %v, %v", k, got, err)
		}
	}
	if _, err := choose("neon"); err == nil || !strings.Contains(err.Error(), "AMPO_BACKEND") {
		t.Errorf("an unknown name gives %v", err)
	}
}
