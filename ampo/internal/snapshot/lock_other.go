//go:build !unix || aix || solaris

package snapshot

import (
	"io/fs"
	"os"
)

// lock is a file beside the checkpoint, because Windows does not replace a file that is open.
type lock struct{ file *os.File }

func (l *lock) view(path string, use func(*os.File) error) (err error) {
	if l.file == nil {
		if l.file, err = createLockFile(path + ".ampo-lock"); err != nil {
			return err
		}
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	return use(f)
}

func (l *lock) replace(path string, draft *os.File) error {
	if err := draft.Close(); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}

func (l *lock) release() {
	if l.file != nil {
		_ = l.file.Close()
		l.file = nil
	}
}

func createDraft(path string) (*os.File, error) {
	_ = os.Remove(path)
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
}

func discard(draft *os.File) {
	_ = draft.Close()
	_ = os.Remove(draft.Name())
}

func copyOwner(*os.File, fs.FileInfo) {}
