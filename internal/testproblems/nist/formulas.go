package nist

import (
	_ "embed"
	"strings"
)

// formulas is a file so that the benchmark of fits, which is in Python, can read it too.
//
//go:embed formulas.txt
var formulas string

// Formulas returns the response and the model as text, in the names of the file's columns and b1, b2 and so on.
func (s Set) Formulas() (response, model string) {
	for line := range strings.Lines(formulas) {
		if equation, ok := strings.CutPrefix(line, s.Name+" "); ok {
			response, model, _ = strings.Cut(strings.TrimSpace(equation), " = ")
		}
	}
	return response, model
}
