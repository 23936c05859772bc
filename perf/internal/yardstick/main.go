// Yardstick runs ampo and its peers on one half of the yardstick's problems, prints the shares that
// they solve and draws their data profiles. docs/yardstick.md describes it.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/ampo-go/ampo/perf/internal/affinity"
	"github.com/ampo-go/ampo/perf/internal/host"
	"github.com/ampo-go/ampo/perf/internal/sheet"
	"github.com/ampo-go/ampo/perf/internal/trial"
)

type settings struct {
	half, folder, docs, python string
	chosen                     []solver
	seeds                      int
	list                       bool
}

func main() {
	s := settings{chosen: solvers}
	flag.StringVar(&s.half, "half", "reported", "the problems: tuning or reported")
	flag.Func("solvers", "the `list` to run, of "+keys()+", or none; the others' stored results are shown (default all)",
		func(list string) (err error) {
			s.chosen, err = choose(list)
			return err
		})
	flag.IntVar(&s.seeds, "seeds", 3, "runs of each solver on each problem")
	flag.BoolVar(&s.list, "list", false, "also print a row for each problem")
	flag.StringVar(&s.folder, "out", "out/yardstick", "the `folder` of the drivers, and of each half's results and chart")
	flag.StringVar(&s.docs, "docs", "", "refresh yardstick.md and yardstick.svg in this `folder`")
	flag.StringVar(&s.python, "python", "/usr/bin/python3", "a Python that has SciPy")
	flag.Parse()
	if flag.NArg() > 0 || trial.Halves[s.half] == nil || s.seeds < 1 {
		flag.Usage()
		os.Exit(2)
	}
	if err := pin(); err != nil {
		fmt.Fprintln(os.Stderr, "yardstick: measuring unpinned:", err)
	}
	if err := s.run(os.Stdout, os.Stderr); err != nil {
		fmt.Fprintln(os.Stderr, "yardstick:", err)
		os.Exit(1)
	}
}

func keys() string {
	var all []string
	for _, s := range solvers {
		all = append(all, s.key)
	}
	return strings.Join(all, ",")
}

func choose(list string) (chosen []solver, err error) {
	if list == "none" {
		return nil, nil
	}
	for key := range strings.SplitSeq(list, ",") {
		i := slices.IndexFunc(solvers, func(s solver) bool { return s.key == key })
		if i < 0 {
			return nil, fmt.Errorf("%q is not one of %s", key, keys())
		}
		chosen = append(chosen, solvers[i])
	}
	return chosen, nil
}

// pin confines this process and the drivers to one CPU for good.
func pin() error {
	cpus, err := affinity.Allowed()
	if err == nil {
		_, err = affinity.Pin(cpus[len(cpus)-1:])
	}
	return err
}

func (s settings) run(out, progress io.Writer) error {
	stored := store(filepath.Join(s.folder, s.half))
	results, err := s.gather(stored, progress)
	if err != nil {
		return err
	}
	problems := trial.Halves[s.half](1)
	caption := fmt.Sprintf("The %s half: %d problems, seeds 1 to %d, on one core of %s.", s.half, len(problems), s.seeds, host.Describe().CPU)
	table, picture := shares(results, caption), []byte(chart(results, caption))
	if s.list {
		fmt.Fprintln(out, listing(results, problems))
	}
	fmt.Fprint(out, table)
	if err := os.WriteFile(filepath.Join(string(stored), "yardstick.svg"), picture, 0o666); err != nil || s.docs == "" {
		return err
	}
	if len(results) < len(solvers) {
		return errors.New("the docs need every solver's results")
	}
	return refresh(s.docs, table, picture)
}

// gather runs the chosen solvers, and adds the stored results of the others.
func (s settings) gather(stored store, progress io.Writer) (results []result, err error) {
	requests := trial.Requests(s.half, s.seeds)
	for _, each := range s.chosen {
		began := time.Now()
		outcomes, err := each.run(requests, s.folder, s.python)
		if err == nil {
			err = stored.save(result{each, outcomes})
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", each.name, err)
		}
		fmt.Fprintf(progress, "%s took %.1f s\n", each.name, time.Since(began).Seconds())
	}
	for _, each := range solvers {
		switch r, found, err := stored.load(each, requests); {
		case err != nil:
			return nil, err
		case found:
			results = append(results, r)
		default:
			fmt.Fprintf(progress, "%s is left out: %s lacks some of these runs\n", each.name, stored.path(each))
		}
	}
	if len(results) == 0 {
		return nil, errors.New("there are no results to show")
	}
	return results, nil
}

func refresh(docs string, table sheet.Table, picture []byte) error {
	path := filepath.Join(docs, "yardstick.md")
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page, err := table.Into(string(data))
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return errors.Join(os.WriteFile(path, []byte(page), 0o666), os.WriteFile(filepath.Join(docs, "yardstick.svg"), picture, 0o666))
}
