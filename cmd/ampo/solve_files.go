package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/internal/table"
)

// solveFiles are the files that solve reads and writes, apart from its checkpoint.
type solveFiles struct {
	history, page string
	known         []string
	knownFormat   table.Options
}

func (f *solveFiles) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.history, "history", "", "record every evaluation in the CSV `FILE`; a resumed run continues it")
	flags.StringVar(&f.page, "report", "", "write a page with the convergence, and the value against each variable, to the HTML `FILE`")
	flags.StringArrayVar(&f.known, "known", nil, "start from the evaluations in `FILE`, an earlier --history, without making them again; may be repeated")
	format := &f.knownFormat
	flags.StringVar(&format.Encoding, "encoding", "", "with --known, the file's `ENCODING`, such as windows-1250")
	flags.StringVar(&format.Separator, "separator", "", "with --known, the `SEPARATOR` of cells: comma, semicolon, tab, pipe or space")
	flags.StringVar(&format.Decimal, "decimal", "", "with --known, the decimal `MARK`: point or comma")
	flags.StringVar(&format.Sheet, "sheet", "", "with --known, the `NAME` of a workbook's sheet, or its number from 1")
	flags.IntVar(&format.Table, "table", 0, "with --known, read table `N`, from 1, of a file that stacks several")
}

// check refuses, before any work, an output that cannot be written or would destroy another file.
func (f *solveFiles) check(cmd *cobra.Command, checkpoint string) error {
	type use struct{ flag, path string }
	uses := []use{{"checkpoint", checkpoint}}
	for _, path := range f.known {
		uses = append(uses, use{"known", path})
	}
	for _, output := range []use{{"history", f.history}, {"report", f.page}} {
		if !cmd.Flags().Changed(output.flag) {
			continue
		}
		if output.path == "" || output.path == "-" {
			return usagef("--%s needs a file's name", output.flag)
		}
		for _, other := range uses {
			if other.path != "" && isSameFile(other.path, output.path) {
				return usagef("--%s and --%s name the same file, %s", other.flag, output.flag, output.path)
			}
		}
		if err := checkWritable(output.path); err != nil {
			return usagef("--%s: %w", output.flag, err)
		}
		uses = append(uses, output)
	}
	if _, err := os.Stat(checkpoint); errors.Is(err, fs.ErrNotExist) && countLines(f.history, 2) == 2 {
		return usagef("--history: %s is not empty, and there is no --checkpoint to resume from.\n"+
			"Name another file, or remove this one; to start from its evaluations, give it to --known and name another history", f.history)
	}
	return cmp.Or(
		onlyWith(cmd, len(f.known) > 0, "--known", "encoding", "separator", "decimal", "sheet", "table"),
		usage(f.knownFormat.Validate()),
	)
}

func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return absolutePath(a) == absolutePath(b) || errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// countLines counts the line ends of a regular file, up to a limit. Anything else has none.
func countLines(path string, limit int) (count int) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return 0
	}
	file, err := os.Open(path)
	if err != nil {
		return 0
	}
	defer file.Close()
	for chunk := make([]byte, 64<<10); err == nil && count < limit; {
		var n int
		n, err = file.Read(chunk)
		count += bytes.Count(chunk[:n], []byte("\n"))
	}
	return min(count, limit)
}

// writePage draws on the history if there is one, because that reaches back past a resume.
func (f *solveFiles) writePage(report *solveReport, seen *trace) (err error) {
	if f.history != "" {
		err = seen.readHistory(f.history)
	}
	if err == nil {
		err = report.page(seen).WriteFile(f.page)
	}
	if err != nil {
		return fmt.Errorf("--report: %w", err)
	}
	return nil
}
