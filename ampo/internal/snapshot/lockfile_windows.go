package snapshot

import (
	"errors"
	"io/fs"
	"os"

	"golang.org/x/sys/windows"
)

// createLockFile opens a file that nobody else can, that child processes do not
// inherit, and that Windows deletes when it is closed or the process dies.
func createLockFile(path string) (*os.File, error) {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil, err
	}
	const unshared = 0
	handle, err := windows.CreateFile(name, windows.GENERIC_READ|windows.GENERIC_WRITE, unshared, nil,
		windows.OPEN_ALWAYS, windows.FILE_FLAG_DELETE_ON_CLOSE, 0)
	switch {
	case errors.Is(err, windows.ERROR_SHARING_VIOLATION):
		return nil, errInUse
	case errors.Is(err, windows.ERROR_PATH_NOT_FOUND):
		return nil, nil // a path too long for this call goes unlocked, and a missing folder shows next
	case err != nil:
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return os.NewFile(uintptr(handle), path), nil
}
