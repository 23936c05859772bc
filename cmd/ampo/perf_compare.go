package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/cmd/ampo/internal/perfreport"
	"github.com/ampo-go/ampo/perf"
)

func newPerfCompareCommand() *cobra.Command {
	var page string
	cmd := &cobra.Command{
		Use:   "compare A.json B.json",
		Short: "Compare two reports of 'ampo perf --json'",
		Long: `Compare two reports of 'ampo perf --json', such as those of two CPUs, case by case.
Where their widest back ends differ, those are compared too.`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, paths []string) error {
			var reports [2]perf.Report
			for i, path := range paths {
				var err error
				if reports[i], err = readPerfReport(path, page); err != nil {
					return err
				}
			}
			comparison, err := perfreport.Compare(reports[0], reports[1])
			if err != nil {
				return usage(err)
			}
			if page != "" {
				err = comparison.Page().WriteFile(page)
			}
			return errors.Join(err, comparison.WriteText(cmd.OutOrStdout()))
		},
	}
	cmd.Flags().StringVar(&page, "report", "", "write a self-contained HTML page with a chart to `FILE`")
	return cmd
}

// readPerfReport refuses a file that writing the page would destroy.
func readPerfReport(path, page string) (perf.Report, error) {
	file, err := os.Open(path)
	if err != nil {
		return perf.Report{}, usage(err)
	}
	defer file.Close()
	input, inputErr := file.Stat()
	if output, err := os.Stat(page); err == nil && inputErr == nil && os.SameFile(input, output) {
		return perf.Report{}, usagef("--report would overwrite %s", path)
	}
	report, err := perf.ReadReport(file)
	if err != nil {
		return perf.Report{}, usagef("%s: %w", path, err)
	}
	return report, nil
}
