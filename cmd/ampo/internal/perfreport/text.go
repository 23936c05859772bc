// Package perfreport shows and compares the reports of package perf.
package perfreport

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/ampo-go/ampo/internal/termtext"
	"github.com/ampo-go/ampo/perf"
)

// vectorFeatures are the extensions that decide the back end and its speed.
var vectorFeatures = []string{"AVX", "AVX2", "FMA3", "AVX512F", "AVX512DQ", "AVX512BW", "AVX512VL", "ASIMD", "SVE"}

// describe sums up the machine in a line.
func describe(r perf.Report) string {
	m := r.Machine
	text := m.CPU
	features := slices.DeleteFunc(slices.Clone(vectorFeatures), func(f string) bool { return !slices.Contains(m.Features, f) })
	if len(features) > 0 {
		text += " (" + strings.Join(features, " ") + ")"
	}
	text += fmt.Sprintf(", %d CPUs, %s %s/%s", m.CPUs, m.Go, m.OS, m.Arch)
	if len(r.Pinned) > 0 {
		text += fmt.Sprint(", pinned to ", r.Pinned)
	}
	return termtext.Line(text)
}

func formatRate(rate float64) string {
	switch {
	case rate >= 1e6:
		return fmt.Sprintf("%.2fM", rate/1e6)
	case rate >= 1e3:
		return fmt.Sprintf("%.1fk", rate/1e3)
	}
	return fmt.Sprintf("%.1f", rate)
}

// WriteText writes a table with a row for each case.
func WriteText(w io.Writer, r perf.Report) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%s\n\nFUNCTION\tDIM\tMODE\tBACK END\tWORKERS\tFE/s\tns/FE\tSPREAD\t\n", describe(r))
	for _, c := range r.Results {
		fmt.Fprintf(table, "%s\t%d\t%s\t%s\t%d\t%s\t%.1f\t%.1f%%\t\n",
			c.Function, c.Dim, c.Mode, c.Backend, c.Workers, formatRate(c.Median), 1e9/c.Median, 100*c.Spread)
	}
	return table.Flush()
}

// WriteBenchstat writes each sample in Go's benchmark format. An op is one evaluation.
func WriteBenchstat(w io.Writer, r perf.Report) error {
	var text strings.Builder
	fmt.Fprintf(&text, "goos: %s\ngoarch: %s\npkg: github.com/ampo-go/ampo/perf\ncpu: %s\n", r.Machine.OS, r.Machine.Arch, r.Machine.CPU)
	for _, c := range r.Results {
		for _, rate := range c.Samples {
			fmt.Fprintf(&text, "BenchmarkSolve/func=%s/dim=%d/mode=%s/backend=%s/workers=%d\t%d\t%.3f ns/op\t%.1f FE/s\n",
				c.Function, c.Dim, c.Mode, c.Backend, c.Workers, c.Evals, 1e9/rate, rate)
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}
