// Package layout tests that the tree is what docs/development.md says it is.
package layout

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/ampo-go/ampo/"

var root = os.DirFS("../..")

// layers lists folders from the top down. A package is in the first that holds it.
var layers = [][]string{
	{"cmd", "examples", "libampo"},
	{"formula", "gonumopt", "perf", "portfolio", "remote", "study"},
	{"internal/benchproblem", "internal/formulaproblem"},
	{"ampo", "funcs"},
	{"kernels", "parallel"},
	{"internal"},
	{"soa"},
}

func within(dir, folder string) bool { return dir == folder || strings.HasPrefix(dir, folder+"/") }

// place returns a layer of -1 for a package that is in none.
func place(dir string) (layer int, folder string) {
	for layer, folders := range layers {
		for _, folder := range folders {
			if within(dir, folder) {
				return layer, folder
			}
		}
	}
	return -1, ""
}

func pointsDown(from, to string) bool {
	fromLayer, fromFolder := place(from)
	toLayer, toFolder := place(to)
	if fromFolder == toFolder {
		return !within(from, to+"/internal")
	}
	return fromLayer < toLayer
}

// libraryImports maps the folder of each package to what it imports from this
// module, in any build. It leaves out the imports of tests and of programs,
// which nothing can import in turn.
func libraryImports(t *testing.T) map[string][]string {
	t.Helper()
	imports := map[string][]string{}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		dir := path.Dir(name)
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && (name == "out" || entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case path.Ext(name) != ".go" || dir == ".":
			return nil
		}
		text, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		if err != nil {
			return err
		}
		found := imports[dir]
		for _, spec := range file.Imports {
			to, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if ours && file.Name.Name != "main" && !strings.HasSuffix(name, "_test.go") && !slices.Contains(found, to) {
				found = append(found, to)
			}
		}
		imports[dir] = found
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(imports["ampo"], "soa") {
		t.Fatalf("the tree was misread: ampo imports %q", imports["ampo"])
	}
	return imports
}

func TestImportsPointDown(t *testing.T) {
	for from, imports := range libraryImports(t) {
		if layer, _ := place(from); layer < 0 {
			t.Errorf("%s is in no layer", from)
		}
		for _, to := range imports {
			if !pointsDown(from, to) {
				t.Errorf("%s imports %s, which is not below it", from, to)
			}
		}
	}
}

func TestImportsThatPointUpOrAcrossAreRefused(t *testing.T) {
	for _, c := range []struct{ from, to string }{
		{"internal/stats", "ampo"},
		{"internal/stats", "kernels"},
		{"internal/stats", "internal/benchproblem"},
		{"internal/benchproblem", "study"},
		{"ampo", "funcs"},
		{"ampo/internal/cma", "ampo"},
		{"portfolio/marketdata/internal/cell", "portfolio/marketdata"},
		{"soa", "internal/backend"},
		{"study", "unplaced"},
	} {
		if pointsDown(c.from, c.to) {
			t.Errorf("%s may import %s", c.from, c.to)
		}
	}
}

var mapRow = regexp.MustCompile("(?m)^\\| `([^`]+)` \\| \\S")

func TestTheMapListsEveryPackage(t *testing.T) {
	const page = "docs/development.md"
	text, err := fs.ReadFile(root, page)
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(text), "\n## Layout")
	section, _, _ = strings.Cut(section, "\n## ")

	unlisted := libraryImports(t)
	for _, row := range mapRow.FindAllStringSubmatch(section, -1) {
		if _, ok := unlisted[row[1]]; !ok {
			t.Errorf("%s lists %s twice, or it is not a package", page, row[1])
		}
		delete(unlisted, row[1])
	}
	for dir := range unlisted {
		t.Errorf("%s has no row for %s", page, dir)
	}
}
