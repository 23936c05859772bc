//go:build long && unix

package newuser

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const program = `package main

import (
	"context"
	"fmt"

	"github.com/ampo-go/ampo/ampo"
)

func main() {
	result, err := ampo.Minimize(context.Background(), ampo.Problem{
		Lower: []float64{-5}, Upper: []float64{5},
		Func:  func(x []float64) float64 { return (x[0] - 2) * (x[0] - 2) },
	}, ampo.Options{})
	fmt.Printf("%.3f %v", result.X, err)
}
`

// TestAsANewUser works on a clone, so it sees only what is committed. It needs
// git and a module proxy.
func TestAsANewUser(t *testing.T) {
	root := strings.TrimSpace(runIn(t, ".", nil, "git", "rev-parse", "--show-toplevel"))
	clone := filepath.Join(t.TempDir(), "ampo")
	runIn(t, ".", nil, "git", "clone", "--quiet", root, clone)
	runIn(t, clone, nil, "git", "checkout", "--quiet", "-B", "main")

	t.Run("replace", func(t *testing.T) {
		dir := newModule(t)
		runIn(t, dir, nil, "go", "mod", "edit", "-replace", module+"="+clone)
		runIn(t, dir, nil, "go", "mod", "tidy")
		expectSolution(t, dir, nil)
	})
	t.Run("go install from the clone", func(t *testing.T) {
		bin := t.TempDir()
		runIn(t, clone, []string{"GOBIN=" + bin}, "go", "install", "./cmd/ampo")
		expectCommand(t, bin)
	})

	viaGit := gitEnvironment(t, clone)
	t.Run("git URL", func(t *testing.T) {
		dir := newModule(t)
		runIn(t, dir, viaGit, "go", "get", module+"/ampo@main")
		expectSolution(t, dir, viaGit)
	})
	t.Run("go install from a git URL", func(t *testing.T) {
		bin := t.TempDir()
		runIn(t, bin, append(viaGit, "GOBIN="+bin), "go", "install", module+"/cmd/ampo@main")
		expectCommand(t, bin)
	})
}

// gitEnvironment points the module's address at the clone. It leaves the user's
// git settings and module cache as they are, and takes dependencies from that cache first.
func gitEnvironment(t *testing.T, clone string) []string {
	goEnv := func(name string) string { return strings.TrimSpace(runIn(t, ".", nil, "go", "env", name)) }
	return []string{
		"GOPRIVATE=" + module,
		"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + clone + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
		"GIT_ALLOW_PROTOCOL=file",
		"GOMODCACHE=" + t.TempDir(), "GOFLAGS=-modcacherw -trimpath",
		"GOPROXY=file://" + filepath.Join(goEnv("GOMODCACHE"), "cache", "download") + "," + goEnv("GOPROXY"),
	}
}

func newModule(t *testing.T) string {
	dir := t.TempDir()
	runIn(t, dir, nil, "go", "mod", "init", "example.com/app")
	if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte(program), 0o644); err != nil {
		t.Fatal(err)
	}
	return dir
}

func expectSolution(t *testing.T, dir string, env []string) {
	if got := runIn(t, dir, env, "go", "run", "."); got != "[2.000] <nil>" {
		t.Errorf("the program printed %q", got)
	}
}

func expectCommand(t *testing.T, bin string) {
	out := runIn(t, bin, nil, filepath.Join(bin, "ampo"), "solve", "--expr", "(x1-2)^2 + 7", "--bounds=-5:5", "--json")
	var result struct{ F float64 }
	if err := json.Unmarshal([]byte(out), &result); err != nil || result.F < 7 || result.F > 7.001 {
		t.Errorf("the command printed %s (%v)", out, err)
	}
}
