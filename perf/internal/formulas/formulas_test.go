package formulas

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestTheTableComparesReleasesAndTheNoteComparesObjectives(t *testing.T) {
	least := slices.Repeat([][2]float64{{600, 60}}, len(problems))
	least[0] = [2]float64{50, 40}
	text := table(least).String()
	if !strings.Contains(text, "| Rastrigin | 30 | 600 | 60.0 | 10.0 |") || !strings.Contains(text, "takes 1.50 times") {
		t.Error(text)
	}
}

func TestAMissingProgramIsNamed(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "ampo")
	if _, err := Measure(missing, missing, 1); err == nil || !strings.Contains(err.Error(), missing) {
		t.Error(err)
	}
}
