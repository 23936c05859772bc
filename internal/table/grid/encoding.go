package grid

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const fallbackEncoding = "Windows-1252"

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)

	byteOrderMarks = []struct {
		mark, name string
		encoding   encoding.Encoding
	}{
		{"\xef\xbb\xbf", "UTF-8", unicode.UTF8},
		{"\xff\xfe\x00\x00", "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", "UTF-16", utf16LE},
		{"\xfe\xff", "UTF-16", utf16BE},
	}

	otherFormats = []struct{ magic, name string }{
		{"\xd0\xcf\x11\xe0", "an .xls or password-protected workbook"},
		{"\x1f\x8b", "compressed with gzip"},
		{"%PDF", "a PDF"},
		{"PAR1", "a Parquet file"},
		{"<!DOCTYPE", "a web page"},
		{"<!doctype", "a web page"},
		{"<html", "a web page"},
		{"<?xml", "XML"},
		{`{"`, "JSON"},
		{`[{`, "JSON"},
		{`[[`, "JSON"},
	}
)

// LookupEncoding finds an encoding by any of its usual names.
func LookupEncoding(name string) (encoding.Encoding, error) {
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("--encoding %q is not known: try a name such as utf-8, windows-1250, shift_jis or gbk", name)
}

// decode returns UTF-8 text with LF line ends, and the name of the encoding.
func decode(data []byte, wanted string) (text, name string, err error) {
	for _, format := range otherFormats {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return "", "", fmt.Errorf("the file is %s: save the table as CSV or plain .xlsx", format.name)
		}
	}
	e, name, err := chooseEncoding(data, wanted)
	if err != nil {
		return "", "", err
	}
	if e != nil {
		if data, err = e.NewDecoder().Bytes(data); err != nil {
			return "", "", fmt.Errorf("the file is not %s (see --encoding): %w", name, err)
		}
	}
	// Nothing writes to data again, and a copy could be a gigabyte.
	text = unsafe.String(unsafe.SliceData(data), len(data))
	// DOS programs end a file with Ctrl-Z.
	text = strings.TrimRight(strings.TrimLeft(text, "\ufeff"), "\x1a\x00")
	if strings.Contains(text, "\x00") {
		return "", "", errors.New("the file is neither text nor an .xlsx workbook; if it is text, give its --encoding")
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), name, nil
}

// chooseEncoding returns a nil encoding for data that needs no decoding.
func chooseEncoding(data []byte, wanted string) (encoding.Encoding, string, error) {
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(data, []byte(bom.mark)) {
			return bom.encoding, bom.name, nil
		}
	}
	if wanted != "" {
		e, err := LookupEncoding(wanted)
		return e, strings.ToLower(wanted), err
	}
	// Digits in UTF-16 leave every other byte zero.
	head := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/4 && zeros[0] < len(head)/8:
		return utf16LE, "UTF-16", nil
	case zeros[0] > len(head)/4 && zeros[1] < len(head)/8:
		return utf16BE, "UTF-16", nil
	case utf8.Valid(data):
		return nil, "UTF-8", nil
	}
	return charmap.Windows1252, fallbackEncoding, nil
}
