package grid

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
)

type separator struct{ name, char string }

// separators are in order of preference, for when two fit equally well.
var separators = []separator{{"tab", "\t"}, {"semicolon", ";"}, {"pipe", "|"}, {"comma", ","}, {"space", " "}}

// FromText splits delimited text. An empty encoding or separator is detected.
func FromText(data []byte, encodingName, separatorName string) (*Grid, error) {
	text, encodingName, err := decode(data, encodingName)
	if err != nil {
		return nil, err
	}
	text, sep := cutHint(text)
	if i := slices.IndexFunc(separators, func(s separator) bool { return s.name == separatorName }); i >= 0 {
		sep = separators[i]
	}
	if sep.name == "" {
		sep = detectSeparator(text)
	}
	if err := checkText(text, sep); err != nil {
		return nil, err
	}
	rows, err := split(text, sep)
	if err != nil {
		return nil, err
	}
	return &Grid{Rows: rows, Encoding: encodingName, Separator: sep.name, GuessedEncoding: encodingName == fallbackEncoding}, nil
}

// cutHint blanks the "sep=;" line that some exports write for Excel.
func cutHint(text string) (string, separator) {
	line, _, _ := strings.Cut(text, "\n")
	if len(line) <= len(`"sep=;"`) {
		for _, sep := range separators {
			if strings.EqualFold(strings.Trim(line, `"`), "sep="+sep.char) {
				return text[len(line):], sep
			}
		}
	}
	return text, separator{}
}

// detectSeparator picks the one that puts the most text into numbers and dates.
// Counting separators would take decimal commas for them.
func detectSeparator(text string) separator {
	const maxLines, maxLineBytes = 200, 400
	var sample []string
	for line := range strings.Lines(text) {
		if strings.TrimSpace(line) != "" {
			sample = append(sample, line[:min(len(line), maxLineBytes)])
		}
		if len(sample) == maxLines {
			break
		}
	}
	// A semicolon keeps a single column whole, whatever its decimal mark.
	best, bestScore := separators[1], 0
	for _, sep := range separators {
		score := 0
		for _, line := range sample {
			if strings.Contains(line, sep.char) {
				score += valueBytes(line, sep)
			}
		}
		if score > bestScore {
			best, bestScore = sep, score
		}
	}
	return best
}

func valueBytes(line string, sep separator) (n int) {
	rows, _ := split(strings.TrimSuffix(line, "\n"), sep)
	if len(rows) == 0 || len(rows[0].Cells) < 2 {
		return 0
	}
	for _, s := range rows[0].Cells {
		if class := cell.Classify(s); class == cell.Number || class == cell.Date {
			n += len(s)
		}
	}
	return n
}

// checkText refuses a table that is too large before any of it is split.
func checkText(text string, sep separator) error {
	rows, widest := 0, 0
	for line := range strings.Lines(text) {
		if line == "\n" {
			continue
		}
		rows++
		widest = max(widest, countCells(line, sep.char[0]))
		if err := CheckSize(rows, widest); err != nil {
			return err
		}
	}
	return nil
}

func countCells(line string, sep byte) int {
	if sep != ' ' && !strings.Contains(line, `"`) {
		return 1 + strings.Count(line, string(rune(sep)))
	}
	n, quoted, previous := 1, false, byte(' ')
	for i := range len(line) {
		c := line[i]
		if c == '\t' && sep == ' ' {
			c = ' '
		}
		if c == '"' {
			quoted = !quoted
		} else if c == sep && !quoted && (sep != ' ' || previous != ' ') {
			n++
		}
		previous = c
	}
	return n
}

func split(text string, sep separator) ([]Row, error) {
	if sep.char == " " {
		text = strings.ReplaceAll(text, "\t", " ")
	}
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes = rune(sep.char[0]), -1, true
	r.TrimLeadingSpace = sep.char != "\t"
	var rows []Row
	for widest := 0; ; {
		start := r.InputOffset()
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err != nil {
			return nil, err
		}
		line, _ := r.FieldPos(0)
		// Lazy quoting would let a stray quote swallow the rows below it.
		if raw := strings.Trim(text[start:r.InputOffset()], "\n"); strings.Contains(raw, "\n") && strings.Count(raw, `"`)%2 == 1 {
			return nil, fmt.Errorf("row %d: a quotation mark is never closed", line)
		}
		for i, s := range cells {
			cells[i] = cell.Trim(s)
		}
		if row := (Row{line, cells}); row.Width() > 0 {
			rows, widest = append(rows, row), max(widest, len(cells))
		}
		if err := CheckSize(len(rows), widest); err != nil {
			return nil, err
		}
	}
}
