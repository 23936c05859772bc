// Package termtext prepares text for a terminal, on which the control
// characters in a file or in another program's output must not act.
package termtext

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Line returns text as it is, or quoted if it holds a control character.
func Line(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return text
}

// Block leaves out every control character but newlines and tabs.
func Block(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text)
}

// Count writes a number with its noun, which takes an s unless the number is 1.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
