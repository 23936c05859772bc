// Package newuser tests the project from the outside, as someone who depends on it.
package newuser

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/ampo-go/ampo"

// runIn runs a program in dir with extra environment variables, and returns its standard output.
func runIn(t *testing.T, dir string, env []string, command ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	var stderr strings.Builder
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", strings.Join(command, " "), err, out, &stderr)
	}
	return string(out)
}

func TestLibraryLinksLittleAndNoCgo(t *testing.T) {
	allowed := []string{module, "golang.org/x/sys", "gonum.org/v1/gonum"}
	for _, system := range []string{"linux", "darwin", "windows"} {
		listing := runIn(t, ".", []string{"CGO_ENABLED=1", "GOARCH=amd64", "GOOS=" + system},
			"go", "list", "-deps", "-f", "{{.ImportPath}} {{len .CgoFiles}} {{with .Module}}{{.Path}}{{end}}", module+"/ampo")
		if !strings.Contains(listing, module+"/ampo 0 "+module) {
			t.Fatalf("unexpected listing:\n%s", listing)
		}
		for line := range strings.Lines(listing) {
			fields := strings.Fields(line)
			if fields[1] != "0" {
				t.Errorf("%s: %s uses cgo", system, fields[0])
			}
			if len(fields) > 2 && !slices.Contains(allowed, fields[2]) {
				t.Errorf("%s: %s is linked", system, fields[0])
			}
		}
	}
}
