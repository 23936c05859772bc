// Package pointtext reads and writes lists of numbers as one line of text.
package pointtext

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// AppendNumber appends the shortest text that reads back as v. Whole numbers
// below 1e21 have no point or exponent, so that any language reads them as integers.
func AppendNumber(dst []byte, v float64) []byte {
	format := byte('g')
	if size := math.Abs(v); 1 <= size && size < 1e21 {
		format = 'f'
	}
	return strconv.AppendFloat(dst, v, format, -1, 64)
}

// AppendLine appends the values with a space between them, and a newline.
func AppendLine(dst []byte, values []float64) []byte {
	for i, v := range values {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = AppendNumber(dst, v)
	}
	return append(dst, '\n')
}

// Parse appends to dst the numbers in line, which white space or commas separate.
func Parse(dst []float64, line string) ([]float64, error) {
	for cell := range strings.SplitSeq(line, ",") {
		before := len(dst)
		for field := range strings.FieldsFuncSeq(cell, isSpace) {
			v, err := ParseNumber(field)
			if err != nil {
				return dst, err
			}
			dst = append(dst, v)
		}
		if len(dst) == before && cell != line {
			return dst, errors.New("a number is missing beside a comma")
		}
	}
	return dst, nil
}

func isSpace(r rune) bool {
	const byteOrderMark = '\uFEFF'
	return unicode.IsSpace(r) || r == byteOrderMark
}

// ParseNumber also accepts what C and Fortran print: -nan and 1.5D+02. A number
// too large for a float64 is infinite.
func ParseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		if lower := strings.ToLower(text); lower == "-nan" || lower == "+nan" {
			return math.NaN(), nil
		} else if !strings.Contains(lower, "x") {
			v, err = strconv.ParseFloat(strings.Replace(lower, "d", "e", 1), 64)
		}
	}
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, fmt.Errorf("%s is not a number", Quote(text))
	}
	return v, nil
}

// Quote makes text of any length and content fit into a message.
func Quote(text string) string {
	const limit = 100
	if len(text) > limit {
		return strconv.Quote(text[:limit]) + "..."
	}
	return strconv.Quote(text)
}

// Brief shows a point in a message, without most of its coordinates if it is long.
func Brief(x []float64) string {
	const limit = 12
	text := strings.TrimSpace(string(AppendLine(nil, x[:min(len(x), limit)])))
	if len(x) > limit {
		text += " ..."
	}
	return "[" + text + "]"
}
