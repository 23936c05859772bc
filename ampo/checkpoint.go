package ampo

import (
	"errors"
	"fmt"
	"io/fs"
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
	// warning tells of a save that failed without ending the run.
	warning string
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

func (e *engine) restore(payload snapshot.Payload) error {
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
