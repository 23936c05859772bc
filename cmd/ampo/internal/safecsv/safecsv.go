// Package safecsv writes CSV in which a spreadsheet does not run users' text as a formula.
package safecsv

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"unicode"
)

// Field is one cell. Numbers have constructors of their own, so that a minus
// sign is not taken for the start of a formula.
type Field struct{ text string }

// Text puts an apostrophe before text that a spreadsheet would evaluate, such as =A1.
func Text(s string) Field {
	start := strings.TrimLeftFunc(s, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) })
	if strings.IndexAny(start, "=+-@＝＋－＠") == 0 || strings.IndexAny(s, "\t\r\n") == 0 {
		s = "'" + s
	}
	return Field{s}
}

// Float is the shortest text that reads back as v.
func Float(v float64) Field {
	// "+Inf" would be read as a formula.
	return Field{strings.TrimPrefix(strconv.FormatFloat(v, 'g', -1, 64), "+")}
}

// Int is v in decimal.
func Int(v int) Field { return Field{strconv.Itoa(v)} }

// Uint is v in decimal.
func Uint(v uint64) Field { return Field{strconv.FormatUint(v, 10)} }

// Writer writes rows. Its first error is kept for Flush.
type Writer struct {
	csv *csv.Writer
	err error
}

// NewWriter returns a Writer that writes to w.
func NewWriter(w io.Writer) *Writer { return &Writer{csv: csv.NewWriter(w)} }

// Header writes a row of text.
func (w *Writer) Header(names ...string) {
	fields := make([]Field, len(names))
	for i, name := range names {
		fields[i] = Text(name)
	}
	w.Row(fields...)
}

// Row writes a row.
func (w *Writer) Row(fields ...Field) {
	if w.err != nil {
		return
	}
	record := make([]string, len(fields))
	for i, f := range fields {
		record[i] = f.text
	}
	w.err = w.csv.Write(record)
}

// Flush writes what is buffered and returns the first error of any call.
func (w *Writer) Flush() error {
	if w.err != nil {
		return w.err
	}
	w.csv.Flush()
	return w.csv.Error()
}
