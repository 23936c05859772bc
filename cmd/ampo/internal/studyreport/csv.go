package studyreport

import (
	"io"
	"strconv"

	"github.com/ampo-go/ampo/cmd/ampo/internal/safecsv"
)

const csvVersion = 1

// WriteCSV writes a row for each run.
func (r Report) WriteCSV(w io.Writer) error {
	out := safecsv.NewWriter(w)
	out.Header("study", "function", "dim", "translated", "data", "instance", "variant", "seed", "error", "evals", "seconds", "version")
	for _, e := range r.Experiments {
		for _, entry := range e.Entries() {
			p := entry.Problem
			for _, trial := range entry.Trials {
				out.Row(safecsv.Text(string(e.Kind)), safecsv.Text(p.ID), safecsv.Int(p.Dim), safecsv.Text(strconv.FormatBool(p.Translated)),
					safecsv.Text(p.Data), safecsv.Uint(e.Settings.Instance), safecsv.Text(entry.Variant.Name), safecsv.Uint(trial.Seed),
					safecsv.Float(trial.Error), safecsv.Int(trial.Evals), safecsv.Float(trial.Elapsed.Seconds()), safecsv.Int(csvVersion))
			}
		}
	}
	return out.Flush()
}
