package rivals

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/ampo-go/ampo/internal/stats"
)

const (
	maxFileSize   = 16 << 20
	maxAlgorithms = 10_000
	// leastDigits keeps a file of round figures, such as 0 and 200, from tying with everything near.
	leastDigits = 4
)

// ReadFile reads a CSV file in either of two layouts: a row for each algorithm
// and function, with the columns algorithm, function, mean and optionally std
// and runs; or a row for each function, with the column function and a column
// of mean errors for each algorithm. runs stands in for a missing runs column.
func ReadFile(path string, runs int) (*Set, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	set, err := read(file, runs)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	set.Source = path
	return set, nil
}

func read(r io.Reader, runs int) (*Set, error) {
	limited := &io.LimitedReader{R: r, N: maxFileSize + 1}
	text, err := io.ReadAll(transform.NewReader(limited, unicode.BOMOverride(transform.Nop)))
	if err != nil {
		return nil, err
	}
	if limited.N == 0 {
		return nil, fmt.Errorf("the file is over the limit of %d MiB", maxFileSize>>20)
	}
	records := csv.NewReader(strings.NewReader(string(text)))
	header, err := readTrimmed(records)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	p := parser{header: header, runs: runs, known: map[string]bool{}}
	p.set = &Set{digits: leastDigits, figures: map[entry]stats.Summary{}}
	parseRow, err := p.layout()
	if err != nil {
		return nil, err
	}
	for {
		row, err := readTrimmed(records)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if err := parseRow(row); err != nil {
			line, _ := records.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
	if len(p.set.Names) == 0 {
		return nil, errors.New("the file has no figures")
	}
	return p.set, nil
}

func readTrimmed(records *csv.Reader) ([]string, error) {
	row, err := records.Read()
	for i := range row {
		row[i] = strings.TrimSpace(row[i])
	}
	return row, err
}

type parser struct {
	header []string
	runs   int
	set    *Set
	known  map[string]bool
}

func (p *parser) column(name string) int {
	return slices.IndexFunc(p.header, func(h string) bool { return strings.EqualFold(h, name) })
}

func (p *parser) layout() (parseRow func([]string) error, err error) {
	function, algorithm, mean, std, runs := p.column("function"), p.column("algorithm"), p.column("mean"), p.column("std"), p.column("runs")
	switch {
	case function < 0:
		return nil, errors.New(`the first line must name the columns, separated by commas, with "function" among them`)
	case (algorithm < 0) != (mean < 0):
		return nil, errors.New(`the columns "algorithm" and "mean" go together`)
	case algorithm < 0:
		return func(row []string) error {
			for i, name := range p.header {
				if i == function {
					continue
				}
				if err := p.add(name, row[function], row[i], stats.Summary{N: p.runs}); err != nil {
					return err
				}
			}
			return nil
		}, nil
	}
	p.set.HasStd = std >= 0
	return func(row []string) (err error) {
		figure := stats.Summary{N: p.runs}
		if std >= 0 && row[mean] != "" {
			if figure.Std, err = parseFinite(row[std]); err != nil || figure.Std < 0 {
				return fmt.Errorf("the std %q is not a number of at least 0", row[std])
			}
		}
		if runs >= 0 && row[mean] != "" {
			if figure.N, err = strconv.Atoi(row[runs]); err != nil || figure.N < 1 {
				return fmt.Errorf("the runs %q is not a whole number of at least 1", row[runs])
			}
		}
		return p.add(row[algorithm], row[function], row[mean], figure)
	}, nil
}

// add skips a figure without a mean.
func (p *parser) add(algorithm, function, mean string, figure stats.Summary) (err error) {
	if mean == "" {
		return nil
	}
	if algorithm == "" || function == "" {
		return fmt.Errorf("the mean %q lacks the name of its algorithm or function", mean)
	}
	if figure.Mean, err = parseFinite(mean); err != nil {
		return fmt.Errorf("the mean %q of %q is not a finite number", mean, algorithm)
	}
	key := entry{algorithm, functionKey(function)}
	if _, twice := p.set.figures[key]; twice {
		return fmt.Errorf("%q has a second figure for function %q", algorithm, function)
	}
	if !p.known[algorithm] {
		if len(p.known) == maxAlgorithms {
			return fmt.Errorf("the file is over the limit of %d algorithms", maxAlgorithms)
		}
		p.known[algorithm] = true
		p.set.Names = append(p.set.Names, algorithm)
	}
	p.set.figures[key] = figure
	p.set.digits = max(p.set.digits, significantDigits(mean))
	return nil
}

func parseFinite(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err == nil && (math.IsNaN(v) || math.IsInf(v, 0)) {
		err = strconv.ErrRange
	}
	return v, err
}

func significantDigits(number string) int {
	mantissa, _, _ := strings.Cut(strings.ToLower(number), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits := strings.TrimLeft(whole+fraction, "+-0")
	if fraction == "" {
		digits = strings.TrimRight(digits, "0")
	}
	return min(len(digits), 17)
}
