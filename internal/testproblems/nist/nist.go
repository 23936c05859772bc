// Package nist gives the 27 nonlinear regressions of NIST's Statistical Reference Datasets. The
// models are here; the data, starts and certified values are read from NIST's own .dat files.
package nist

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/ampo-go/ampo/internal/testproblems"
)

// Set is one regression. Its methods are safe for concurrent use.
type Set struct {
	Name string
	// X has a row of predictors for each observation, and Y the response that the model fits.
	// For Nelson that is the logarithm of the file's response.
	X [][]float64
	Y []float64
	// Starts are NIST's start 1, far from the answer, and start 2, near it.
	Starts [2][]float64
	// Certified are the best parameters, StdErrors their standard errors, and CertifiedSum their
	// residual sum of squares, each to 11 digits.
	Certified, StdErrors []float64
	CertifiedSum         float64
	// Model predicts the response from the parameters b and one row of predictors.
	Model func(b, x []float64) float64
}

// Names returns the names of the sets in alphabetical order.
func Names() []string { return slices.Sorted(maps.Keys(models)) }

// Load reads every set from a folder of files such as Misra1a.dat, in the order of Names.
func Load(dir string) ([]Set, error) {
	var sets []Set
	for _, name := range Names() {
		s, err := LoadSet(dir, name)
		if err != nil {
			return nil, err
		}
		sets = append(sets, s)
	}
	return sets, nil
}

// LoadSet reads the named set from the folder.
func LoadSet(dir, name string) (Set, error) {
	path := filepath.Join(dir, name+".dat")
	text, err := os.ReadFile(path)
	if err != nil {
		return Set{}, err
	}
	s, err := parse(name, string(text))
	if err != nil {
		return Set{}, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// Dim returns the number of parameters.
func (s Set) Dim() int { return len(s.Certified) }

// Residuals sets r, which is as long as Y, to the model at b less the response.
func (s Set) Residuals(r, b []float64) {
	for i, x := range s.X {
		r[i] = s.Model(b, x) - s.Y[i]
	}
}

// SumOfSquares returns the sum of the squared residuals at b.
func (s Set) SumOfSquares(b []float64) float64 {
	sum := 0.0
	for i, x := range s.X {
		r := s.Model(b, x) - s.Y[i]
		sum += float64(r * r)
	}
	return sum
}

// Problem returns the fit as a plain sum of squares from start 1 or 2. NIST gives no bounds, so each
// parameter gets those of a user who knows only its rough size: ±100 times its larger start.
func (s Set) Problem(start int) testproblems.Problem {
	p := testproblems.Problem{
		Name: s.Name, Kind: "fit",
		Lower: make([]float64, s.Dim()), Upper: make([]float64, s.Dim()),
		Start: slices.Clone(s.Starts[start-1]),
		Func:  s.SumOfSquares, Minimum: s.CertifiedSum, Tolerance: 1e-6 * s.CertifiedSum,
	}
	for i := range p.Upper {
		p.Upper[i] = 100 * max(math.Abs(s.Starts[0][i]), math.Abs(s.Starts[1][i]))
		p.Lower[i] = -p.Upper[i]
	}
	if s.Name == "Lanczos1" {
		// Its residuals are near 1e-13, too small for float64 to give their sum to six digits.
		p.Tolerance = 1e-18
	}
	return p
}
