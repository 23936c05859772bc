package child

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/ampo-go/ampo/internal/pointtext"
)

// maxReplyBytes is room for some 600,000 values.
const maxReplyBytes = 16 << 20

// parseReply appends to dst the count numbers that line must hold.
func parseReply(dst []float64, line string, count int) ([]float64, error) {
	values, err := pointtext.Parse(dst, line)
	if err != nil {
		values, err = pointtext.Parse(dst, plainNumbers(line))
	}
	if err == nil && len(values) != count {
		err = fmt.Errorf("%d numbers, expected %d", len(values), count)
	}
	return values, err
}

var (
	// R numbers the elements that it prints. A line that begins with another number is the rest of a longer reply.
	rIndex = regexp.MustCompile(`^\[1,?\]\s+`)
	// Python and Julia print lists and tuples in brackets.
	bracketed = regexp.MustCompile(`^(?:\[(.*)\]|\((.*)\))$`)
	word      = regexp.MustCompile(`[^\s,]+`)

	// Fortran drops the E to make room for an exponent of three digits.
	bareExponent = regexp.MustCompile(`^([+-]?(?:\d+\.\d*|\.\d+))([+-]\d{3})$`)
	// R has NA; C may add a payload to nan; and Microsoft's older C library has names of its own.
	notANumber = regexp.MustCompile(`^(?:NA|NA_real_|(?i:[+-]?nan\(\w*\))|[+-]?1\.#(?:IND|QNAN|SNAN)0*(?:[eE]\+0+)?)$`)
	infinite   = regexp.MustCompile(`^([+-]?)(?:∞|1\.#INF0*(?:[eE]\+0+)?)$`)
)

// plainNumbers rewrites what other languages print for numbers.
func plainNumbers(line string) string {
	line = strings.TrimSpace(line)
	if index := rIndex.FindString(line); index != "" {
		line = strings.ReplaceAll(line[len(index):], `"`, " ")
	} else {
		line = bracketed.ReplaceAllString(line, "$1$2")
	}
	return word.ReplaceAllStringFunc(line, func(text string) string {
		if notANumber.MatchString(text) {
			return "NaN"
		}
		return infinite.ReplaceAllString(bareExponent.ReplaceAllString(text, "${1}e$2"), "${1}Inf")
	})
}

// lastLine keeps the last line written to it that is not blank, or the start of one that is too long.
// A carriage return ends a line too, as it does for a progress bar.
type lastLine struct{ last, current []byte }

func (l *lastLine) Write(p []byte) (int, error) {
	for rest := p; ; {
		end := bytes.IndexAny(rest, "\r\n")
		if end < 0 {
			l.extend(rest)
			return len(p), nil
		}
		l.extend(rest[:end])
		l.endLine()
		rest = rest[end+1:]
	}
}

func (l *lastLine) extend(text []byte) {
	l.current = append(l.current, text[:min(len(text), maxReplyBytes+1-len(l.current))]...)
}

func (l *lastLine) endLine() {
	if len(l.current) > maxReplyBytes || len(bytes.TrimSpace(l.current)) > 0 {
		l.last, l.current = l.current, l.last
	}
	l.current = l.current[:0]
}

func (l *lastLine) String() string {
	l.endLine()
	return string(l.last)
}
