// Package cell reads the text of one cell as a number, a date or a gap.
package cell

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Class is what a cell looks like, before its column is known.
type Class uint8

// The classes of cell.
const (
	Missing Class = iota
	Number
	Date
	Text
)

// Classify returns the class of a trimmed cell. A number may use either decimal mark.
func Classify(s string) Class {
	if s == "" {
		return Missing
	}
	if isPlain(s) {
		return Number
	}
	if IsMissing(s) {
		return Missing
	}
	if !strings.ContainsFunc(s, unicode.IsDigit) {
		return Text
	}
	if _, ok := ParseNumber(s, '.'); ok {
		return Number
	}
	if _, ok := ParseNumber(s, ','); ok {
		return Number
	}
	if _, ok := ParseDate(s); ok {
		return Date
	}
	return Text
}

// IsMissing reports whether s is one of the usual ways to write "no value".
// A failed formula, such as #DIV/0!, is not one.
func IsMissing(s string) bool {
	if len(s) > len("#N/A N/A") {
		return false
	}
	switch strings.ToLower(s) {
	case "", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "none", "nil", "missing",
		"#n/a", "#n/a n/a", "#na", "#nv", "#n/d", "#n/b", "-", "--", "–", "—", ".", "..":
		return true
	}
	return false
}

// Trim removes spaces and invisible marks from both ends of s.
func Trim(s string) string {
	if s == "" || isVisibleASCII(s[0]) && isVisibleASCII(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

func isVisibleASCII(b byte) bool { return b > ' ' && b < utf8.RuneSelf }

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// IsDigits reports whether s is one or more ASCII digits.
func IsDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return s != ""
}

// fold replaces typographic and full-width characters with their ASCII forms.
func fold(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return s
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r == '−' || unicode.Is(unicode.Pd, r):
			return '-'
		case r == '’':
			return '\''
		case unicode.IsSpace(r):
			return ' '
		case unicode.Is(unicode.Cf, r):
			return -1
		}
		return r
	}, width.Fold.String(s))
}
