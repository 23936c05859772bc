package remote

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	watchInterval = 500 * time.Millisecond
	probeInterval = 100 * time.Millisecond
	// refillPause lets a few points leave a full queue before it is topped up.
	refillPause = 10 * time.Millisecond
	// longQueue is the wait for a busy worker that deserves a word.
	longQueue = 30 * time.Second
)

// hopeless marks a fault that waiting will not mend.
type hopeless struct{ error }

func (h hopeless) Unwrap() error { return h.error }

// patience times an outage against [Options.Wait].
type patience struct {
	limit   time.Duration
	notices *notices
	since   time.Time
	told    bool
}

// endure takes the present trouble, or nil, and returns an error once it is time to give up.
func (p *patience) endure(trouble error) error {
	if trouble == nil {
		if p.told {
			p.notices.printf("going on after %v", time.Since(p.since).Round(100*time.Millisecond))
		}
		p.since, p.told = time.Time{}, false
		return nil
	}
	if _, ok := errors.AsType[hopeless](trouble); ok || errors.Is(trouble, nats.ErrConnectionClosed) {
		return trouble
	}
	if p.since.IsZero() {
		p.since = time.Now()
	}
	switch waited := time.Since(p.since); {
	case p.limit > 0 && waited >= p.limit:
		p.since, p.told = time.Time{}, false
		return fmt.Errorf("%w (waited %v)", trouble, p.limit)
	case waited < watchInterval: // a worker started at the same moment needs no remark
	case p.limit > 0:
		p.told = true
		p.notices.printf("%v; waiting up to %v", trouble, p.limit)
	default:
		p.told = true
		p.notices.printf("%v; waiting", trouble)
	}
	return nil
}

func (o *Objective) awaitWorker(ctx context.Context) (message, error) {
	wait := patience{limit: o.options.Wait, notices: o.notices}
	for {
		offer, trouble := o.probe(ctx)
		if ctx.Err() != nil {
			return message{}, ctx.Err()
		}
		if err := wait.endure(trouble); err != nil || trouble == nil {
			return offer, err
		}
		sleep(ctx, probeInterval)
	}
}

// probe returns the offer of the first worker to answer.
func (o *Objective) probe(ctx context.Context) (message, error) {
	q := o.queue
	offer, err := q.ask(ctx, q.probeSubject(), &message{kind: kindProbe, run: o.run, seed: o.options.Seed, shape: o.shape}, probeTimeout)
	_, otherVersion := errors.AsType[versionError](err)
	switch {
	case otherVersion:
		return offer, hopeless{fmt.Errorf("a worker on queue %q cannot serve this run: %w", q.name, err)}
	case offer.kind == kindRefused:
		return offer, hopeless{refusal(offer.worker, offer.cause)}
	case offer.kind == kindOffer:
		return offer, nil
	}
	if err := q.reachable(); err != nil {
		return offer, err
	}
	if err := q.denied(); err != nil {
		return offer, hopeless{err}
	}
	return offer, fmt.Errorf("%w on queue %q", ErrNoWorker, q.name)
}

// watch covers what the queue cannot: its own loss, and the lack of any worker.
func (o *Objective) watch(ctx context.Context) {
	wait := patience{limit: o.options.Wait, notices: o.notices}
	reconnects := o.queue.conn.Stats().Reconnects
	var finished uint64
	for o.awaitInspection(ctx) {
		trouble := o.queue.reachable()
		if now := o.queue.conn.Stats().Reconnects; trouble != nil || now != reconnects {
			reconnects = now
			o.ledger.excuseSilence()
		}
		state := o.ledger.survey()
		if state.claimed+len(state.unclaimed) == 0 {
			wait.since, wait.told = time.Time{}, false
			continue
		}
		if trouble == nil {
			// Whatever the queue refuses, a run in which workers are at work is not waiting.
			if trouble = o.inspect(ctx, state); state.claimed > 0 || state.finished != finished {
				trouble = nil
			}
		}
		finished = state.finished
		if ctx.Err() != nil {
			return
		}
		if err := wait.endure(trouble); err != nil {
			o.ledger.abortAll(err)
		}
	}
}

// awaitInspection returns early if points wait for room on the queue and one has left it.
func (o *Objective) awaitInspection(ctx context.Context) bool {
	due := time.After(watchInterval)
	for {
		select {
		case <-ctx.Done():
			return false
		case <-due:
			return true
		case <-o.ledger.completed:
			if o.crowded.Load() {
				return sleep(ctx, refillPause)
			}
		}
	}
}

func (o *Objective) inspect(ctx context.Context, state survey) error {
	if len(state.unclaimed) == 0 {
		return nil
	}
	if err := o.restock(ctx, state); err != nil {
		return o.queue.explain(err)
	}
	if state.claimed > 0 {
		return nil
	}
	_, err := o.probe(ctx)
	if err == nil && time.Since(state.lastStart) > longQueue {
		o.notices.printf("the workers on queue %q answer but take no points; they may be busy with another run", o.queue.name)
	}
	return err
}

// restock publishes again the points that have expired, that a restart lost, that
// found no room, or that a worker dropped while it could not reach this solver.
func (o *Objective) restock(ctx context.Context, state survey) error {
	request, cancel := context.WithTimeout(ctx, serverTimeout)
	defer cancel()
	stream, err := o.queue.stream(request)
	if err != nil {
		return err
	}
	prefix := o.queue.taskPrefix(o.run)
	info, err := stream.Info(request, jetstream.WithSubjectFilter(prefix+"*"))
	if err != nil {
		return err
	}
	var missing []*point
	for _, p := range state.unclaimed {
		if info.State.Subjects[prefix+strconv.FormatUint(p.ticket, 10)] == 0 {
			missing = append(missing, p)
		}
	}
	err = o.publish(ctx, o.ledger.stillUnclaimed(missing))
	// A queue that is full of points needs only workers, which the caller looks for.
	full := isFull(err) && info.State.Msgs > 0
	if len(missing) == 0 || full {
		resetIfStuck(request, stream, state.lastStart)
		return nil
	}
	return err
}

// resetIfStuck deletes a consumer that leaves workers idle while points wait.
// The workers make a new one.
func resetIfStuck(ctx context.Context, stream jetstream.Stream, lastStart time.Time) {
	if time.Since(lastStart) < 2*watchInterval {
		return
	}
	consumer, err := stream.Consumer(ctx, consumerName)
	if err != nil {
		return
	}
	info := consumer.CachedInfo()
	// A consumer that a crash has left ahead of its stream delivers nothing.
	withholds := info.NumWaiting > 0
	// On server 2.9, one made while its stream was still being made delivers into the void.
	loses := info.NumRedelivered > 0 && info.AckFloor.Consumer == 0
	if patience := 2 * info.Config.AckWait; (withholds || loses) && time.Since(lastStart) > patience && time.Since(info.Created) > patience {
		_ = stream.DeleteConsumer(ctx, consumerName) // tried again at the next inspection
	}
}
