package grid

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// eachElement visits every element that visit does not consume, up to the end of the root.
func eachElement(d *xml.Decoder, visit func(xml.StartElement) error) error {
	for empty := true; ; {
		token, err := d.Token()
		switch {
		case errors.Is(err, io.EOF) && empty:
			return io.ErrUnexpectedEOF
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if e, ok := token.(xml.StartElement); ok {
			if empty, err = false, visit(e); err != nil {
				return err
			}
		}
	}
}

// elementText consumes the current element, and joins the text of the named
// elements within it. It leaves out the pronunciation that Japanese text carries.
func elementText(d *xml.Decoder, names ...string) (string, error) {
	var text strings.Builder
	wanted := false
	for depth := 1; depth > 0; {
		token, err := d.Token()
		if err != nil {
			return "", err
		}
		switch e := token.(type) {
		case xml.StartElement:
			if e.Name.Local != "rPh" {
				depth, wanted = depth+1, slices.Contains(names, e.Name.Local)
			} else if err := d.Skip(); err != nil {
				return "", err
			}
		case xml.EndElement:
			depth, wanted = depth-1, false
		case xml.CharData:
			if wanted {
				text.Write(e)
			}
		}
	}
	return text.String(), nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

var escapePattern = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)

// unescape restores the characters that a workbook writes as _x000D_.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapePattern.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}
