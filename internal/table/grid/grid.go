// Package grid turns a text file or a workbook into rows of trimmed cells,
// within fixed limits on size.
package grid

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

// The limits on one file.
const (
	MaxBytes  = 1 << 30
	MaxRows   = 2_000_000
	MaxAssets = 20_000
	MaxCells  = 50_000_000
	// MaxUnpacked bounds all that a workbook or an archive holds.
	MaxUnpacked = 512 << 20
	// maxColumns leaves room for dates and other labels beside the assets.
	maxColumns = MaxAssets + 16
)

// Grid is one text file or one sheet, without its blank rows.
type Grid struct {
	Rows []Row
	// Encoding and Separator are set for text, and Sheet for a workbook.
	Encoding, Separator, Sheet string
	// GuessedEncoding is set when nothing in the file confirms Encoding.
	GuessedEncoding bool
	// ShownAsPercent marks the columns of a sheet that display their fractions as percentages.
	ShownAsPercent map[int]bool
}

// Row is a row that has something in it.
type Row struct {
	// Number is the line of a text file or the row of a sheet, from 1.
	Number int
	Cells  []string
}

// At returns a cell, which is empty past the end of the row.
func (r Row) At(column int) string {
	if column < len(r.Cells) {
		return r.Cells[column]
	}
	return ""
}

// Width returns the number of cells up to the last one that is not empty.
func (r Row) Width() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}

// Load returns the bytes of a file, or of the only file in a zip archive.
func Load(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, withoutPath(err)
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, withoutPath(err)
	}
	if info.IsDir() {
		return nil, errors.New("this is a folder: name the files in it")
	}
	data, err := readAll(f, info.Size())
	if err != nil || !IsZip(data) {
		return data, withoutPath(err)
	}
	return unwrap(data)
}

// withoutPath leaves it to the caller to name the file once.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

var errTooManyBytes = fmt.Errorf("the file is larger than the limit of %d MiB", MaxBytes>>20)

func readAll(r io.Reader, size int64) ([]byte, error) {
	if size < 0 || size > MaxBytes {
		return nil, errTooManyBytes
	}
	buf := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := buf.ReadFrom(io.LimitReader(r, MaxBytes+1)); err != nil {
		return nil, err
	}
	if buf.Len() > MaxBytes {
		return nil, errTooManyBytes
	}
	return buf.Bytes(), nil
}

// IsZip reports whether data starts as a workbook or any other zip archive does.
func IsZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

func unwrap(data []byte) ([]byte, error) {
	archive, err := openZip(data)
	if err != nil {
		return nil, err
	}
	files := slices.DeleteFunc(archive.File, func(f *zip.File) bool {
		return f.FileInfo().IsDir() || strings.HasPrefix(f.Name, "__MACOSX/")
	})
	if len(files) != 1 {
		return data, nil
	}
	r, err := files[0].Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return readAll(r, int64(files[0].UncompressedSize64))
}

// openZip trusts the declared sizes, which archive/zip enforces as it unpacks.
func openZip(data []byte) (*zip.Reader, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the workbook or archive is damaged: %w", err)
	}
	var total uint64
	for _, f := range archive.File {
		if total += min(f.UncompressedSize64, MaxUnpacked+1); total > MaxUnpacked {
			return nil, fmt.Errorf("the file unpacks to more than the limit of %d MiB", MaxUnpacked>>20)
		}
	}
	return archive, nil
}

// limitError reports a table that is too large.
type limitError struct {
	what  string
	limit int
}

func (e *limitError) Error() string {
	return fmt.Sprintf("more %s than the limit of %d", e.what, e.limit)
}

// CheckAssets refuses more than MaxAssets.
func CheckAssets(n int) error {
	if n > MaxAssets {
		return &limitError{"assets", MaxAssets}
	}
	return nil
}

// CheckSize refuses a rectangle of cells that is past a limit.
func CheckSize(rows, columns int) error {
	switch {
	case columns > maxColumns:
		return CheckAssets(columns)
	case rows > MaxRows:
		return &limitError{"rows", MaxRows}
	case int64(rows)*int64(columns) > MaxCells:
		return &limitError{"cells", MaxCells}
	}
	return nil
}
