package child

import "strings"

const (
	// maxCommandBytes is a little under the limit of cmd.exe.
	maxCommandBytes     = 8000
	plainPathCharacters = `abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.\:~`
)

// openQuote returns the quotation mark that is open at the end of a piece of shell, or 0.
func openQuote(text string) byte {
	if strings.Count(text, `"`)%2 == 1 {
		return '"'
	}
	return 0
}

// quotedVariable expands an environment variable to part of one word, where quote is open.
func quotedVariable(name string, quote byte) string {
	if quote != 0 {
		return "%" + name + "%"
	}
	return `"%` + name + `%"`
}
