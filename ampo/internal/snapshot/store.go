package snapshot

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"sync"
)

var (
	// ErrOtherRun is wrapped by the error for a file that another run holds or has overwritten.
	ErrOtherRun   = errors.New("another run")
	errInUse      = fmt.Errorf("%w is using it", ErrOtherRun)
	errSuperseded = fmt.Errorf("%w has written to it since this one did", ErrOtherRun)
)

// Store is one run's access to a checkpoint file. It locks the file from its first
// use until Release. Where that fails to keep another run out, because it had let go
// or the file system has no locks, it still does not overwrite what that run saved.
type Store struct{ *claim }

// claim is apart from Store so that holders does not keep an abandoned Store alive.
type claim struct {
	// path is the file itself, past any links, and key its name in holders.
	path, key string
	lock      lock
	// sum is the checksum of the file as it was last loaded or saved.
	sum         [sha256.Size]byte
	abandonable bool
}

// holders has the claim that holds each file in this process. The mutex guards every claim too.
var holders = struct {
	sync.Mutex
	of map[string]*claim
}{of: map[string]*claim{}}

// NewStore does not touch the file yet.
func NewStore(path string) *Store {
	path = followLinks(path)
	s := &Store{&claim{path: path, key: canonical(path)}}
	runtime.AddCleanup(s, (*claim).lockAndRelease, s.claim)
	return s
}

// SameFile reports whether two paths lead to one file, which need not exist yet.
func SameFile(a, b string) bool { return canonical(followLinks(a)) == canonical(followLinks(b)) }

// followLinks, unlike [filepath.EvalSymlinks], also follows a link to a file that does not exist yet.
func followLinks(path string) string {
	const mostLinks = 255 // opening a loop of links then fails
	for range mostLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			// Join would cancel a ".." against a folder that may itself be a link.
			dir, _ := filepath.Split(path)
			target = dir + target
		}
		path = target
	}
	return path
}

func canonical(path string) string {
	dir, name := filepath.Split(path)
	for _, resolve := range []func(string) (string, error){filepath.EvalSymlinks, filepath.Abs, filepath.EvalSymlinks} {
		if resolved, err := resolve(cmp.Or(dir, ".")); err == nil {
			dir = resolved
		}
	}
	return filepath.Join(dir, name)
}

// MarkAbandonable lets a later Load in this process take the file away, for a run
// whose owner may drop it without a word.
func (s *Store) MarkAbandonable() {
	holders.Lock()
	defer holders.Unlock()
	s.abandonable = true
}

// Load locks the file and returns its payload. The error wraps [fs.ErrNotExist] if there is none.
func (s *Store) Load() (Payload, error) {
	holders.Lock()
	if holder := holders.of[s.key]; holder != nil && holder.abandonable {
		holder.release()
	}
	var file []byte
	err := s.view(func(f *os.File, _ fs.FileInfo) (err error) {
		if file, err = read(io.NewSectionReader(f, 0, math.MaxInt64)); err == nil {
			copy(s.sum[:], file[max(0, len(file)-sha256.Size):])
		}
		return err
	})
	holders.Unlock()
	if err != nil {
		return Payload{}, err
	}
	return Open(file)
}

// Hold locks the file again after Release, unless another run has it or has written to it.
func (s *Store) Hold() error {
	holders.Lock()
	defer holders.Unlock()
	_, err := s.verify()
	return err
}

// Release unlocks the file.
func (s *Store) Release() { s.lockAndRelease() }

func (c *claim) lockAndRelease() {
	holders.Lock()
	defer holders.Unlock()
	c.release()
}

func (c *claim) release() {
	if holders.of[c.key] == c {
		delete(holders.of, c.key)
		c.lock.release()
	}
}

// view locks the file and shows it to use.
func (c *claim) view(use func(*os.File, fs.FileInfo) error) error {
	if holder := holders.of[c.key]; holder != nil && holder != c {
		return errInUse
	}
	holders.of[c.key] = c
	// Opening a pipe would wait for a writer.
	if info, err := os.Stat(c.path); err == nil && !info.Mode().IsRegular() {
		return errors.New("it is not a regular file")
	}
	return c.lock.view(c.path, func(f *os.File) error {
		info, err := f.Stat()
		if err != nil {
			return err
		}
		return use(f, info)
	})
}

// verify checks that the file is this run's to replace. It describes the file, if there is one.
func (c *claim) verify() (present fs.FileInfo, err error) {
	err = c.view(func(f *os.File, info fs.FileInfo) error {
		present = info
		if info.Size() < int64(headerSize+sha256.Size) {
			return nil // no run's work is in so little
		}
		var sum [sha256.Size]byte
		if _, err := f.ReadAt(sum[:], info.Size()-sha256.Size); err != nil || sum == c.sum {
			return err
		}
		return errSuperseded
	})
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case errors.Is(err, ErrOtherRun):
		c.release()
	}
	return present, err
}

// Save replaces the file in one step, so a crash leaves the old or the new one.
// The file keeps its permissions.
func (s *Store) Save(payload Payload) error {
	if err := s.Hold(); err != nil {
		return err
	}
	// With one name for all drafts, a save clears away the one that a crash has left.
	dir, name := filepath.Split(s.path)
	draft, err := createDraft(dir + "." + name + ".ampo-tmp")
	if err != nil {
		return err
	}
	file := Seal(payload)
	if _, err = draft.Write(file); err == nil {
		err = draft.Sync()
	}
	if err == nil {
		err = s.commit(draft, [sha256.Size]byte(file[len(file)-sha256.Size:]))
	}
	if err != nil {
		discard(draft)
		return err
	}
	// Syncing the folder makes the rename outlast a power cut. Not every system can.
	if folder, err := os.Open(cmp.Or(dir, ".")); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return nil
}

func (c *claim) commit(draft *os.File, sum [sha256.Size]byte) error {
	holders.Lock()
	defer holders.Unlock()
	present, err := c.verify()
	if err != nil {
		return err
	}
	if present != nil {
		// Not every file system has owners and permissions.
		copyOwner(draft, present)
		_ = draft.Chmod(present.Mode().Perm())
	}
	if err = c.lock.replace(c.path, draft); err == nil {
		c.sum = sum
	}
	return err
}
