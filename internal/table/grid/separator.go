package grid

import (
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
)

type separator struct{ name, char string }

// separators are in order of preference, for when two fit equally well.
var separators = []separator{{"tab", "\t"}, {"semicolon", ";"}, {"pipe", "|"}, {"comma", ","}, {"space", " "}}

// Separators are the names of the separators.
var Separators = []string{"comma", "semicolon", "tab", "pipe", "space"}

func separatorNamed(name string) (separator, bool) {
	i := slices.IndexFunc(separators, func(s separator) bool { return s.name == name })
	return separators[max(i, 0)], i >= 0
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
	sample := sampleLines(text)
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

// sampleLines takes lines from the end too, because an instrument's settings can fill the start.
func sampleLines(text string) (sample []string) {
	const maxLines, maxLineBytes, tailBytes = 200, 400, 4096
	take := func() {
		for taken := 0; taken < maxLines && text != ""; {
			var line string
			if line, text, _ = strings.Cut(text, "\n"); strings.TrimSpace(line) != "" && !strings.HasPrefix(line, "# ") {
				sample, taken = append(sample, line[:min(len(line), maxLineBytes)]), taken+1
			}
		}
	}
	take()
	if len(text) > tailBytes {
		_, text, _ = strings.Cut(text[len(text)-tailBytes:], "\n")
	}
	take()
	return sample
}

func valueBytes(line string, sep separator) (n int) {
	_ = split(line, sep, func(row Row) bool { // One line cannot hold a quote that is never closed.
		for _, s := range row.Cells {
			// In "1, 2" the comma separates, although "1," could be a number.
			if class := cell.Classify(s); len(row.Cells) > 1 && (class == cell.Number || class == cell.Date) && !strings.HasSuffix(s, ",") {
				n += len(s)
			}
		}
		return false
	})
	return n
}
