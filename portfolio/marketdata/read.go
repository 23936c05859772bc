package marketdata

import (
	"errors"
	"fmt"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

// limits apply beside those of package grid on bytes and cells.
var limits = grid.Limits{Rows: 2_000_000, Columns: 20_000, ColumnsAre: "assets"}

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
	if err := limits.CheckColumns(len(paths)); err != nil {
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
		if err := limits.CheckColumns(assets); err != nil {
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
	if s.grid, err = grid.FromText(data, s.opts.Encoding, s.opts.Separator, limits); err != nil {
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
	book, err := grid.OpenWorkbook(data, limits)
	if err != nil {
		return s.wrap(err)
	}
	if s.grid, err = book.Pick(s.opts.Sheet, func(g *grid.Grid) bool { return holdsSeries(g.Rows) }); err != nil {
		return s.wrap(err)
	}
	if s.grid == nil {
		return s.errorf("no visible sheet holds a table of prices or returns; --sheet picks one of %s", cell.QuoteList(book.Sheets()))
	}
	s.file.Sheet = s.grid.Sheet
	if note := book.OtherSheets(s.grid); note != "" && s.opts.Sheet == "" {
		s.notef("%s", note)
	}
	return nil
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
