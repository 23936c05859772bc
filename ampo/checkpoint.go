package ampo

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// checkpointer knows when the run's file may and must be written.
type checkpointer struct {
	// store is set once the file is known to be this run's.
	store *snapshot.Store
	// released is set from a save that unlocked the file until the run goes on.
	released bool
	// torn is set while the state is between two iterations.
	torn bool
	// restored is set when the state came from a file, and so is not trusted to keep points in the box.
	restored bool
	// savedAt is when the last save ended, or failed.
	savedAt time.Duration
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

// openCheckpoint locks the file, and resumes from it or creates it. Either way it
// writes, so that a place that cannot be written is found before any work is done.
func (e *engine) openCheckpoint() error {
	path := e.options.Checkpoint
	if path == "" {
		return nil
	}
	store := snapshot.NewStore(path)
	defer func() { // also if a group's code panics
		if e.saves.store == nil {
			store.Release()
		}
	}()
	payload, err := store.Load()
	resuming := !errors.Is(err, fs.ErrNotExist)
	if !resuming {
		payload, err = snapshot.Encode(e.visit)
		err = e.explainSave(err)
	} else {
		if err == nil {
			err = e.restore(payload)
		}
		if err != nil {
			err = fmt.Errorf("%w %s: %w", ErrCheckpoint, path, err)
		}
	}
	if err == nil {
		// Before the first save, or else a run that the history refuses would pass for a resumed one on its next try.
		err = e.openHistory(resuming)
	}
	if err == nil {
		err = e.explainSave(store.Save(payload))
	}
	if err == nil {
		e.saves.store, e.saves.savedAt = store, e.clock.elapsed()
	}
	return err
}

// begin lets a later run in this process take over the checkpoint, since
// nothing tells an AskTell that its caller has dropped it.
func (a *AskTell) begin() error {
	err := a.engine.begin()
	if a.saves.store != nil {
		a.saves.store.MarkAbandonable()
	}
	return err
}

func (e *engine) restore(payload snapshot.Payload) error {
	if err := snapshot.Decode(payload, e.visit); err != nil {
		e.evals, e.iterations, e.best.Score, e.searching = 0, 0, search.Worst, false
		e.ledger.clear(len(e.ledger.done))
		e.failures.reset()
		return err
	}
	e.saves.restored, e.failures.resumedAt = true, e.evals
	e.space.Box.Clamp(*e.proposed())
	return nil
}

// saveIfDue never ends the run: a full disk may have room again by the next save.
func (e *engine) saveIfDue() {
	s := &e.saves
	if s.store == nil {
		return
	}
	var err error
	if e.clock.elapsed()-s.savedAt >= cmp.Or(e.options.CheckpointEvery, time.Minute) {
		err = e.write()
	} else if s.released {
		err = e.explainSave(s.store.Hold())
	}
	if s.released = false; err != nil {
		s.warning = fmt.Sprintf("the run went on after a save had failed: %v", err)
	}
}

func (e *engine) saveFinal() error {
	if e.saves.store == nil {
		return nil
	}
	if e.saves.torn {
		e.saves.store.Release()
		return nil
	}
	return e.save()
}

// save writes the file and unlocks it, for a run that may go no further.
func (e *engine) save() error {
	defer e.saves.store.Release()
	e.saves.released = true
	return e.write()
}

func (e *engine) write() error {
	e.syncHistory()
	payload, err := snapshot.Encode(e.visit)
	if err == nil {
		err = e.saves.store.Save(payload)
	}
	e.saves.savedAt = e.clock.elapsed()
	return e.explainSave(err)
}

func (e *engine) explainSave(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, snapshot.ErrOtherRun):
		return fmt.Errorf("%w %s: %w", ErrCheckpoint, e.options.Checkpoint, err)
	}
	return fmt.Errorf("saving the checkpoint %s: %w", e.options.Checkpoint, err)
}
