package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/funcs"
)

const funcsReportVersion = 1

// funcsReport is the list of functions. Its JSON form is frozen: fields may be added, never changed.
type funcsReport struct {
	Version   int            `json:"version"`
	Functions []functionInfo `json:"functions"`
}

type functionInfo struct {
	ID      string  `json:"id"`
	Name    string  `json:"name"`
	MinDim  int     `json:"min_dim"`
	MaxDim  int     `json:"max_dim"`
	Lower   float64 `json:"lower"`
	Upper   float64 `json:"upper"`
	Minimum float64 `json:"minimum"`
	CEC     int     `json:"cec,omitempty"`
}

func newFuncsCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "funcs",
		Aliases: []string{"functions", "list"},
		Short:   "List the built-in functions",
		Long:    "List the built-in functions. --func takes an ID or a name, in any letter case and with or without its spaces.",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			report := funcsReport{Version: funcsReportVersion}
			for _, f := range funcs.List() {
				report.Functions = append(report.Functions,
					functionInfo{f.ID, f.Name, f.MinDim, min(f.MaxDim, maxDim), f.Lower, f.Upper, f.Minimum, f.CEC})
			}
			if asJSON {
				return writeJSON(cmd.OutOrStdout(), report)
			}
			return report.writeText(cmd.OutOrStdout())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as one JSON object")
	return cmd
}

func (r funcsReport) writeText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "ID\tNAME\tDIMENSION\tBOUNDS\tMINIMUM")
	for _, f := range r.Functions {
		name, dims := f.Name, fmt.Sprint(f.MinDim)
		if cec := fmt.Sprint("cec", f.CEC); f.CEC != 0 && f.ID != cec {
			name += " (" + cec + ")"
		}
		if f.MaxDim > f.MinDim {
			dims += fmt.Sprint("-", f.MaxDim)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%.6g:%.6g\t%.9g\n", f.ID, name, dims, f.Lower, f.Upper, f.Minimum)
	}
	return table.Flush()
}
