package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/cmd/ampo/internal/studyreport"
)

// benchOutputs say where the results go.
type benchOutputs struct {
	json                bool
	page, csv, jsonFile string
}

func (o *benchOutputs) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&o.json, "json", false, "print JSON instead of tables")
	flags.StringVar(&o.jsonFile, "json-file", "", "write the JSON to `FILE`")
	flags.StringVar(&o.csv, "csv", "", "write a row for each run to `FILE`; - is stdout")
	flags.StringVar(&o.page, "report", "", "write a self-contained HTML page with tables and charts to `FILE`")
}

// benchFile is a file that was asked for.
type benchFile struct {
	flag, path string
	write      func(studyreport.Report, io.Writer) error
}

func (o *benchOutputs) files() []benchFile {
	var files []benchFile
	for _, f := range []benchFile{
		{"--json-file", o.jsonFile, writeBenchJSON},
		{"--csv", o.csv, studyreport.Report.WriteCSV},
		{"--report", o.page, studyreport.Report.WritePage},
	} {
		if f.path != "" && f.path != "-" {
			files = append(files, f)
		}
	}
	return files
}

// check finds a file that cannot be written before the runs, and not after them. It changes none.
func (o *benchOutputs) check(inputs []string) error {
	switch {
	case o.json && o.csv == "-":
		return usagef("--json and --csv - both want stdout")
	case o.jsonFile == "-":
		return usagef("--json-file needs a file's name; --json prints to stdout")
	case o.page == "-":
		return usagef("--report needs a file's name")
	}
	usedBy := map[string]string{}
	for _, path := range inputs {
		usedBy[absolutePath(path)] = "--against"
	}
	for _, f := range o.files() {
		if other, taken := usedBy[absolutePath(f.path)]; taken {
			return usagef("%s and %s name the same file, %s", other, f.flag, f.path)
		}
		usedBy[absolutePath(f.path)] = f.flag
		if err := checkWritable(f.path); err != nil {
			return usagef("%s: %w", f.flag, err)
		}
	}
	return nil
}

func absolutePath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

func checkWritable(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		return errors.Join(file.Close(), os.Remove(path))
	}
	if !errors.Is(err, fs.ErrExist) {
		return err
	}
	// Opening a pipe would end its reader's input.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() && !info.IsDir() {
		return nil
	}
	if file, err = os.OpenFile(path, os.O_WRONLY, 0); err != nil {
		return err
	}
	return file.Close()
}

// write tries every output, even if one fails. The files come first, because a
// closed stdout ends the process. Without a finished run, they are left alone.
func (o *benchOutputs) write(stdout, stderr io.Writer, report studyreport.Report) error {
	var failures []error
	if finished, _ := report.Count(); finished > 0 {
		for _, f := range o.files() {
			var content bytes.Buffer
			err := f.write(report, &content)
			if err == nil {
				err = os.WriteFile(f.path, content.Bytes(), 0o666)
			}
			if err != nil {
				failures = append(failures, fmt.Errorf("%s: %w", f.flag, err))
			}
		}
	}
	show := studyreport.Report.WriteText
	switch {
	case o.json:
		show = writeBenchJSON
	case o.csv == "-":
		failures = append(failures, report.WriteText(stderr))
		show = studyreport.Report.WriteCSV
	}
	return errors.Join(append(failures, show(report, stdout))...)
}
