package nist

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/internal/portable"
)

// parser gathers a set from the lines of its file.
type parser struct {
	set   Set
	model model
	// sum and count hold what the header states, and are nil until it has.
	sum, count []float64
	inData     bool
}

// parse reads the text of the named set's file.
func parse(name, text string) (Set, error) {
	m, ok := models[name]
	if !ok {
		return Set{}, fmt.Errorf("no model is named %q", name)
	}
	p := parser{set: Set{Name: name, Model: m.predict}, model: m}
	for i, line := range strings.Split(text, "\n") {
		if err := p.line(strings.Fields(line)); err != nil {
			return Set{}, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	switch {
	case p.set.Dim() != m.parameters:
		return Set{}, fmt.Errorf("%d parameters, but the model has %d", p.set.Dim(), m.parameters)
	case p.sum == nil:
		return Set{}, errors.New("no residual sum of squares")
	case p.count == nil:
		return Set{}, errors.New("no number of observations")
	case p.count[0] != float64(len(p.set.Y)):
		return Set{}, fmt.Errorf("%d observations, but the header says %v", len(p.set.Y), p.count[0])
	}
	p.set.CertifiedSum = p.sum[0]
	return p.set, nil
}

func (p *parser) line(words []string) (err error) {
	starts := func(label string) bool { return strings.HasPrefix(strings.Join(words, " "), label+" ") }
	switch {
	case len(words) == 0:
	case p.inData:
		err = p.observation(words)
	case starts(fmt.Sprintf("b%d =", p.set.Dim()+1)):
		err = p.parameter(words[2:])
	case starts("Residual Sum of Squares:"):
		p.sum, err = numbers(words[4:], 1)
	case starts("Number of Observations:"):
		p.count, err = numbers(words[3:], 1)
	case starts("Data: y"): // an earlier "Data:" only describes the columns
		p.inData = true
	}
	return err
}

func (p *parser) parameter(words []string) error {
	v, err := numbers(words, 4)
	if err != nil {
		return err
	}
	s := &p.set
	s.Starts[0], s.Starts[1] = append(s.Starts[0], v[0]), append(s.Starts[1], v[1])
	s.Certified, s.StdErrors = append(s.Certified, v[2]), append(s.StdErrors, v[3])
	return nil
}

func (p *parser) observation(words []string) error {
	v, err := numbers(words, 1+p.model.predictors)
	if err != nil {
		return err
	}
	y := v[0]
	if p.model.logResponse {
		if y <= 0 {
			return fmt.Errorf("the response %v has no logarithm", y)
		}
		y = portable.Log(y)
	}
	p.set.X, p.set.Y = append(p.set.X, v[1:]), append(p.set.Y, y)
	return nil
}

// numbers reads exactly n finite numbers.
func numbers(words []string, n int) ([]float64, error) {
	if len(words) != n {
		return nil, fmt.Errorf("%d values, want %d", len(words), n)
	}
	values := make([]float64, n)
	for i, word := range words {
		v, err := strconv.ParseFloat(word, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, fmt.Errorf("%q is not a finite number", word)
		}
		values[i] = v
	}
	return values, nil
}
