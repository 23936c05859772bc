package history

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

// maxLineBytes is room for some two million columns.
const maxLineBytes = 64 << 20

var errNotAHistory = errors.New("its first line is not a history's header, such as number,x1,x2,value,seconds,status")

// reader goes through a file's rows. It passes over a last line that a crash has torn.
type reader struct {
	lines *bufio.Scanner
	line  int
	shape Shape
	// unended is set once a last line without its newline has been read.
	unended bool
}

func newReader(file io.Reader) (*reader, error) {
	r := &reader{lines: bufio.NewScanner(file)}
	r.lines.Buffer(nil, maxLineBytes)
	r.lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		r.unended = r.unended || atEOF && len(data) > 0 && bytes.IndexByte(data, '\n') < 0
		return bufio.ScanLines(data, atEOF)
	})
	if !r.nextLine() {
		return nil, cmp.Or(r.err(), errors.New("it is empty"))
	}
	var ok bool
	if r.shape, ok = parseHeader(splitCells(strings.TrimPrefix(r.lines.Text(), "\uFEFF"))); !ok {
		return nil, errNotAHistory
	}
	return r, nil
}

// splitCells needs no more of CSV than this, because no cell of a history holds a comma or a quote.
func splitCells(line string) []string {
	cells := strings.Split(line, ",")
	for i, cell := range cells {
		cells[i] = strings.Trim(cell, "\" \t")
	}
	return cells
}

func (r *reader) nextLine() bool {
	for r.lines.Scan() && r.lines.Err() == nil {
		if r.line++; len(bytes.Trim(r.lines.Bytes(), ", \t")) > 0 {
			return true
		}
	}
	return false
}

func (r *reader) err() error {
	if errors.Is(r.lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than %d MiB", r.line+1, maxLineBytes>>20)
	}
	return r.lines.Err()
}

func (r *reader) eachRow(visit func(Row)) error {
	for r.nextLine() {
		row, err := r.shape.parseRow(splitCells(r.lines.Text()))
		if err == nil {
			visit(row)
		} else if !r.unended {
			return fmt.Errorf("line %d: %w", r.line, err)
		}
	}
	return r.err()
}

// Read returns the rows of the file at path in the order of their numbers,
// also while a run is writing it or after one was killed.
func Read(path string) (Shape, []Row, error) {
	file, err := os.Open(path)
	if err != nil {
		return Shape{}, nil, err
	}
	defer file.Close()
	shape, rows, err := readAll(file)
	return shape, rows, about(path, err)
}

func readAll(file io.Reader) (Shape, []Row, error) {
	r, err := newReader(file)
	if err != nil {
		return Shape{}, nil, err
	}
	var rows []Row
	if err := r.eachRow(func(row Row) { rows = append(rows, row) }); err != nil {
		return Shape{}, nil, err
	}
	// Of two rows with one number, the later stands.
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(a.Number, b.Number) })
	slices.Reverse(rows)
	rows = slices.CompactFunc(rows, func(a, b Row) bool { return a.Number == b.Number })
	slices.Reverse(rows)
	return r.shape, rows, nil
}

func about(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the history %s: %w", path, err)
}
