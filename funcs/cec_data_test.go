package funcs

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
)

const (
	matrixFile  = "M_29_D10.txt"
	shiftFile   = "shift_data_29.txt"
	shuffleFile = "shuffle_data_29_D10.txt"
)

// filesOfInstance writes generated data for cec29 in the official format, with Windows line ends.
func filesOfInstance(folder string) fstest.MapFS {
	var matrices, shifts, shuffles []byte
	appendLine := func(text []byte, numbers []float64) []byte {
		for _, number := range numbers {
			text = fmt.Appendf(text, "  %.16e", number)
		}
		return append(text, "\r\n"...)
	}
	for _, p := range generate(29, 10, 0) {
		shifts = appendLine(shifts, append(p.shift, make([]float64, 90)...))
		for i, row := range p.matrix {
			dense := make([]float64, 10)
			for j, input := range row.Inputs {
				dense[input] = row.Factors[j]
			}
			matrices = appendLine(matrices, dense)
			shuffles = fmt.Appendf(shuffles, "%d\t", p.shuffle[i]+1)
		}
	}
	return fstest.MapFS{folder + matrixFile: {Data: matrices}, folder + shiftFile: {Data: shifts}, folder + shuffleFile: {Data: shuffles}}
}

func zipped(t *testing.T, name string, files fs.FS) fstest.MapFS {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	if err := archive.AddFS(files); err != nil {
		t.Fatal(err)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return fstest.MapFS{name: {Data: content.Bytes()}}
}

func onDisk(t *testing.T, files fs.FS) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestDataLayouts(t *testing.T) {
	generated := mustNew(t, "cec29", Options{Dim: 10})
	x := pointsInBox(new(stream), 8, generated)
	archive := zipped(t, "cec14.zip", filesOfInstance("code/input_data/"))
	repository := zipped(t, "CEC14-PartB_expensive_opt.zip", fstest.MapFS{shiftFile: {}})
	maps.Copy(repository, archive)
	for layout, path := range map[string]string{
		"folder":        onDisk(t, filesOfInstance("")),
		"nested folder": onDisk(t, filesOfInstance("code/input_data/")),
		"zip":           filepath.Join(onDisk(t, archive), "cec14.zip"),
		"zip in folder": onDisk(t, repository),
		"zip in zip":    filepath.Join(onDisk(t, zipped(t, "all.zip", repository)), "all.zip"),
	} {
		data, err := OpenCECData(path)
		if err != nil {
			t.Fatalf("%s: %v", layout, err)
		}
		var group sync.WaitGroup
		for range 4 {
			group.Go(func() {
				f, err := New("cec29", Options{Dim: 10, CEC: data})
				if err != nil || f.Data != "official" || !slices.Equal(evalAll(f, x, 0), evalAll(generated, x, 0)) {
					t.Errorf("%s: not the function that was written (error %v)", layout, err)
				}
			})
		}
		group.Wait()
	}
}

func TestFilesAreReadOnce(t *testing.T) {
	dir := onDisk(t, filesOfInstance(""))
	data, err := OpenCECData(dir)
	if err != nil {
		t.Fatal(err)
	}
	mustNew(t, "cec29", Options{Dim: 10, CEC: data, Translate: true})
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
	if f := mustNew(t, "cec29", Options{Dim: 10, CEC: data}); f.Eval(generate(29, 10, 0)[0].shift) != f.Minimum {
		t.Error("the first function changed the data")
	}
}

func TestBadFilesAreNamed(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{matrixFile, "", "does not exist"},
		{shuffleFile, "", "does not exist"},
		{matrixFile, "1 2 3", "3 of the 300 numbers"},
		{matrixFile, "1\n\n2,5", `line 3: "2,5" is not a finite number`},
		{shiftFile, "NaN", "not a finite number"},
		{shiftFile, "1 2\n", "1 of the 3 lines"},
		{shiftFile, "1\n2\n3\n", "1 of the 10 numbers"},
		{shuffleFile, strings.Repeat("0 1 2 3 4 5 6 7 8 9 ", 3), "not a permutation"},
	} {
		files := filesOfInstance("")
		files[c.name].Data = []byte(c.content)
		if c.content == "" {
			delete(files, c.name)
		}
		dir := onDisk(t, files)
		data, err := OpenCECData(dir)
		if err == nil {
			_, err = New("cec29", Options{Dim: 10, CEC: data})
		}
		if err == nil || !strings.Contains(err.Error(), filepath.Join(dir, c.name)) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s holding %q: error %v, want %q", c.name, c.content, err, c.want)
		}
	}
}

func TestBadPathsAreNamed(t *testing.T) {
	notes := fstest.MapFS{"notes.txt": {Data: []byte("text")}, "cec.zip": {Data: []byte("broken")}}
	dir := onDisk(t, notes)
	for _, path := range []string{
		dir, filepath.Join(dir, "missing"), filepath.Join(dir, "notes.txt"),
		filepath.Join(onDisk(t, zipped(t, "notes.zip", notes)), "notes.zip"),
	} {
		if _, err := OpenCECData(path); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: error %v", path, err)
		}
	}
}

func FuzzDataFiles(f *testing.F) {
	f.Add("1 0 0\n0 1 0\n0 0 1\n", "1e1 -2 3\r\n", "3 1 2")
	f.Add("0 0 0 0 0 0 0 0 0", "\ufeff0 0 0", "1 2 3 4")
	f.Fuzz(func(t *testing.T, matrix, shift, shuffle string) {
		data := &CECData{tables: map[string]table{}, files: fstest.MapFS{
			"M_17_D3.txt": {Data: []byte(matrix)}, "shift_data_17.txt": {Data: []byte(shift)}, "shuffle_data_17_D3.txt": {Data: []byte(shuffle)},
		}}
		function, err := New("cec17", Options{Dim: 3, CEC: data})
		if err != nil {
			if !strings.Contains(err.Error(), ".txt: ") {
				t.Errorf("the error names no file: %v", err)
			}
			return
		}
		if got := function.Eval(function.cec.components[0].origin); got != function.Minimum {
			t.Errorf("the value at the shift is %v", got)
		}
	})
}
