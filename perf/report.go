package perf

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

const (
	reportVersion = 1
	maxReportSize = 64 << 20
)

// Report is a run's outcome. Its JSON form is frozen: fields may be added, never changed.
type Report struct {
	Version int     `json:"version"`
	Machine Machine `json:"machine"`
	// Pinned is [Config.Pin].
	Pinned  []int    `json:"pinned,omitempty"`
	Results []Result `json:"results"`
}

// Machine is where a report was measured.
type Machine struct {
	// CPU is the model's name, and Features are its instruction set extensions.
	CPU      string   `json:"cpu"`
	Features []string `json:"features"`
	// CPUs counts the logical processors that the process started with.
	CPUs int    `json:"cpus"`
	OS   string `json:"os"`
	Arch string `json:"arch"`
	Go   string `json:"go"`
}

// Result is the speed of one case.
type Result struct {
	Function string `json:"function"`
	Dim      int    `json:"dim"`
	Mode     string `json:"mode"`
	Backend  string `json:"backend"`
	Workers  int    `json:"workers"`
	// Evals is the budget of each solve.
	Evals int `json:"evals"`

	// Samples and their Median are in evaluations a second.
	Samples []float64 `json:"samples"`
	Median  float64   `json:"median"`
	// Spread is the interquartile range as a share of the median.
	Spread float64 `json:"spread"`
}

// ReadReport reads and checks a report's JSON form, of up to 64 MiB.
func ReadReport(r io.Reader) (Report, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxReportSize+1))
	if err != nil {
		return Report{}, err
	}
	if len(data) > maxReportSize {
		return Report{}, fmt.Errorf("the report is over the limit of %d MiB", maxReportSize>>20)
	}
	// The version comes first, because a later one may not fit the types.
	var head struct{ Version int }
	if json.Unmarshal(data, &head) == nil && head.Version > reportVersion {
		return Report{}, fmt.Errorf("the report has version %d, and this program reads version %d", head.Version, reportVersion)
	}
	var report Report
	if err = json.Unmarshal(data, &report); err == nil {
		err = report.check()
	}
	if err != nil {
		return Report{}, fmt.Errorf("not a report of 'ampo perf --json': %w", err)
	}
	return report, nil
}

func (r Report) check() error {
	switch {
	case r.Version != reportVersion:
		return errors.New("it has no version")
	case r.Machine.CPU == "":
		return errors.New("it names no CPU")
	case len(r.Results) == 0 || len(r.Results) > maxCases:
		return fmt.Errorf("it has %d results, not 1 to %d", len(r.Results), maxCases)
	}
	for i, result := range r.Results {
		if len(result.Samples) == 0 {
			return fmt.Errorf("result %d has no samples", i+1)
		}
		for _, rate := range append([]float64{result.Median}, result.Samples...) {
			// The limits keep every ratio of two rates finite.
			if rate < 1e-100 || rate > 1e100 {
				return fmt.Errorf("result %d has an impossible rate of %v", i+1, rate)
			}
		}
	}
	return nil
}
