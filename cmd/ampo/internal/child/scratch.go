package child

import (
	"errors"
	"os"
	"path/filepath"
)

// These environment variables hold the paths that {file} and {dir} stand for.
const (
	fileVariable   = "AMPO_FILE"
	folderVariable = "AMPO_DIR"
)

// scratch is the temporary folder of one run of the command, or empty if it needs none.
type scratch string

func newScratch(point []byte) (scratch, error) {
	// The command may change its working directory.
	parent, err := filepath.Abs(os.TempDir())
	if err != nil {
		return "", err
	}
	path, err := os.MkdirTemp(parent, "ampo-")
	if err != nil {
		return "", err
	}
	s := scratch(path)
	if err := errors.Join(os.WriteFile(s.pointFile(), point, 0o600), os.Mkdir(s.folder(), 0o700)); err != nil {
		s.remove()
		return "", err
	}
	return s, nil
}

func (s scratch) pointFile() string { return filepath.Join(string(s), "point.txt") }

func (s scratch) folder() string { return filepath.Join(string(s), "work") }

func (s scratch) environment() []string {
	if s == "" {
		return nil
	}
	return []string{fileVariable + "=" + s.pointFile(), folderVariable + "=" + s.folder()}
}

// remove leaves what it cannot remove to the system, which is no reason to lose an evaluation.
func (s scratch) remove() {
	if s != "" {
		_ = os.RemoveAll(string(s))
	}
}
