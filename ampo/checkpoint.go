package ampo

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"time"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// checkpointer knows when the run's file may and must be written.
type checkpointer struct {
	// open is set once the file is known to be this run's.
	open bool
	// torn is set while the state is between two iterations.
	torn bool
	// restored is set when the state came from a file, and so is not trusted to keep points in the box.
	restored bool
	savedAt  time.Duration
}

func (e *engine) validateCheckpoint() error {
	if group := e.options.params().Migrating; e.options.Checkpoint != "" && group != nil {
		if _, ok := group.(savableGroup); !ok {
			return invalid("a checkpoint needs the migrating group %T to have MarshalBinary and UnmarshalBinary", group)
		}
	}
	return nil
}

// openCheckpoint resumes from the file, or creates it, so that a path that
// cannot be written is found before any work is done.
func (e *engine) openCheckpoint() error {
	path := e.options.Checkpoint
	if path == "" {
		return nil
	}
	payload, err := snapshot.Load(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = e.save()
		e.saves.open = err == nil
		return err
	}
	if err == nil {
		err = e.restore(payload)
	}
	if err != nil {
		return fmt.Errorf("%w %s: %w", ErrCheckpoint, path, err)
	}
	e.saves.open = true
	return nil
}

func (e *engine) restore(payload []byte) error {
	if err := snapshot.Decode(payload, e.visit); err != nil {
		e.evals, e.iterations, e.best.Score, e.searching = 0, 0, search.Worst, false
		e.ledger.clear(len(e.ledger.done))
		return err
	}
	e.saves.restored = true
	e.space.Box.Clamp(*e.proposed())
	return nil
}

func (e *engine) saveIfDue() error {
	if !e.saves.open {
		return nil
	}
	every := e.options.CheckpointEvery
	if every == 0 {
		every = time.Minute
	}
	if e.clock.elapsed()-e.saves.savedAt < every {
		return nil
	}
	err := e.save()
	e.saves.open = err == nil
	return err
}

func (e *engine) saveFinal() error {
	if !e.saves.open || e.saves.torn {
		return nil
	}
	return e.save()
}

func (e *engine) save() error {
	payload, err := snapshot.Encode(e.visit)
	if err == nil {
		err = snapshot.Save(e.options.Checkpoint, payload)
	}
	if err != nil {
		return fmt.Errorf("saving the checkpoint %s: %w", e.options.Checkpoint, err)
	}
	e.saves.savedAt = e.clock.elapsed()
	return nil
}

// visit is the payload of format version 1: a digest of each setting that
// shapes the run, the counters and the best point, the method's state with its
// pending batch, and the values of that batch that are known already.
func (e *engine) visit(c *snapshot.Codec) {
	for _, s := range e.settings() {
		described, _ := snapshot.Encode(s.visit)
		sum := sha256.Sum256(described)
		stored := sum[:8]
		if c.Bytes(&stored); !bytes.Equal(stored, sum[:8]) {
			c.Fail(fmt.Errorf("it belongs to another run: its %s", s.difference))
			return
		}
	}
	most := e.budget
	if most == 0 {
		most = math.MaxInt
	}
	c.Int(&e.evals, 0, most)
	c.Count(&e.iterations, &e.improvedAt)
	e.best.Visit(c)
	searching := e.searching
	c.Bool(&searching)
	if searching && !e.searching {
		// A user's migrating group expects Start before its state is restored.
		e.outcome = search.Outcome{}
		if err := e.startSearch(); err != nil {
			c.Fail(err)
		}
	}
	if e.searching {
		e.method.Visit(c)
	}
	e.ledger.visit(c, e.pending().Rows)
}

type setting struct {
	difference string
	visit      func(c *snapshot.Codec)
}

func (e *engine) settings() []setting {
	p, o, params := &e.problem, &e.options, e.options.params()
	text := func(s string) func(*snapshot.Codec) { return func(c *snapshot.Codec) { c.Bytes(new([]byte(s))) } }
	return []setting{
		{"objective has another name", text(p.Name)},
		{"dimension differs", func(c *snapshot.Codec) { c.Count(&e.space.Dim) }},
		{"bounds differ", func(c *snapshot.Codec) { c.Floats(p.Lower, p.Upper) }},
		{"integer variables differ", text(fmt.Sprint(e.space.Integers))},
		{"constraints differ", func(c *snapshot.Codec) {
			c.Count(new(len(p.Constraints)+p.BatchConstraints), new(len(p.Equalities)+p.BatchEqualities))
			c.Float(&p.EqualityTolerance)
		}},
		{"mode differs", text(o.Mode.String())},
		{"seed differs", func(c *snapshot.Codec) { c.Word(&o.Seed) }},
		{"budget differs", func(c *snapshot.Codec) { c.Count(&e.budget) }},
		{"minimum batch size differs", func(c *snapshot.Codec) { c.Count(&o.MinBatch) }},
		{"start points differ", e.starts.visit},
		{"parameters differ", func(c *snapshot.Codec) {
			c.Count(&params.Population)
			c.Float(&params.PartitionRate, &params.LeaderToLocal, &params.LocalToLocal, &params.Decay, &params.Inertia)
			c.Bool(&params.PerCoordinate)
		}},
		{"migrating group differs", text(groupKind(params.Migrating))},
	}
}
