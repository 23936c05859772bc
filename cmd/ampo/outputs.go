package main

import (
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/cmd/ampo/internal/htmlreport"
)

// tabularReport is a result that --json, --csv and --report can each show.
type tabularReport interface {
	writeText(w io.Writer) error
	writeCSV(w io.Writer) error
	page() *htmlreport.Page
}

// writeReportFiles writes each file that it can. Call it before printReport, because a closed stdout ends the process.
func writeReportFiles(report tabularReport, csvPath, pagePath string) error {
	var errs []error
	if csvPath != "" && csvPath != "-" {
		file, err := os.Create(csvPath)
		if err == nil {
			err = errors.Join(report.writeCSV(file), file.Close())
		}
		errs = append(errs, err)
	}
	if pagePath != "" {
		errs = append(errs, report.page().WriteFile(pagePath))
	}
	return errors.Join(errs...)
}

func printReport(cmd *cobra.Command, report tabularReport, asJSON bool, csvPath string) error {
	switch stdout := cmd.OutOrStdout(); {
	case asJSON:
		return writeJSON(stdout, report)
	case csvPath == "-":
		return errors.Join(report.writeText(cmd.ErrOrStderr()), report.writeCSV(stdout))
	default:
		return report.writeText(stdout)
	}
}
