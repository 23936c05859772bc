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
	return load(f, info.Size())
}

// LoadFrom is [Load] for a stream.
func LoadFrom(r io.Reader) ([]byte, error) { return load(r, 0) }

func load(r io.Reader, size int64) ([]byte, error) {
	data, err := readAll(r, size)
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
