package main

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ampo-go/ampo/internal/pointtext"
)

// positiveCount is a flag for a whole number that may be written as 1e6 or 1_000_000.
type positiveCount int

func (c *positiveCount) Set(text string) error {
	v, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	if most := float64(min(math.MaxInt, 1<<53)); err != nil || v != math.Trunc(v) || v < 1 || v > most {
		return fmt.Errorf("expected a whole number from 1 to %.0f", most)
	}
	*c = positiveCount(v)
	return nil
}

func (c *positiveCount) String() string { return strconv.Itoa(int(*c)) }

func (*positiveCount) Type() string { return "count" }

// decimalValue wraps an integer flag, which by itself reads 010 as eight and refuses 008.
type decimalValue struct{ pflag.Value }

var leadingZeros = regexp.MustCompile(`^([+-]?)0+([0-9])`)

func (d decimalValue) Set(text string) error {
	err := d.Value.Set(leadingZeros.ReplaceAllString(text, "$1$2"))
	switch {
	case err == nil:
		return nil
	case errors.Is(err, strconv.ErrRange):
		return errors.New("the number is too large")
	case d.Type() == "uint64":
		return errors.New("expected one whole number, 0 or more")
	}
	return errors.New("expected one whole number")
}

// useDecimalFlags applies decimalValue to cmd and the commands under it.
func useDecimalFlags(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if kind := flag.Value.Type(); kind == "int" || kind == "uint64" {
			flag.Value = decimalValue{flag.Value}
		}
	})
	for _, child := range cmd.Commands() {
		useDecimalFlags(child)
	}
}

// listItems splits the values of a repeatable flag at commas and white space.
func listItems(values []string) []string {
	return strings.FieldsFunc(strings.Join(values, ","), func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

// parseBounds reads LOW:HIGH ranges: one for each variable, or one for all dim
// of them. A dim of 0 takes the dimension from the number of ranges.
func parseBounds(values []string, dim int) (lower, upper []float64, err error) {
	for _, item := range listItems(values) {
		lowText, highText, found := strings.Cut(item, ":")
		low, lowErr := strconv.ParseFloat(lowText, 64)
		high, highErr := strconv.ParseFloat(highText, 64)
		if !found || lowErr != nil || highErr != nil {
			return nil, nil, fmt.Errorf("%s is not a range such as -5:5", pointtext.Quote(item))
		}
		if width := high - low; !(width >= 0) || math.IsInf(width, 0) {
			return nil, nil, fmt.Errorf("range %d, %s, must go from low to high and have a finite width", len(lower)+1, pointtext.Quote(item))
		}
		lower, upper = append(lower, low), append(upper, high)
	}
	switch {
	case len(lower) == 0:
		return nil, nil, errors.New("give a range such as --bounds=-5:5, or one for each variable")
	case len(lower) == 1 && dim > 1:
		return slices.Repeat(lower, dim), slices.Repeat(upper, dim), nil
	case dim != 0 && len(lower) != dim:
		return nil, nil, fmt.Errorf("%d ranges for %d variables: give one for all, or one for each", len(lower), dim)
	}
	return lower, upper, nil
}

// parseVariables reads "all", or variables and spans of them: 1,x3,5-8.
func parseVariables(values []string, dim int) ([]bool, error) {
	if len(values) == 0 {
		return nil, nil
	}
	items := listItems(values)
	if len(items) == 0 {
		return nil, errors.New("name the variables, as in 1,3-5, or say all")
	}
	marked := make([]bool, dim)
	for _, item := range items {
		first, last := 1, dim
		if !strings.EqualFold(item, "all") {
			from, to, isSpan := strings.Cut(item, "-")
			if !isSpan {
				to = from
			}
			first, last = variableNumber(from), variableNumber(to)
		}
		if first < 1 || last < first || last > dim {
			return nil, fmt.Errorf("%s is not among the variables: use 1 to %d, as in 1,3-5, or all", pointtext.Quote(item), dim)
		}
		for i := first - 1; i < last; i++ {
			marked[i] = true
		}
	}
	return marked, nil
}

// variableNumber reads 3 or x3, and gives 0 for anything else.
func variableNumber(text string) int {
	number, err := strconv.Atoi(strings.TrimPrefix(text, "x"))
	if err != nil {
		return 0
	}
	return number
}

// parsePoints reads a point from each value, which may be in brackets as JSON has it.
func parsePoints(values []string) ([][]float64, error) {
	var points [][]float64
	for _, value := range values {
		point, err := pointtext.Parse(nil, strings.Trim(value, "[] \t\r\n"))
		if err != nil {
			return nil, err
		}
		points = append(points, point)
	}
	return points, nil
}
