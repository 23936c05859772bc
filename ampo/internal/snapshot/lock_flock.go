//go:build unix && !aix && !solaris

package snapshot

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// lock is flock(2) on the checkpoint itself, so that it needs no file of its own and ends
// with the process. Go opens every file close-on-exec, which keeps it from child processes.
type lock struct{ file *os.File }

func (l *lock) view(path string, use func(*os.File) error) (err error) {
	if l.file == nil || !isAt(l.file, path) {
		l.release()
		if l.file, err = openLocked(path); err != nil {
			return err
		}
	}
	return use(l.file) // over SMB, the lock bars every other descriptor
}

// replace renames the draft, which is locked already, so the checkpoint is never free.
func (l *lock) replace(path string, draft *os.File) error {
	if os.Rename(draft.Name(), path) == nil {
		l.release()
		l.file = draft
		return nil
	}
	// Folders shared from Windows refuse to rename open files.
	l.release()
	unlock(draft)
	err := os.Rename(draft.Name(), path)
	l.file, _ = openLocked(path) // the next view tries again
	return err
}

func (l *lock) release() {
	if l.file != nil {
		unlock(l.file)
		l.file = nil
	}
}

func openLocked(path string) (*os.File, error) {
	// NFS locks only a file that is open for writing.
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		f, err = os.Open(path)
	}
	if err != nil {
		return nil, err
	}
	return locked(f)
}

// locked closes f if it fails. A file system that has no locks is used without.
func locked(f *os.File) (*os.File, error) {
	err := syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	// A file that has lost its name since it was opened was replaced by the run that held it.
	if errors.Is(err, syscall.EWOULDBLOCK) || !isAt(f, f.Name()) {
		unlock(f)
		return nil, errInUse
	}
	return f, nil
}

// unlock does more than close, since a child that is just being started shares the descriptor.
func unlock(f *os.File) {
	_ = syscall.Flock(int(f.Fd()), syscall.LOCK_UN)
	_ = f.Close()
}

func isAt(f *os.File, path string) bool {
	open, err := f.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(path)
	return err == nil && os.SameFile(open, named)
}

// createDraft locks the draft, which decides between two runs that both find no checkpoint.
func createDraft(path string) (*os.File, error) {
	if leftover, err := openLocked(path); err == nil {
		if err := errors.Join(os.Remove(path), leftover.Close()); err != nil {
			return nil, err
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return nil, errInUse
	} else if err != nil {
		return nil, err
	}
	return locked(f)
}

func discard(draft *os.File) {
	_ = os.Remove(draft.Name())
	unlock(draft)
}

func copyOwner(f *os.File, from fs.FileInfo) {
	if stat, ok := from.Sys().(*syscall.Stat_t); ok && f.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = f.Chown(-1, int(stat.Gid)) // only root may give a file away
	}
}
