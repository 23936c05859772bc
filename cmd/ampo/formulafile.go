package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"
)

const maxFormulaBytes = 16 << 20

// readFormulaFile replaces @PATH, which is no formula, by the text of that file.
func readFormulaFile(flag string, text *string) error {
	path, ok := strings.CutPrefix(*text, "@")
	if !ok {
		return nil
	}
	content, err := formulaText(path)
	if err != nil {
		return usagef("%s: %w", flag, err)
	}
	*text = content
	return nil
}

func formulaText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFormulaBytes+1))
	// Without its last line ends, the text names the objective as "$(cat PATH)" does.
	text := strings.TrimRight(strings.TrimPrefix(string(data), "\uFEFF"), "\n")
	switch {
	case err != nil:
		return "", err
	case len(data) > maxFormulaBytes:
		return "", fmt.Errorf("%s is larger than %d MiB", path, maxFormulaBytes>>20)
	case !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0:
		return "", fmt.Errorf("%s is not UTF-8 text", path)
	case strings.TrimSpace(text) == "":
		return "", fmt.Errorf("%s is empty", path)
	}
	return text, nil
}
