package grid

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// maxLineBytes leaves room for millions of numbers at full precision.
const maxLineBytes = 64 << 20

// ErrLongLine is the error for a line of a stream that is past the limit.
var ErrLongLine = fmt.Errorf("the line is longer than %d MiB", maxLineBytes>>20)

// Lines decodes a stream as [OpenText] does a file. It yields each line as soon as that
// ends, so that the other side of a pipe may wait for an answer.
func Lines(r io.Reader, encodingName string) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		r, err := decodeStream(bufio.NewReader(r), encodingName)
		if err != nil {
			yield("", err)
			return
		}
		lines := bufio.NewScanner(r)
		lines.Buffer(nil, maxLineBytes)
		lines.Split(anyLineEnd())
		// After a failed read, the last line may be only a part.
		for lines.Scan() && lines.Err() == nil {
			line := lines.Text()
			if !utf8.ValidString(line) {
				line, _ = charmap.Windows1252.NewDecoder().String(line)
			}
			if !yield(strings.Trim(line, "\ufeff\x1a"), nil) {
				return
			}
		}
		if err = lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			err = ErrLongLine
		}
		if err != nil {
			yield("", err)
		}
	}
}

// decodeStream judges by the bytes that have arrived, and waits only for the rest of a byte-order mark.
func decodeStream(r *bufio.Reader, wanted string) (io.Reader, error) {
	first, err := r.Peek(1)
	if err == nil && (first[0] == 0 || first[0] >= utf8.RuneSelf) {
		_, err = r.Peek(4)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	head, _ := r.Peek(r.Buffered())
	e, name, err := chooseEncoding(head, wanted)
	if err != nil || e == nil || name == fallbackEncoding {
		return r, err
	}
	return transform.NewReader(r, e.NewDecoder()), nil
}

// anyLineEnd splits at LF, CR or both, without waiting to see what follows a CR.
func anyLineEnd() bufio.SplitFunc {
	afterCR, searched := false, 0
	return func(data []byte, atEOF bool) (advance int, line []byte, _ error) {
		start := 0
		if afterCR && len(data) > 0 && data[0] == '\n' {
			start = 1
		}
		from := max(start, searched)
		if end := bytes.IndexAny(data[from:], "\r\n"); end >= 0 {
			afterCR, searched = data[from+end] == '\r', 0
			return from + end + 1, data[start : from+end], nil
		}
		if searched = len(data); atEOF && len(data) > start {
			searched = 0
			return len(data), data[start:], nil
		}
		return 0, nil, nil
	}
}

// SplitLine returns the trimmed cells of one line, up to the last that is not empty.
func SplitLine(line, separatorName string) (cells []string) {
	sep, _ := separatorNamed(separatorName)
	_ = split(line, sep, func(row Row) bool { // One line cannot hold a quote that is never closed.
		cells = row.Cells[:row.Width()]
		return false
	})
	return cells
}
