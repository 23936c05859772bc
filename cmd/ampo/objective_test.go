package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func fileHolding(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFormulasFromFiles(t *testing.T) {
	objective := fileHolding(t, "\uFEFF// the area\r\nlet a = x1 * x2;\r\na + 1 // with a margin\r\n")
	o := runEval(t, "2 3\n", "--expr @"+objective+" --constraint @"+fileHolding(t, "x1 <= 7\n")).expect(t, exitOK)
	if o.stdout != "7 -5\n" {
		t.Errorf("got %q", o.stdout)
	}
	for path, want := range map[string]string{
		objective + ".missing":                       "file.missing",
		fileHolding(t, " \n"):                        "is empty",
		fileHolding(t, "x\x001\x00"):                 "not UTF-8",
		fileHolding(t, "x1 +\ny"):                    "(2:1)",
		fileHolding(t, strings.Repeat(" ", 1<<24+1)): "larger than 16 MiB",
	} {
		runEval(t, "2 3\n", "--expr @"+path).expect(t, exitUsage, "--expr: ", want)
	}
}

func TestAFamilyOfConstraintsGoesWithEveryKindOfObjective(t *testing.T) {
	for objective, value := range map[string]string{"--expr sum(x)": "5", "--expr median(x)": "2.5", "--func sphere": "13"} {
		o := runEval(t, "2 3\n", objective+" --constraint all(x,#==1) --constraint all(x,0<=#<=4)").expect(t, exitOK)
		if want := value + " -2 -3 -2 -1 1 2\n"; o.stdout != want {
			t.Errorf("%s: got %q, want %q", objective, o.stdout, want)
		}
	}
}

// The fixture is from the first release, stopped early by --target 3.
func TestAFormulaResumesItsCheckpointOfTheFirstRelease(t *testing.T) {
	saved, err := os.ReadFile("testdata/formula_v1.checkpoint")
	if err != nil {
		t.Fatal(err)
	}
	resume := func(objective string) outcome {
		return runAmpo(t, "solve", "--expr", objective, "--dim", "3", "--bounds=-5:5", "--constraint", "x1 == x2",
			"--constraint", "0 <= x3 < 0.5", "--evals", "6000", "--json", "--checkpoint", fileHolding(t, string(saved)))
	}
	r := decodeJSON[struct{ F float64 }](t, resume("sum(x, (# - 1)^2)").expect(t, exitOK))
	if math.Abs(r.F-0.25) > 1e-3 {
		t.Errorf("f = %v, want 0.25", r.F)
	}
	if o := resume("sum(x, (# - 2)^2)"); o.status == exitOK || !strings.Contains(o.stderr, "another name") {
		t.Errorf("another formula resumed it: %+v", o)
	}
}
