package grid

import (
	"encoding/xml"
	"math"
	"regexp"
	"strings"
	"time"
)

// numberFormat is what a cell's format says that its number means.
type numberFormat uint8

const (
	plainFormat numberFormat = iota
	percentFormat
	dateFormat
	clockFormat
)

func (w *Workbook) readStyles(d *xml.Decoder) error {
	var styles struct {
		Custom []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Cells []struct {
			ID int `xml:"numFmtId,attr"`
		} `xml:"cellXfs>xf"`
	}
	if err := d.Decode(&styles); err != nil {
		return err
	}
	custom := map[int]numberFormat{}
	for _, c := range styles.Custom {
		custom[c.ID] = customFormat(c.Code)
	}
	for _, c := range styles.Cells {
		format, ok := custom[c.ID]
		if !ok {
			format = builtinFormat(c.ID)
		}
		w.formats = append(w.formats, format)
	}
	return nil
}

// builtinFormat follows ECMA-376, part 1, 18.8.30, with its East Asian and Thai formats.
func builtinFormat(id int) numberFormat {
	between := func(first, last int) bool { return first <= id && id <= last }
	switch {
	case between(9, 10), between(67, 68):
		return percentFormat
	case between(18, 21), between(32, 33), between(45, 47), between(75, 76), between(78, 80):
		return clockFormat
	case between(14, 22), between(27, 36), between(50, 58), between(71, 81):
		return dateFormat
	}
	return plainFormat
}

// literals matches what a format shows or decides without regard to the number's meaning.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm|a/p`)

func customFormat(code string) numberFormat {
	code, _, _ = strings.Cut(literals.ReplaceAllString(strings.ToLower(code), ""), ";")
	switch {
	case strings.Contains(code, "%"):
		return percentFormat
	case strings.ContainsAny(code, "0#?") && !strings.Contains(code, "s.0"):
		return plainFormat
	case strings.ContainsAny(code, "yd"):
		return dateFormat
	case strings.ContainsAny(code, "hs:"):
		return clockFormat
	case strings.Contains(code, "m"):
		return dateFormat
	}
	return plainFormat
}

// SerialDate returns the time that a spreadsheet's count of days stands for, from 1900 to 9999.
func (o Origin) SerialDate(serial float64) (time.Time, bool) {
	const unixEpoch, daysTo1904, phantomLeapDay, lastSerial = 25569, 1462, 60, 2958465
	if o.Date1904 {
		serial += daysTo1904
	}
	if !(serial >= 1 && serial <= lastSerial) {
		return time.Time{}, false
	}
	if serial < phantomLeapDay {
		serial++
	}
	return time.Unix(int64(math.Round((serial-unixEpoch)*24*60*60)), 0).UTC(), true
}
