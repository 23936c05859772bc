package study

import "github.com/ampo-go/ampo/ampo"

// Sample is the state of a run after an iteration.
type Sample struct {
	Evals int
	// Error is that of the best point so far.
	Error float64
	// LocalStep and GlobalStep are [ampo.GroupProgress.Step]. They need
	// [Plan.Behaviour], and are 0 while the group is empty.
	LocalStep, GlobalStep float64
}

const maxSamples = 400

// curveRecorder keeps evenly spaced samples of a run of unknown length.
type curveRecorder struct {
	minimum float64
	samples []Sample
	latest  Sample
	seen    int
	// halvings is the base-2 logarithm of the iterations between samples.
	halvings int
}

func (c *curveRecorder) add(p *ampo.Progress) {
	c.latest = Sample{
		Evals: p.Evals, Error: errorOf(p.F, p.Feasible, c.minimum),
		LocalStep: p.Groups[ampo.Local].Step, GlobalStep: p.Groups[ampo.Global].Step,
	}
	if c.seen%(1<<c.halvings) == 0 {
		c.samples = append(c.samples, c.latest)
	}
	c.seen++
	if len(c.samples) == maxSamples {
		for i := range maxSamples / 2 {
			c.samples[i] = c.samples[2*i]
		}
		c.samples = c.samples[:maxSamples/2]
		c.halvings++
	}
}

func (c *curveRecorder) finish() []Sample {
	if n := len(c.samples); n > 0 && c.samples[n-1].Evals != c.latest.Evals {
		return append(c.samples, c.latest)
	}
	return c.samples
}
