package cell

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Quote shortens text from a file and escapes whatever could upset a terminal.
func Quote(text string) string {
	const maxRunes = 40
	if short := fmt.Sprintf("%.*s", maxRunes, text); len(short) < len(text) {
		text = short + "…"
	}
	return strconv.Quote(text)
}

// QuoteList quotes the first few names, and counts the rest.
func QuoteList(names []string) string {
	const maxNames = 8
	var quoted []string
	for _, name := range names[:min(len(names), maxNames)] {
		quoted = append(quoted, Quote(name))
	}
	if more := len(names) - maxNames; more > 0 {
		quoted = append(quoted, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(quoted, ", ")
}

// Tidy puts a name on one line and removes control characters.
func Tidy(name string) string {
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
}
