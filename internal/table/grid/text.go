package grid

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/ampo-go/ampo/internal/table/cell"
)

// Text is delimited text that is split as it is visited, so that its cells take no memory.
type Text struct {
	Origin
	text         string
	sep          separator
	limits       Limits
	rows, widest int
}

// OpenText decodes data, which it keeps. An empty encoding or separator is detected.
func OpenText(data []byte, encodingName, separatorName string, limits Limits) (*Text, error) {
	text, encodingName, err := decode(data, encodingName)
	if err != nil {
		return nil, err
	}
	text, sep := cutHint(text)
	if named, ok := separatorNamed(separatorName); ok {
		sep = named
	}
	if sep.name == "" {
		sep = detectSeparator(text)
	}
	origin := Origin{Encoding: encodingName, Separator: sep.name, GuessedEncoding: encodingName == fallbackEncoding}
	t := &Text{Origin: origin, text: text, sep: sep, limits: limits}
	return t, t.measure()
}

// Each visits the rows until visit returns false. A row's Cells are reused for the next.
func (t *Text) Each(visit func(Row) bool) error { return split(t.text, t.sep, visit) }

// FromText splits all of the text at once. The arguments are those of [OpenText].
func FromText(data []byte, encodingName, separatorName string, limits Limits) (*Grid, error) {
	t, err := OpenText(data, encodingName, separatorName, limits)
	if err != nil {
		return nil, err
	}
	if err := limits.CheckSize(t.rows, t.widest); err != nil {
		return nil, err
	}
	g := &Grid{Origin: t.Origin, Rows: make([]Row, 0, t.rows)}
	var tooLarge error
	widest := 0
	err = t.Each(func(row Row) bool {
		g.Rows, widest = append(g.Rows, Row{row.Number, slices.Clone(row.Cells)}), max(widest, len(row.Cells))
		// Quotes can join lines into a row that is wider than any of them.
		tooLarge = limits.CheckSize(len(g.Rows), widest)
		return tooLarge == nil
	})
	return g, cmp.Or(err, tooLarge)
}

// measure refuses a table that is too large before any of it is split.
func (t *Text) measure() error {
	cells := 0
	for line := range strings.Lines(t.text) {
		if line == "\n" {
			continue
		}
		n := countCells(strings.TrimRight(line, " \n"), t.sep.char[0])
		t.rows, t.widest, cells = t.rows+1, max(t.widest, n), cells+n
		if err := cmp.Or(t.limits.CheckSize(1, n), t.limits.CheckSize(t.rows, 1), checkCells(int64(cells))); err != nil {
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

func split(text string, sep separator, visit func(Row) bool) error {
	var cells []string
	var quoted quotedSplitter
	for number := 1; text != ""; {
		line, rest, _ := strings.Cut(text, "\n")
		lines := 1
		// A quotation mark in a comment need not be closed.
		if quotes := strings.Count(line, `"`); quotes == 0 || quotes%2 == 1 && line[0] == '#' {
			cells = splitPlain(cells[:0], line, sep.char[0])
		} else {
			var record string
			var err error
			if cells, record, err = quoted.split(text, sep); err != nil {
				return fmt.Errorf("row %d: %w", number, err)
			}
			rest, lines = text[len(record):], strings.Count(record, "\n")
		}
		for i, s := range cells {
			cells[i] = cell.Trim(s)
		}
		if row := (Row{number, cells}); row.Width() > 0 && !visit(row) {
			break
		}
		text, number = rest, number+lines
	}
	return nil
}

// splitPlain gives what encoding/csv would for a line without quotes, but copies nothing.
func splitPlain(cells []string, line string, sep byte) []string {
	for {
		var end int
		if sep == ' ' {
			line = strings.TrimLeftFunc(line, unicode.IsSpace)
			end = strings.IndexAny(line, " \t")
		} else {
			end = strings.IndexByte(line, sep)
		}
		if end < 0 {
			return append(cells, line)
		}
		cells, line = append(cells, line[:end]), line[end+1:]
	}
}

// quotedSplitter keeps its buffer from one record to the next.
type quotedSplitter struct{ buffer bufio.Reader }

// split returns the cells and the text of the first record, which may have several lines.
func (q *quotedSplitter) split(text string, sep separator) (cells []string, record string, err error) {
	var in io.Reader = strings.NewReader(text)
	if sep.char == " " {
		in = replacing{in, '\t', ' '}
	}
	q.buffer.Reset(in)
	r := csv.NewReader(&q.buffer)
	r.Comma, r.LazyQuotes, r.TrimLeadingSpace = rune(sep.char[0]), true, sep.char != "\t"
	if cells, err = r.Read(); err != nil {
		return nil, "", err
	}
	record = text[:r.InputOffset()]
	// Lazy quoting would let a stray quote swallow the rows below it.
	if strings.Contains(strings.TrimRight(record, "\n"), "\n") && strings.Count(record, `"`)%2 == 1 {
		return nil, "", errors.New("a quotation mark is never closed")
	}
	return cells, record, nil
}

// replacing reads one byte as another.
type replacing struct {
	io.Reader
	from, to byte
}

func (r replacing) Read(p []byte) (int, error) {
	// Short reads spare the work on lines that the record does not reach.
	n, err := r.Reader.Read(p[:min(len(p), 256)])
	for i, c := range p[:n] {
		if c == r.from {
			p[i] = r.to
		}
	}
	return n, err
}
