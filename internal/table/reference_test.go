package table

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/internal/refdata"
)

// NIST's files have 60 lines of prose and of other numbers above their data.
func TestNISTFiles(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(refdata.Path(t, "nist"), "*.dat"))
	if len(paths) == 0 {
		t.Fatal("no files")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		got, err := ReadFile(path, Options{})
		if err != nil {
			t.Error(err)
		} else if got.Names[0] != "y" || got.Line(0) != 61 || !strings.Contains(string(text), fmt.Sprint(" ", got.Rows(), " Observations")) {
			t.Errorf("%s, named %q", got, got.Names)
		}
	}
}
