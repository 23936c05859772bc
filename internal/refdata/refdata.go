// Package refdata finds, for tests, the reference data that is not ours to ship.
package refdata

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the file or folder at the slash-separated name below
// AMPO_TESTDATA, which defaults to ../shared/data and is taken from the
// project's root. Without it the test is skipped, or fails when CI is set.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	dir := os.Getenv("AMPO_TESTDATA")
	if dir == "" {
		dir = filepath.Join("..", "shared", "data")
	}
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(projectRoot(tb), dir)
	}
	path := filepath.Join(dir, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("CI") != "" {
			tb.Fatalf("CI needs the reference data (set AMPO_TESTDATA): %v", err)
		}
		tb.Skipf("no reference data (set AMPO_TESTDATA): %v", err)
	}
	return path
}

func projectRoot(tb testing.TB) string {
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		if filepath.Dir(dir) == dir {
			tb.Fatal("no go.mod above the working directory")
		}
		dir = filepath.Dir(dir)
	}
}
