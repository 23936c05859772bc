package main

import (
	"io"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/cmd/ampo/internal/experiment"
	"github.com/ampo-go/ampo/cmd/ampo/internal/studyreport"
	"github.com/ampo-go/ampo/internal/rivals"
	"github.com/ampo-go/ampo/study"
)

const benchJSONVersion = 1

// benchJSON is the result of bench. It is frozen: fields may be added, never changed.
type benchJSON struct {
	Version   int             `json:"version"`
	Complete  bool            `json:"complete"`
	Runs      int             `json:"runs"`
	Seed      uint64          `json:"seed"`
	Backend   string          `json:"backend"`
	Workers   int             `json:"workers"`
	Seconds   float64         `json:"seconds"`
	CECData   string          `json:"cec_data,omitempty"`
	Instance  *uint64         `json:"instance,omitempty"`
	Results   []benchResult   `json:"results"`
	Standings []benchStanding `json:"standings,omitempty"`
	Against   []benchAgainst  `json:"against,omitempty"`
}

type benchResult struct {
	Study      experiment.Kind `json:"study"`
	Function   string          `json:"function"`
	Name       string          `json:"name"`
	Dim        int             `json:"dim"`
	Translated bool            `json:"translated"`
	CECData    string          `json:"cec_data,omitempty"`
	Minimum    float64         `json:"minimum"`
	Variant    string          `json:"variant"`
	Mode       string          `json:"mode"`

	Mean      jsonFloat       `json:"mean"`
	Std       jsonFloat       `json:"std"`
	Median    jsonFloat       `json:"median"`
	Best      jsonFloat       `json:"best"`
	Worst     jsonFloat       `json:"worst"`
	RankSum   *benchTest      `json:"rank_sum,omitempty"`
	Behaviour *benchBehaviour `json:"behaviour,omitempty"`

	Errors  []jsonFloat `json:"errors"`
	Seeds   []uint64    `json:"seeds"`
	Evals   []int       `json:"evals"`
	Seconds []float64   `json:"seconds"`
}

type benchTest struct {
	Verdict study.Verdict `json:"verdict"`
	P       float64       `json:"p"`
}

type benchBehaviour struct {
	Random    benchGroup `json:"random"`
	Global    benchGroup `json:"global"`
	Local     benchGroup `json:"local"`
	Leader    benchGroup `json:"leader"`
	Migrating benchGroup `json:"migrating"`
	ResetRate float64    `json:"reset_rate"`
}

type benchGroup struct {
	Size         float64 `json:"size"`
	Step         float64 `json:"step,omitempty"`
	Contribution float64 `json:"contribution"`
}

type benchStanding struct {
	Study      experiment.Kind `json:"study"`
	Variant    string          `json:"variant"`
	Baseline   string          `json:"baseline"`
	MeanRank   float64         `json:"mean_rank"`
	Wins       int             `json:"wins"`
	Ties       int             `json:"ties"`
	Losses     int             `json:"losses"`
	SignedRank benchTest       `json:"signed_rank"`
}

type benchAgainst struct {
	File     string       `json:"file"`
	Variant  string       `json:"variant"`
	Ranked   int          `json:"ranked"`
	MeanRank jsonFloat    `json:"mean_rank"`
	Rivals   []benchRival `json:"rivals"`
}

type benchRival struct {
	Name     string    `json:"name"`
	MeanRank jsonFloat `json:"mean_rank"`
	Wins     []string  `json:"wins,omitzero"`
	Ties     []string  `json:"ties,omitzero"`
	Losses   []string  `json:"losses,omitzero"`
}

func writeBenchJSON(report studyreport.Report, w io.Writer) error {
	first := report.Experiments[0]
	finished, planned := report.Count()
	out := benchJSON{
		Version: benchJSONVersion, Complete: finished == planned, Runs: first.Settings.Runs, Seed: first.Settings.Seed,
		Backend: report.Backend, Workers: first.Settings.Workers, CECData: report.Data(), Results: []benchResult{},
	}
	if out.CECData == experiment.Generated {
		out.Instance = &first.Settings.Instance
	}
	for _, e := range report.Experiments {
		out.Seconds += e.Results.Elapsed.Seconds()
		for _, entry := range e.Entries() {
			out.Results = append(out.Results, newBenchResult(e.Kind, entry))
		}
		if variants := e.Plan.Variants; len(variants) > 1 {
			for j, s := range e.Results.Standings(e.Resolution) {
				out.Standings = append(out.Standings, benchStanding{
					Study: e.Kind, Variant: variants[j].Name, Baseline: variants[0].Name, MeanRank: s.MeanRank,
					Wins: s.Wins, Ties: s.Ties, Losses: s.Losses, SignedRank: benchTest(s.SignedRank),
				})
			}
		}
	}
	for _, set := range report.Rivals {
		for j, variant := range first.Plan.Variants {
			out.Against = append(out.Against, newBenchAgainst(set, variant.Name, first.Against(set, j)))
		}
	}
	return writeJSON(w, out)
}

func newBenchResult(kind experiment.Kind, e experiment.Entry) benchResult {
	p, summary := e.Problem, e.Summary()
	r := benchResult{
		Study: kind, Function: p.ID, Name: p.Name, Dim: p.Dim, Translated: p.Translated, CECData: p.Data, Minimum: p.Minimum,
		Variant: e.Variant.Name, Mode: e.Variant.Options.Mode.String(),
		Mean: jsonFloat(summary.Mean), Std: jsonFloat(summary.Std), Median: jsonFloat(summary.Median),
		Best: jsonFloat(summary.Min), Worst: jsonFloat(summary.Max),
		RankSum: (*benchTest)(e.Versus), Errors: jsonFloats(e.Errors()),
	}
	for _, t := range e.Trials {
		r.Seeds, r.Evals, r.Seconds = append(r.Seeds, t.Seed), append(r.Evals, t.Evals), append(r.Seconds, t.Elapsed.Seconds())
	}
	if b := e.MeanBehaviour(); b != nil {
		group := func(g ampo.Group) benchGroup { return benchGroup(b.Groups[g]) }
		r.Behaviour = &benchBehaviour{
			Random: group(ampo.Random), Global: group(ampo.Global), Local: group(ampo.Local),
			Leader: group(ampo.Leader), Migrating: group(ampo.Migrating), ResetRate: b.ResetRate,
		}
	}
	return r
}

func newBenchAgainst(set *rivals.Set, variant string, c rivals.Comparison) benchAgainst {
	against := benchAgainst{File: set.Source, Variant: variant, Ranked: c.Ranked, MeanRank: jsonFloat(c.MeanRank)}
	for _, r := range c.Rivals {
		rival := benchRival{Name: r.Name, MeanRank: jsonFloat(r.MeanRank)}
		if set.HasStd {
			rival.Wins, rival.Ties, rival.Losses = r.Wins, r.Ties, r.Losses
		}
		against.Rivals = append(against.Rivals, rival)
	}
	return against
}
