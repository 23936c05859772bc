package main

import (
	"os"
	"regexp"
	"slices"
	"testing"
)

func TestFuncsListsBothSuites(t *testing.T) {
	out := runAmpo(t, "funcs").expect(t, exitOK).stdout
	for _, row := range []string{`F03 +Easom +2 +-100:100 +-1\n`, `F16 +Rastrigin +1-100000 +-5.12:5.12 +0\n`, `F18 .*\(cec3\)`, `cec30 .* 3000\n`} {
		if !regexp.MustCompile(row).MatchString(out) {
			t.Errorf("no row like %s in\n%s", row, out)
		}
	}
}

func TestFuncsReportKeepsVersion1(t *testing.T) {
	fixture, err := os.ReadFile("testdata/funcs_v1.json")
	if err != nil {
		t.Fatal(err)
	}
	old := decodeJSON[funcsReport](t, outcome{stdout: string(fixture)})
	current := decodeJSON[funcsReport](t, runAmpo(t, "funcs", "--json"))
	if len(old.Functions) == 0 || current.Version != old.Version {
		t.Fatalf("version %d, fixture %+v", current.Version, old)
	}
	for _, f := range old.Functions {
		if !slices.Contains(current.Functions, f) {
			t.Errorf("%+v is gone", f)
		}
	}
}
