package marketdata

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/internal/table/grid"
)

// Read reads one file, or several that it joins on their dates. It keeps the
// periods in which every asset has a return.
func Read(paths []string, opts Options) (*Data, error) {
	return read(paths, opts, grid.Load)
}

func read(paths []string, opts Options, load func(path string) ([]byte, error)) (*Data, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("no file to read")
	}
	if err := grid.CheckAssets(len(paths)); err != nil {
		return nil, err
	}
	var (
		summary       Summary
		all           []*series
		assets, cells int
		choice        = newSelection(opts)
	)
	for _, path := range paths {
		s := &source{opts: opts, choice: choice, summary: &summary, file: File{Path: path}, shared: len(paths) > 1}
		data, err := load(path)
		if err != nil {
			return nil, s.wrap(err)
		}
		if err := s.open(data); err != nil {
			return nil, err
		}
		if isORLibrary(s.grid.Rows) {
			return s.readMoments()
		}
		if opts.Kind == "" && isFrontier(s.grid.Rows) {
			return nil, s.errorf("this looks like an efficient frontier, such as OR-Library's portef files, which holds no assets; read the port file instead")
		}
		found, err := s.readSeries()
		if err != nil {
			return nil, err
		}
		if len(found) > 0 {
			summary.Files = append(summary.Files, s.file)
		}
		all = append(all, found...)
		for _, f := range found {
			assets += len(f.columns)
			cells += len(f.columns) * len(f.rows)
		}
		if err := grid.CheckAssets(assets); err != nil {
			return nil, s.wrap(err)
		}
		if cells > grid.MaxCells {
			return nil, s.errorf("the files hold more cells than the limit of %d", grid.MaxCells)
		}
	}
	if err := choice.check(assets); err != nil {
		return nil, err
	}
	return assemble(all, opts, &summary)
}

// source is one file on its way to becoming series.
type source struct {
	opts    Options
	choice  *selection
	summary *Summary
	file    File
	grid    *grid.Grid
	// shared is set when other files are read with this one.
	shared bool
}

func (s *source) open(data []byte) (err error) {
	if grid.IsZip(data) {
		s.file.Format = "workbook"
		return s.openWorkbook(data)
	}
	if s.grid, err = grid.FromText(data, s.opts.Encoding, s.opts.Separator); err != nil {
		return s.wrap(err)
	}
	s.file.Format, s.file.Encoding, s.file.Separator = "text", s.grid.Encoding, s.grid.Separator
	if s.grid.GuessedEncoding {
		s.notef("the text is not UTF-8; if names look wrong, give its --encoding")
	}
	if len(s.grid.Rows) == 0 {
		return s.errorf("the file is empty")
	}
	return nil
}

func (s *source) openWorkbook(data []byte) error {
	book, err := grid.OpenWorkbook(data)
	if err != nil {
		return s.wrap(err)
	}
	defer book.Close()
	sheets := book.Sheets()
	load := func(name string) (err error) {
		s.file.Sheet = name
		if s.grid, err = book.Sheet(name); err != nil {
			return s.wrap(err)
		}
		return nil
	}
	if want := s.opts.Sheet; want != "" {
		i := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, want) })
		if number, err := strconv.Atoi(want); i < 0 && err == nil {
			i = number - 1
		}
		if i < 0 || i >= len(sheets) {
			return s.errorf("--sheet %q is not one of %s", want, quoteList(sheets))
		}
		return load(sheets[i])
	}
	for i, name := range sheets {
		if !book.Visible(name) {
			continue
		}
		if err := load(name); err != nil {
			return err
		}
		if holdsSeries(s.grid.Rows) {
			if others := slices.Delete(sheets, i, i+1); len(others) > 0 {
				s.notef("--sheet picks another sheet: %s", quoteList(others))
			}
			return nil
		}
	}
	s.file.Sheet = ""
	return s.errorf("no visible sheet holds a table of prices or returns; --sheet picks one of %s", quoteList(sheets))
}

// readSeries returns one series, or one for each ticker if the rows name tickers.
func (s *source) readSeries() ([]*series, error) {
	t, err := s.findTable()
	if err != nil {
		return nil, err
	}
	if err := s.findHeader(t); err != nil {
		return nil, err
	}
	if err := s.assignColumns(t); err != nil {
		return nil, err
	}
	s.file.Rows = len(t.rows)
	parts, err := s.splitByTicker(t)
	if err != nil {
		return nil, err
	}
	return s.parse(t, parts)
}

func (s *source) name() string {
	if s.file.Sheet != "" {
		return fmt.Sprintf("%s, sheet %q", s.file.Path, s.file.Sheet)
	}
	return s.file.Path
}

func (s *source) wrap(err error) error { return fmt.Errorf("%s: %w", s.name(), err) }

func (s *source) errorf(format string, args ...any) error {
	return s.wrap(fmt.Errorf(format, args...))
}

// cellErrorf reports a fault at a row's number and a column's index.
func (s *source) cellErrorf(row, column int, format string, args ...any) error {
	return fmt.Errorf("%s, row %d, column %d: %s", s.name(), row, column+1, fmt.Sprintf(format, args...))
}

func (s *source) notef(format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	if s.shared {
		note = s.file.Path + ": " + note
	}
	s.summary.note(note)
}

// quote shortens text from a file and escapes whatever could upset a terminal.
func quote(text string) string {
	const maxRunes = 40
	if short := fmt.Sprintf("%.*s", maxRunes, text); len(short) < len(text) {
		text = short + "…"
	}
	return strconv.Quote(text)
}

func quoteList(names []string) string {
	const maxNames = 8
	var quoted []string
	for _, name := range names[:min(len(names), maxNames)] {
		quoted = append(quoted, quote(name))
	}
	if more := len(names) - maxNames; more > 0 {
		quoted = append(quoted, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(quoted, ", ")
}
