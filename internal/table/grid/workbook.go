package grid

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
)

// Workbook is an .xlsx or .xlsm file. It is read with encoding/xml, because excelize's
// stream of rows gives no cell's format, and ends without an error where the XML is broken.
type Workbook struct {
	parts    map[string]*zip.File
	sheets   []sheetEntry
	shared   []string
	formats  []numberFormat // by style
	date1904 bool
	limits   Limits
	// filled and blank count the cells read so far, over all sheets.
	filled, blank int
}

type sheetEntry struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	Link  string `xml:"id,attr"`
	part  string
}

// maxIndexBytes bounds the parts beside the sheets, which are held whole.
const maxIndexBytes = 64 << 20

// OpenWorkbook reads all of a workbook but its sheets.
func OpenWorkbook(data []byte, limits Limits) (*Workbook, error) {
	archive, err := openZip(data)
	if err != nil {
		return nil, err
	}
	w := &Workbook{parts: map[string]*zip.File{}, limits: limits}
	book := ""
	for _, f := range archive.File {
		name := partName(f.Name)
		if w.parts[name] = f; path.Base(name) == "workbook.xml" && (book == "" || name == "xl/workbook.xml") {
			book = name
		}
		if strings.Count(name, "/") <= 1 && f.UncompressedSize64 > maxIndexBytes {
			return nil, tooLargePart(f)
		}
	}
	if book == "" {
		return nil, errors.New("the archive is not an .xlsx workbook: unpack it, or save the table as CSV or .xlsx")
	}
	if err := w.readIndexes(book); err != nil {
		return nil, damaged(err)
	}
	return w, nil
}

// partName evens out the spellings of a name in the archive.
func partName(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func tooLargePart(f *zip.File) error {
	return fmt.Errorf("the workbook's part %q unpacks to more than the limit of %d MiB", f.Name, maxIndexBytes>>20)
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged (%w); open it in a spreadsheet and save it again", err)
}

func (w *Workbook) readIndexes(book string) error {
	var contents struct {
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []sheetEntry `xml:"sheets>sheet"`
	}
	if err := w.readPart(book, func(d *xml.Decoder) error { return d.Decode(&contents) }); err != nil {
		return err
	}
	var links struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	folder := path.Dir(book)
	if err := w.readPart(path.Join(folder, "_rels/workbook.xml.rels"), func(d *xml.Decoder) error { return d.Decode(&links) }); err != nil {
		return err
	}
	byID := map[string]string{}
	byType := map[string]string{"styles": folder + "/styles.xml", "sharedStrings": folder + "/sharedstrings.xml"}
	for _, link := range links.List {
		part := partName(link.Target)
		if !strings.HasPrefix(link.Target, "/") {
			part = path.Join(folder, part)
		}
		byID[link.ID], byType[path.Base(link.Type)] = part, part
	}
	w.date1904, w.sheets = contents.Properties.Date1904, contents.Sheets
	for i := range w.sheets {
		w.sheets[i].part = byID[w.sheets[i].Link]
	}
	return errors.Join(w.readOptional(byType["styles"], w.readStyles), w.readOptional(byType["sharedStrings"], w.readShared))
}

func (w *Workbook) readOptional(part string, read func(*xml.Decoder) error) error {
	switch f := w.parts[part]; {
	case f == nil:
		return nil
	case f.UncompressedSize64 > maxIndexBytes:
		return tooLargePart(f)
	}
	return w.readPart(part, read)
}

// readPart also reads what read leaves, since the checksum is tested only at the end.
func (w *Workbook) readPart(part string, read func(*xml.Decoder) error) error {
	f := w.parts[part]
	if f == nil {
		return fmt.Errorf("the part %q is missing", part)
	}
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	d := xml.NewDecoder(r)
	d.CharsetReader = func(name string, in io.Reader) (io.Reader, error) {
		e, err := LookupEncoding(name)
		if err != nil {
			return nil, errors.New("unknown encoding")
		}
		return e.NewDecoder().Reader(in), nil
	}
	if err := read(d); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, r)
	return err
}

func (w *Workbook) readShared(d *xml.Decoder) error {
	return eachElement(d, func(e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		text, err := elementText(d, "t")
		w.shared = append(w.shared, unescape(text))
		return err
	})
}

// Sheets returns the names of the sheets in order.
func (w *Workbook) Sheets() []string {
	names := make([]string, len(w.sheets))
	for i, sheet := range w.sheets {
		names[i] = sheet.Name
	}
	return names
}

// Pick reads the sheet with the wanted name, or number from 1. If none is wanted, it
// reads the first visible one that suits, and returns nil if none does.
func (w *Workbook) Pick(wanted string, suits func(*Grid) bool) (*Grid, error) {
	if wanted != "" {
		i := slices.IndexFunc(w.sheets, func(s sheetEntry) bool { return strings.EqualFold(s.Name, wanted) })
		if number, err := strconv.Atoi(wanted); i < 0 && err == nil {
			i = number - 1
		}
		if i < 0 || i >= len(w.sheets) {
			return nil, fmt.Errorf("--sheet %q is not one of %s", wanted, cell.QuoteList(w.Sheets()))
		}
		return w.readSheet(w.sheets[i])
	}
	tried := map[string]bool{}
	for _, sheet := range w.sheets {
		if sheet.State != "" && sheet.State != "visible" || tried[sheet.part] {
			continue
		}
		tried[sheet.part] = true
		if g, err := w.readSheet(sheet); err != nil || suits(g) {
			return g, err
		}
	}
	return nil, nil
}

// OtherSheets returns a note that lists the sheets beside g, or "" if there are none.
func (w *Workbook) OtherSheets(g *Grid) string {
	others := slices.DeleteFunc(w.Sheets(), func(name string) bool { return name == g.Sheet })
	if len(others) == 0 {
		return ""
	}
	return "--sheet picks another sheet: " + cell.QuoteList(others)
}
