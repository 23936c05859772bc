package funcs

import (
	"slices"
	"strings"
	"testing"
)

func TestNames(t *testing.T) {
	for name, id := range map[string]string{
		"F16": "F16", "f6": "F06", "RASTRIGIN": "F16", "egg-crate": "F04", "schwefel_2.21": "F09",
		"Schwefel 1.2": "F07", "CEC7": "cec7", "cec07": "cec7", "f28": "F28", "hybrid1": "cec17",
	} {
		if got := mustNew(t, name, Options{}).ID; got != id {
			t.Errorf("%q is %s, want %s", name, got, id)
		}
	}
	for _, info := range List() {
		if f := mustNew(t, info.ID, Options{}); f.ID != info.ID || mustNew(t, info.Name, Options{}).Minimum != info.Minimum {
			t.Errorf("%s (%s) is not found by its ID and name", info.ID, info.Name)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for _, c := range []struct {
		name string
		dim  int
		want string
	}{
		{"", 0, "unknown function"},
		{"F29", 0, `unknown function "F29"`},
		{"cec0", 0, "unknown function"},
		{"F01", 30, "has 2 variables, not 30"},
		{"F06", -1, "takes 1 to 1000000 variables, not -1"},
		{"F06", 1 << 30, "takes 1 to 1000000"},
		{"cec1", 1, "takes 2 to 10000"},
		{"cec17", 2, "takes 3 to 10000"},
		{"cec30", 4, "takes 5 to 10000"},
	} {
		if _, err := New(c.name, Options{Dim: c.dim}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q, D = %d: error %v, want %q", c.name, c.dim, err, c.want)
		}
	}
}

func TestSuites(t *testing.T) {
	paper, _ := Suite("paper")
	cec, _ := Suite("CEC2014")
	if len(paper) != 28 || len(cec) != 30 || !slices.Equal(append(paper, cec...), List()) {
		t.Fatalf("the suites have %d and %d functions", len(paper), len(cec))
	}
	if _, err := Suite("cec2017"); err == nil {
		t.Error("an unknown suite is accepted")
	}
	var s stream
	for _, info := range paper[17:] {
		alias, original := mustNew(t, info.ID, Options{}), mustNew(t, cec[info.CEC-1].ID, Options{})
		x := pointsInBox(&s, 1, alias).Row(0)
		if alias.Eval(x) != original.Eval(x) || alias.Data != "generated" {
			t.Errorf("%s differs from %s", alias.ID, original.ID)
		}
	}
}
