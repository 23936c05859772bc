package ampo

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/distinct"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// visit is a checkpoint's payload. Format version 1 had the sections that are not optional, in this order.
func (e *engine) visit(c *snapshot.Codec) {
	if c.Section("settings", 1, e.visitSettings); c.Failed() {
		return
	}
	searching := e.searching
	c.Section("progress", 1, func(c *snapshot.Codec) {
		most := e.savedBudget
		if most == 0 {
			most = math.MaxInt
		}
		c.Int(&e.evals, 0, most)
		c.Count(&e.iterations, &e.improvedAt)
		e.best.Visit(c)
		c.Bool(&searching)
	})
	if searching && !e.searching {
		// A user's migrating group expects Start before its state is restored.
		e.outcome = search.Outcome{}
		if err := e.startSearch(); err != nil {
			c.Fail(err)
		}
	}
	if e.searching {
		c.Section("method", 1, e.visitMethod)
	}
	if c.Failed() {
		return
	}
	e.ledger.keepResiduals(e.needsResiduals(), e.proposed().Rows, e.space.Residuals)
	c.Section("pending values", 1, func(c *snapshot.Codec) { e.ledger.visit(c, e.savedRows()) })
	c.Optional("cut batch", 1, e.cut > 0, e.visitCutBatch)
	c.Optional("failures", 1, e.failures.count > 0, func(c *snapshot.Codec) { c.Count(&e.failures.count) })
	c.Optional("equality sizes", 1, e.space.Constraints.Equalities > 0, e.tolerance.visit)
}

func (e *engine) visitMethod(c *snapshot.Codec) {
	if e.method.Visit(c); !c.Reading() {
		return
	}
	e.ledger.reserve(e.method.MaxBatch(), e.space.Constraints.Count())
	if m, ok := e.method.(*distinct.Method); ok && c.Version() == 0 && e.found() {
		m.Know(&e.best)
	}
}

// visitSettings stores a digest of each setting that shapes the run, and refuses a file with another.
func (e *engine) visitSettings(c *snapshot.Codec) {
	for _, s := range e.settings() {
		compare := func(c *snapshot.Codec) {
			described, _ := snapshot.Encode(s.visit)
			sum := sha256.Sum256(described.Data)
			stored := sum[:8]
			if c.Bytes(&stored); !bytes.Equal(stored, sum[:8]) || s.use == unused {
				s.refuse(c)
			}
		}
		switch {
		case s.use == plainly:
			c.Section(s.name, 1, s.visit)
		case s.use == always:
			c.Section(s.name, 1, compare)
		case !c.Optional(s.name, 1, s.use == used, compare) && s.use == used:
			s.refuse(c)
		}
	}
}

type setting struct {
	name, difference string
	use              use
	visit            func(c *snapshot.Codec)
}

// use says when a setting is stored. One that format version 1 lacked is stored only if it is used.
type use int

const (
	always use = iota
	used
	unused
	// plainly is always, and not as a digest.
	plainly
)

func ifUsed(isUsed bool) use {
	if isUsed {
		return used
	}
	return unused
}

func (s *setting) refuse(c *snapshot.Codec) {
	c.Fail(fmt.Errorf("it belongs to another run: its %s", s.difference))
}

func (e *engine) settings() []setting {
	p, o, params := &e.problem, &e.options, e.options.params()
	text := func(s string) func(*snapshot.Codec) { return func(c *snapshot.Codec) { c.Bytes(new([]byte(s))) } }
	return []setting{
		{"name", "objective has another name", always, text(p.Name)},
		{"dimension", "dimension differs", always, func(c *snapshot.Codec) { c.Count(&e.space.Dim) }},
		{"bounds", "bounds differ", always, func(c *snapshot.Codec) { c.Floats(p.Lower, p.Upper) }},
		{"integers", "integer variables differ", always, text(fmt.Sprint(e.space.Integers))},
		{"constraints", "constraints differ", always, func(c *snapshot.Codec) {
			c.Count(new(len(p.Constraints)+p.BatchConstraints), new(len(p.Equalities)+p.BatchEqualities))
			c.Float(&p.EqualityTolerance)
		}},
		{"mode", "mode differs", always, text(o.Mode.String())},
		{"seed", "seed differs", always, func(c *snapshot.Codec) { c.Word(&o.Seed) }},
		{"budget", "", plainly, e.visitBudget},
		{"minimum batch", "minimum batch size differs", always, func(c *snapshot.Codec) { c.Count(&o.MinBatch) }},
		{"start", "start points differ", always, e.starts.visit},
		{"parameters", "parameters differ", always, func(c *snapshot.Codec) {
			c.Count(&params.Population)
			c.Float(&params.PartitionRate, &params.LeaderToLocal, &params.LocalToLocal, &params.Decay, &params.Inertia)
			c.Bool(&params.PerCoordinate)
		}},
		{"migrating group", "migrating group differs", always, text(groupKind(params.Migrating))},
		{"logarithms", "logarithmic variables differ", ifUsed(slices.Contains(p.Log, true)), text(fmt.Sprint(p.Log))},
		{"residuals", "number of residuals differs", ifUsed(p.ResidualCount > 0), func(c *snapshot.Codec) { c.Count(&p.ResidualCount) }},
		{"in flight", "number of evaluations in flight differs", ifUsed(o.InFlight > 1), func(c *snapshot.Codec) { c.Count(&o.InFlight) }},
		{"known", "known evaluations differ", ifUsed(e.known.x.Rows > 0), e.known.visit},
	}
}
