package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/ampo-go/ampo/internal/pointtext"
	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

// PointParser reads a point from each line of [grid.Lines]. A stream cannot be judged as
// a whole, so each line is read by itself and by what the earlier ones have shown.
type PointParser struct {
	// Dim is the number of coordinates, or 0 until the first point.
	Dim int
	// Skipped is the last line above the first point that was taken as a title or as names.
	Skipped string
	// Labelled is set when the names show that the first column only labels the rows.
	Labelled bool

	mark    byte
	started bool
}

// NewPointParser uses only the Decimal of the options. dim is 0 if it is unknown.
func NewPointParser(dim int, opts Options) *PointParser {
	return &PointParser{Dim: dim, mark: opts.mark()}
}

// Parse appends the numbers of a line to dst. It appends none for a comment or a header.
func (p *PointParser) Parse(dst []float64, line string) ([]float64, error) {
	text := cell.Trim(line)
	if strings.Trim(text, separators) == "" || isCommentLine(text) {
		return dst, nil
	}
	if i := strings.IndexByte(text, '#'); i > 0 && unicode.IsSpace(rune(text[i-1])) && strings.HasPrefix(text[i:], "# ") {
		text = cell.Trim(text[:i])
	}
	if !p.started {
		cells := looseCells(text)
		if isHeader(cells) {
			p.Skipped = line
			return dst, nil
		}
		// pandas leaves the name above its index empty, and R leaves it out and quotes the labels.
		if names := looseCells(cell.Trim(p.Skipped)); len(names) > 0 {
			p.Labelled = names[0] == "" || p.Skipped[0] == '\t' || len(names) == len(cells)-1 && text[0] == '"'
		}
		p.started = true
	}
	// Where the dimension is known, a coordinate that is missing at the end cannot go unnoticed.
	if p.Dim > 0 || strings.TrimRight(p.Skipped, ",;|") != p.Skipped {
		text = strings.TrimRight(text, separators)
	}
	if p.Labelled {
		text = label.ReplaceAllString(text, "")
	}
	x, err := p.numbers(dst, text)
	if err == nil && len(x) == len(dst) {
		err = errors.New("there are no numbers")
	}
	p.Dim = cmp.Or(p.Dim, len(x)-len(dst))
	return x, err
}

const separators = ",;| \t"

func isCommentLine(text string) bool {
	lead := text
	if end := strings.IndexAny(text, separators); end >= 0 {
		lead = text[:end]
	}
	_, isComment := cutCommentMark([]string{lead}, true)
	return isComment
}

var label = regexp.MustCompile(`^("[^"]*"|[^\s,;|]*)\s*[,;|]?\s*`)

// looseCells splits at whatever could be a separator.
func looseCells(text string) []string {
	if strings.Contains(text, `"`) {
		return grid.SplitLine(text, separatorOf(text))
	}
	cells := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;|", r) })
	if strings.IndexAny(text, ",;|") == 0 {
		return slices.Insert(cells, 0, "")
	}
	return cells
}

// isHeader wants mostly words, so that a first point with a slip in it is reported.
func isHeader(cells []string) bool {
	balance, numbers := 0, 0
	for _, text := range cells {
		if _, err := pointtext.ParseNumber(text); err == nil || cell.Classify(text) == cell.Number {
			balance, numbers = balance-1, numbers+1
		} else if class := cell.Classify(text); class == cell.Date || class == cell.Text && strings.IndexFunc(text, unicode.IsLetter) >= 0 {
			balance++
		}
	}
	// A row of units may have nothing but dashes.
	return balance > 0 || numbers == 0 && slices.Contains(cells, "-")
}

var quotedText = regexp.MustCompile(`"[^"]*"`)

// separatorOf takes commas only if there is no stronger sign.
func separatorOf(text string) string {
	switch bare := quotedText.ReplaceAllString(text, ""); {
	case strings.Contains(bare, ";"):
		return "semicolon"
	case strings.Contains(bare, "|"):
		return "pipe"
	case strings.Contains(bare, ",") && !strings.Contains(bare, "\t"):
		return "comma"
	}
	return "space"
}

func (p *PointParser) numbers(dst []float64, text string) ([]float64, error) {
	if strings.ContainsAny(text, `;|"`) {
		return p.fromCells(dst, grid.SplitLine(text, separatorOf(text)))
	}
	if p.mark == ',' {
		return p.fromCells(dst, strings.Fields(text))
	}
	// Programs separate numbers with blanks, with commas, or with both.
	separated, err := pointtext.Parse(dst, text)
	if !strings.Contains(text, ",") && err == nil {
		return separated, nil
	}
	words := strings.Fields(text)
	commasSeparate := len(words) == 1 || slices.ContainsFunc(words, func(word string) bool {
		return strings.Contains(word, ",") && (cell.Classify(word) != cell.Number || word[0] == ',' || word[len(word)-1] == ',')
	})
	switch {
	case err == nil && (commasSeparate || len(separated)-len(dst) == p.Dim):
		return separated, nil
	case commasSeparate && strings.Contains(text, ","):
		return p.fromCells(dst, strings.Split(text, ","))
	case err == nil && p.mark == 0 && p.Dim == 0 && !strings.Contains(text, "\t"):
		return dst, fmt.Errorf("the commas could be decimal marks (--decimal comma) or separate numbers (--dim %d)", len(separated)-len(dst))
	}
	return p.fromCells(dst, words)
}

func (p *PointParser) fromCells(dst []float64, cells []string) ([]float64, error) {
	mark := p.mark
	if mark == 0 {
		var poll cell.Poll
		for _, text := range cells {
			poll.Add(cell.Trim(text), 0, 0)
		}
		if mark = poll.Mark(true); mark == 0 {
			return dst, errors.New(poll.Question())
		}
	}
	for _, text := range cells {
		text = cell.Trim(text)
		n, ok := cell.ParseNumber(text, mark)
		var err error
		switch {
		case text == "":
			err = errors.New("a number is missing beside a separator")
		// Brackets round a coordinate are no accountant's minus.
		case !ok && (mark == '.' || !strings.Contains(text, ".")) || strings.Contains(text, "("):
			n.Value, err = pointtext.ParseNumber(text)
		case !ok:
			err = fmt.Errorf("%s is not a number with a decimal comma", cell.Quote(text))
		case n.Percent:
			n.Value /= 100
		}
		if err != nil {
			return dst, err
		}
		dst = append(dst, n.Value)
	}
	if mark == ',' {
		p.mark = mark
	}
	return dst, nil
}
