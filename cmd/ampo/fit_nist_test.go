package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/internal/refdata"
	"github.com/ampo-go/ampo/internal/testproblems/nist"
)

// forEachNISTSet gives each set, and a function that fits its own file with further flags.
func forEachNISTSet(t *testing.T, check func(t *testing.T, s nist.Set, fitWith func(flags ...string) fitReport)) {
	dir := refdata.Path(t, "nist")
	sets, err := nist.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range sets {
		t.Run(s.Name, func(t *testing.T) {
			response, model := s.Formulas()
			check(t, s, func(flags ...string) fitReport {
				args := append([]string{"fit", filepath.Join(dir, s.Name+".dat"), "--json", "--model", model, "--y", response}, flags...)
				return decodeJSON[fitReport](t, runAmpo(t, args...).expect(t, exitOK))
			})
		})
	}
}

func digitsInCommon(got jsonFloat, want float64) float64 {
	return min(-math.Log10(math.Abs(float64(got)/want-1)), 11)
}

func TestFitGivesNISTsCertifiedValuesFromBothStarts(t *testing.T) {
	forEachNISTSet(t, func(t *testing.T, s nist.Set, fitWith func(...string) fitReport) {
		for k, start := range s.Starts {
			var values []string
			for j, v := range start {
				values = append(values, fmt.Sprintf("b%d=%v", j+1, v))
			}
			r := fitWith("--start", strings.Join(values, ","))
			valueDigits, errorDigits := math.Inf(1), math.Inf(1)
			for _, p := range r.Parameters {
				j := p.Name[1] - '1'
				valueDigits = min(valueDigits, digitsInCommon(p.Value, s.Certified[j]))
				errorDigits = min(errorDigits, digitsInCommon(p.StdErr, s.StdErrors[j]))
			}
			t.Logf("start %d: %.1f digits of the values, %.1f of their errors, found after %d evaluations", k+1, valueDigits, errorDigits, r.EvalsToBest)
			// Lanczos1's residuals are too near rounding for their sum, and so the errors, to have four digits.
			if len(r.Parameters) != s.Dim() || !(valueDigits >= 6) || !(errorDigits >= 4) && s.Name != "Lanczos1" {
				t.Errorf("start %d: got %+v, want %v ± %v", k+1, r.Parameters, s.Certified, s.StdErrors)
			}
		}
	})
}

func TestFitReachesNISTsCertifiedSumsWithNoStart(t *testing.T) {
	forEachNISTSet(t, func(t *testing.T, s nist.Set, fitWith func(...string) fitReport) {
		r := fitWith()
		t.Logf("found after %d of %d evaluations, in %.3f s", r.EvalsToBest, r.Evals, r.Seconds)
		if !(math.Abs(float64(r.RSS)-s.CertifiedSum) <= s.Problem(1).Tolerance) {
			t.Errorf("the sum is %v, want %v, at %+v", r.RSS, s.CertifiedSum, r.Parameters)
		}
	})
}
