package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestADashIsNeverAFileName(t *testing.T) {
	t.Chdir(t.TempDir())
	const bench = "bench --funcs F01 --runs 2 --evals 10 "
	o := runAmpo(t, strings.Fields(bench+"--csv -")...).expect(t, exitOK, "Errors")
	if !strings.HasPrefix(o.stdout, "study,function,") || strings.Count(o.stdout, "\n") != 3 {
		t.Errorf("stdout is not the CSV alone:\n%s", o.stdout)
	}
	for args, want := range map[string]string{
		bench + "--csv - --json":     "both want stdout",
		bench + "--json-file -":      "needs a file's name",
		bench + "--report -":         "needs a file's name",
		"portfolio a.csv --report -": "needs a file's name",
	} {
		runAmpo(t, strings.Fields(args)...).expect(t, exitUsage, want)
	}
	if _, err := os.Stat("-"); err == nil {
		t.Error("there is a file named -")
	}
}

func TestAClosedStdoutLosesNoPortfolioFile(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	reader.Close()
	defer writer.Close()
	weights, page := filepath.Join(t.TempDir(), "weights.csv"), filepath.Join(t.TempDir(), "page.html")
	cmd := ampoProcess(t, "portfolio", "../../examples/portfolio/prices.csv", "--csv", weights, "--report", page)
	cmd.Stdout = writer
	if cmd.Run() == nil {
		t.Error("the lost output went unnoticed")
	}
	for _, path := range []string{weights, page} {
		if content, err := os.ReadFile(path); len(content) == 0 {
			t.Errorf("%s is empty: %v", path, err)
		}
	}
}

func TestOneAssetIsSingular(t *testing.T) {
	o := runAmpo(t, "portfolio", "../../examples/portfolio/prices.csv", "--assets", "Oil").expect(t, exitOK)
	if !strings.Contains(o.stdout, "1 evaluation in") || !strings.Contains(o.stdout, "1 of 1 asset held") {
		t.Error(o.stdout)
	}
}
