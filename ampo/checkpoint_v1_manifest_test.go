package ampo_test

import (
	"encoding/json"
	"path/filepath"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

const v1Folder = "testdata/v1"

// v1Fixture is an entry of the manifest, which the README beside it explains.
type v1Fixture struct {
	File       string
	Settings   v1Settings
	Saved, End ampo.Result
	Pending    struct {
		Group, SHA256 string
		Unevaluated   int
	}
	Next      []v1Iteration
	Continues int
}

type v1Settings struct {
	Mode, Migrating            string
	Dim                        int
	Integer, Fixed             []int
	Constrained, PerCoordinate bool
	Seed                       uint64
	MaxEvals, StopAt           int
	MinBatch, Population       int
	Start                      [][]float64
}

type v1Iteration struct {
	Group          string
	Size, Distinct int
	Distance       float64
}

func v1Fixtures(t *testing.T) (fixtures []v1Fixture) {
	t.Helper()
	if err := json.Unmarshal(readFile(t, filepath.Join(v1Folder, "manifest.json")), &fixtures); err != nil {
		t.Fatal(err)
	}
	return fixtures
}

func (s v1Settings) problem() ampo.Problem {
	p := cube(s.Dim, -5, 5, ridges)
	if s.Constrained {
		p.Constraints, p.Equalities = mixed().Constraints, mixed().Equalities
	}
	p.Integer = make([]bool, s.Dim)
	for _, j := range s.Integer {
		p.Integer[j] = true
	}
	for _, j := range s.Fixed {
		p.Lower[j], p.Upper[j] = 1, 1
	}
	return p
}

func (s v1Settings) options(t *testing.T) ampo.Options {
	t.Helper()
	mode, err := ampo.ParseMode(s.Mode)
	if err != nil {
		t.Fatal(err)
	}
	o := ampo.Options{Mode: mode, Seed: s.Seed, MaxEvals: s.MaxEvals, MinBatch: s.MinBatch, Start: s.Start}
	if s.MaxEvals == 0 {
		o.TimeLimit = 24 * time.Hour // never reached: the observer ends the run at StopAt
	}
	if mode == ampo.Paper {
		o.Params = ampo.DefaultParams()
		o.Params.Population, o.Params.PerCoordinate = s.Population, s.PerCoordinate
		o.Params.Migrating = map[string]ampo.MigratingGroup{"DE": ampo.NewDE(), "CMAES": ampo.NewCMAES()}[s.Migrating]
	}
	return o
}

// copy returns the path of a copy of the file, since resuming overwrites it.
func (f v1Fixture) copy(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "run")
	writeFile(t, path, readFile(t, filepath.Join(v1Folder, f.File)))
	return path
}
