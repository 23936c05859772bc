//go:build unix

package child

const (
	// maxCommandBytes is a little under Linux's limit for one argument.
	maxCommandBytes     = 130_000
	plainPathCharacters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./"
)

// openQuote returns the quotation mark that is open at the end of a piece of shell, or 0.
func openQuote(text string) byte {
	// Quoting starts afresh inside $(…) and `…`.
	open := []byte{0}
	for i := 0; i < len(text); i++ {
		switch c, inner := text[i], open[len(open)-1]; {
		case c == inner && c != 0:
			open = open[:len(open)-1]
		case inner == '\'':
		case c == '\\':
			i++
		case c == '(' && (inner != '"' || text[i-1] == '$'):
			open = append(open, ')')
		case c == '`', c == '"', c == '\'' && inner != '"':
			open = append(open, c)
		}
	}
	if inner := open[len(open)-1]; inner == '"' || inner == '\'' {
		return inner
	}
	return 0
}

// quotedVariable expands an environment variable to part of one word, where quote is open.
func quotedVariable(name string, quote byte) string {
	switch quote {
	case '"':
		return "${" + name + "}"
	case '\'':
		return `'"$` + name + `"'`
	}
	return `"$` + name + `"`
}
