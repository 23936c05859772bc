// Tables measures the tables of docs/performance.md and prints them as Markdown.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/perf/internal/affinity"
	"github.com/ampo-go/ampo/perf/internal/breakdown"
	"github.com/ampo-go/ampo/perf/internal/formulas"
	"github.com/ampo-go/ampo/perf/internal/host"
	"github.com/ampo-go/ampo/perf/internal/peers"
	"github.com/ampo-go/ampo/perf/internal/shapes"
	"github.com/ampo-go/ampo/perf/internal/sheet"
)

type settings struct {
	peers.Settings
	docs, release, current string
	profileTime            time.Duration
}

type measurement struct {
	// parallel ones need every CPU; the others are pinned to one.
	parallel bool
	run      func(settings) ([]sheet.Table, error)
}

func one(table sheet.Table, err error) ([]sheet.Table, error) { return []sheet.Table{table}, err }

func repeated(measure func(rounds int) (sheet.Table, error), rounds int) func(settings) ([]sheet.Table, error) {
	return func(s settings) ([]sheet.Table, error) { return one(measure(cmp.Or(s.Runs, rounds))) }
}

var measurements = map[string]measurement{
	"peers-speed": {run: peersSpeed},
	"formulas":    {run: formulaSpeeds},
	"breakdown":   {run: func(s settings) ([]sheet.Table, error) { return one(breakdown.Measure(s.profileTime)) }},
	"dimensions":  {run: repeated(shapes.Dimensions, 5)},
	"populations": {run: repeated(shapes.Populations, 5)},
	"subnormals":  {run: repeated(shapes.Subnormals, 9)},
	"workers":     {parallel: true, run: repeated(shapes.Workers, 9)},
	"sleepers":    {parallel: true, run: func(settings) ([]sheet.Table, error) { return one(shapes.Sleepers()) }},
}

func peersSpeed(s settings) ([]sheet.Table, error) {
	table, chart, err := peers.Speed(s.Settings)
	if err == nil {
		err = os.WriteFile(filepath.Join(cmp.Or(s.docs, s.Drivers), "speed.svg"), []byte(chart), 0o666)
	}
	return one(table, err)
}

func formulaSpeeds(s settings) ([]sheet.Table, error) {
	return one(formulas.Measure(s.release, s.current, cmp.Or(s.Runs, 5)))
}

func main() {
	var s settings
	flag.StringVar(&s.docs, "docs", "", "refresh performance.md and speed.svg in this `folder`; otherwise the chart goes beside the drivers")
	flag.IntVar(&s.Runs, "runs", 0, "runs behind each figure (default 5 to 9)")
	flag.DurationVar(&s.profileTime, "profile-time", 10*time.Second, "breakdown: the length of each profile")
	flag.StringVar(&s.Drivers, "drivers", "out/peers", "peers: the `folder` of the drivers")
	flag.StringVar(&s.Python, "python", "/usr/bin/python3", "peers: a Python that has SciPy")
	flag.DurationVar(&s.Cap, "cap", 250*time.Millisecond, "peers: the most time for a peer's run")
	flag.StringVar(&s.release, "release", "out/release/ampo", "formulas: the first release's `command`")
	flag.StringVar(&s.current, "current", "out/ampo", "formulas: this tree's `command`")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: tables [flags] NAME...\nnames:", strings.Join(slices.Sorted(maps.Keys(measurements)), " "))
		flag.PrintDefaults()
	}
	flag.Parse()
	unknown := func(name string) bool { return measurements[name].run == nil }
	if flag.NArg() == 0 || slices.ContainsFunc(flag.Args(), unknown) || s.Runs < 0 || s.Cap <= 0 || s.profileTime <= 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := s.run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "tables:", err)
		os.Exit(1)
	}
}

func (s settings) run(names []string) error {
	backend, err := kernels.Backend()
	if err != nil {
		return err
	}
	m := host.Describe()
	machine := fmt.Sprintf("Measured on %s (%d CPUs, back end %s) with %s on %s/%s.", m.CPU, m.CPUs, backend, m.Go, m.OS, m.Arch)
	for _, name := range names {
		tables, err := s.measure(measurements[name])
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for i := range tables {
			tables[i].Note = strings.TrimSpace(tables[i].Note + " " + machine)
			fmt.Printf("\n%s\n\n%v", tables[i].Name, tables[i])
		}
		if err := s.refresh(tables); err != nil {
			return err
		}
	}
	return nil
}

func (s settings) measure(m measurement) ([]sheet.Table, error) {
	if m.parallel {
		return m.run(s)
	}
	cpus, err := affinity.Allowed()
	if err != nil {
		fmt.Fprintln(os.Stderr, "tables: measuring unpinned:", err)
		return m.run(s)
	}
	release, err := affinity.Pin(cpus[len(cpus)-1:])
	if err != nil {
		return nil, err
	}
	tables, err := m.run(s)
	return tables, errors.Join(err, release())
}

func (s settings) refresh(tables []sheet.Table) error {
	if s.docs == "" {
		return nil
	}
	path := filepath.Join(s.docs, "performance.md")
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page := string(data)
	for _, table := range tables {
		if page, err = table.Into(page); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return os.WriteFile(path, []byte(page), 0o666)
}
