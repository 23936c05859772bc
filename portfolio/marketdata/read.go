package marketdata

import (
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"strconv"
)

// Read reads one file of comma-separated returns with no header.
func Read(paths []string, opts Options) (*Data, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	if len(paths) != 1 {
		return nil, errors.New("give one file")
	}
	f, err := os.Open(paths[0])
	if err != nil {
		return nil, err
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", paths[0], err)
	}
	if len(rows) < 2 {
		return nil, fmt.Errorf("%s: fewer than two rows", paths[0])
	}
	d := &Data{PeriodsPerYear: opts.Periods}
	for j := range rows[0] {
		d.Assets = append(d.Assets, strconv.Itoa(j+1))
	}
	for i, row := range rows {
		values := make([]float64, len(row))
		for j, cell := range row {
			if values[j], err = strconv.ParseFloat(cell, 64); err != nil {
				return nil, fmt.Errorf("%s, row %d, column %d: %q is not a number", paths[0], i+1, j+1, cell)
			}
		}
		d.Returns = append(d.Returns, values)
	}
	file := File{Path: paths[0], Format: "text", Separator: "comma", Kind: Returns, Unit: Fraction, Rows: len(rows)}
	d.Summary = Summary{Files: []File{file}, Assets: len(d.Assets), PeriodsPerYear: opts.Periods, RowsUsed: len(rows)}
	return d, nil
}
