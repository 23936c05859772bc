package main

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/funcs"
)

// cecDataFlag is --cec-data, which falls back on AMPO_CEC_DATA.
type cecDataFlag struct{ value string }

func (f *cecDataFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.value, "cec-data", "",
		"folder or zip at `PATH` with the official CEC 2014 data (default $AMPO_CEC_DATA, else generated instances)")
}

// path is empty when the instances are to be generated.
func (f *cecDataFlag) path() string { return cmp.Or(f.value, os.Getenv("AMPO_CEC_DATA")) }

// open returns nil when the instances are to be generated.
func (f *cecDataFlag) open() (*funcs.CECData, error) {
	if f.path() == "" {
		return nil, nil
	}
	data, err := funcs.OpenCECData(f.path())
	if err != nil && f.value == "" {
		return nil, usagef("AMPO_CEC_DATA: %w", err)
	}
	return data, usage(err)
}
