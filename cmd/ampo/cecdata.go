package main

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"
)

// cecDataFlag is --cec-data, which falls back on AMPO_CEC_DATA.
type cecDataFlag struct{ value string }

func (f *cecDataFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.value, "cec-data", "",
		"folder or zip at `PATH` with the official CEC 2014 data (default $AMPO_CEC_DATA, else generated instances)")
}

// path is empty when the instances are to be generated.
func (f *cecDataFlag) path() string { return cmp.Or(f.value, os.Getenv("AMPO_CEC_DATA")) }
