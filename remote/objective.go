package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ampo-go/ampo/ampo"
)

const (
	defaultTries = 5
	defaultWait  = 2 * time.Minute
)

// ErrNoWorker is wrapped by the error of a run that had no worker for [Options.Wait].
var ErrNoWorker = errors.New("no worker")

var (
	errClosed    = errors.New("the remote objective is closed")
	errResiduals = fmt.Errorf("%w: workers do not send residuals; have their objective return the sum of squares", ampo.ErrInvalid)
)

// Options configure an [Objective]. The zero value works.
type Options struct {
	// Queue names the workers to use; the default is "default". Any text will do.
	Queue string

	// Seed reaches the workers as [Run.Seed].
	Seed uint64

	// Tries is how often one point may fail, or lose its worker, before the run
	// ends with an error. The default is 5. With [ampo.Options.SkipFailures] the
	// point then counts as NaN, and does so at once if it fails on a worker that
	// gives values for other points.
	Tries int

	// Wait is how long to go on with no worker or no server before the run ends
	// with an error. The default is two minutes; a negative value sets no limit.
	Wait time.Duration

	// Logf is told of waits and failed tries, by one goroutine at a time. The
	// default is [log.Printf].
	Logf func(format string, args ...any)
}

// Objective has points evaluated by the workers on a queue. It is safe for
// concurrent use, and several may share a queue.
type Objective struct {
	queue   *queue
	options Options
	notices *notices
	problem ampo.Problem
	run     uint64
	shape   shape

	ledger  *ledger
	reports *nats.Subscription
	// crowded is set while the last point that was published found the queue full.
	crowded atomic.Bool

	stopWatching context.CancelFunc
	watching     sync.WaitGroup
	closing      sync.Once
}

// NewObjective waits for a worker and asks it how many constraints it computes.
//
// The problem gives the box and whatever else is decided here, and has neither
// Func nor Batch. If it sets BatchConstraints or BatchEqualities, the workers
// must agree with both. The context bounds this call only.
func NewObjective(ctx context.Context, conn *nats.Conn, problem ampo.Problem, options Options) (*Objective, error) {
	switch {
	case problem.Func != nil || problem.Batch != nil:
		return nil, fmt.Errorf("%w: Func and Batch must be nil, since the workers supply the objective", ampo.ErrInvalid)
	case problem.Residuals != nil || problem.ResidualCount != 0:
		return nil, errResiduals
	case len(problem.Lower) == 0:
		return nil, fmt.Errorf("%w: the problem has no bounds", ampo.ErrInvalid)
	case options.Tries < 0:
		return nil, fmt.Errorf("%w: Tries is %d", ampo.ErrInvalid, options.Tries)
	}
	options.Tries = cmp.Or(options.Tries, defaultTries)
	options.Wait = cmp.Or(options.Wait, defaultWait)

	q, err := openQueue(ctx, conn, options.Queue, newNotices(options.Logf))
	if err != nil {
		return nil, err
	}
	o := &Objective{
		queue: q, options: options, notices: q.notices, problem: problem, run: rand.Uint64(),
		shape: shape{len(problem.Lower), problem.BatchConstraints, problem.BatchEqualities},
	}
	if err := o.fits(o.shape.dim, "variables"); err != nil {
		return nil, err
	}
	offer, err := o.awaitWorker(ctx)
	if err != nil {
		return nil, err
	}
	if problem.BatchConstraints == 0 && problem.BatchEqualities == 0 {
		o.shape.constraints, o.shape.equalities = offer.constraints, offer.equalities
	}
	if err := offer.accepts(o.shape); err != nil {
		return nil, refusal(offer.worker, err.Error())
	}
	if err := o.fits(1+o.shape.constraints+o.shape.equalities, "values for each point"); err != nil {
		return nil, err
	}

	o.ledger = newLedger(options.Tries, o.notices, offer)
	if o.reports, err = conn.Subscribe(q.reportSubject(o.run), o.answer); err != nil {
		return nil, q.explain(err)
	}
	watchCtx, stop := context.WithCancel(context.WithoutCancel(ctx))
	o.stopWatching = stop
	o.watching.Go(func() { o.watch(watchCtx) })
	return o, nil
}

// Problem returns the problem to solve: that given to [NewObjective], with
// Batch, the workers' constraint counts and, if it had no Name, the queue's.
// [ampo.Options.Workers] can stay at its default.
func (o *Objective) Problem() ampo.Problem {
	p := o.problem
	p.Batch, p.Grain = o.evaluate, maxCount // no part of a batch is to wait for another
	p.BatchConstraints, p.BatchEqualities = o.shape.constraints, o.shape.equalities
	p.Name = cmp.Or(p.Name, "queue "+o.queue.name)
	return p
}

// Close takes the objective's points off the queue and cancels those that are
// being evaluated. If it fails, they expire. The connection stays open.
func (o *Objective) Close() error {
	var err error
	o.closing.Do(func() {
		o.ledger.close()
		o.stopWatching()
		o.watching.Wait()
		_ = o.reports.Unsubscribe() // fails only on a closed connection
		if err = o.withdraw(); err != nil {
			err = fmt.Errorf("cannot clear the queue: %w", o.queue.explain(err))
		}
	})
	return err
}

func (o *Objective) withdraw() error {
	q := o.queue
	if err := q.reachable(); err != nil {
		return err
	}
	// With no deadline here, each request has its own. A shared queue takes two for each point.
	ctx := context.Background()
	if err := q.conn.Publish(q.endedSubject(), (&message{kind: kindEnded, run: o.run}).encode()); err != nil {
		return err
	}
	stream, err := q.js.Stream(ctx, q.streamName())
	if err == nil {
		err = removeAll(ctx, stream, q.taskPrefix(o.run)+"*")
	}
	if err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	q.leave(ctx)
	return nil
}

func (o *Objective) fits(count int, what string) error {
	payload := o.queue.conn.MaxPayload()
	const longestHostName = 300
	if limit := min((payload-int64(headerSize)-longestHostName)/8, maxCount); int64(count) > limit {
		return fmt.Errorf("%w: %d %s do not fit in a message: the NATS server's max_payload of %d bytes allows %d",
			ampo.ErrInvalid, count, what, payload, limit)
	}
	return nil
}

func (o *Objective) evaluate(ctx context.Context, b *ampo.Batch) error {
	if got := (shape{b.X.Cols, b.Constraints.Cols, b.Equalities.Cols}); got != o.shape {
		return fmt.Errorf("%w: the batch has %v, but the workers have %v", ampo.ErrInvalid, got, o.shape)
	}
	if err := ctx.Err(); err != nil || b.X.Rows == 0 {
		return err
	}
	call, err := o.ledger.open(b, func(ticket uint64, row int) []byte {
		return (&message{
			kind: kindTask, run: o.run, ticket: ticket, eval: uint64(b.First + row),
			seed: o.options.Seed, shape: o.shape, values: b.X.Row(row),
		}).encode()
	})
	if err != nil {
		return err
	}
	_ = o.publish(ctx, call.points) // the watcher publishes what is missing, and reports why
	o.ledger.published(call)
	select {
	case <-call.done:
	case <-ctx.Done():
		o.ledger.abort(call, ctx.Err())
	}
	return call.err
}

// publish awaits the stream's receipt for one point in so many. That paces the
// rest and reveals a refusal, at a fraction of the cost of a receipt for each.
func (o *Objective) publish(ctx context.Context, points []*point) error {
	pointsPerReceipt := 128
	if o.crowded.Load() {
		pointsPerReceipt = 1
	}
	q, prefix := o.queue, o.queue.taskPrefix(o.run)
	for i, p := range points {
		err := q.reachable()
		if err != nil {
			return err
		}
		subject := prefix + strconv.FormatUint(p.ticket, 10)
		if (len(points)-1-i)%pointsPerReceipt == 0 {
			request, cancel := context.WithTimeout(ctx, serverTimeout)
			_, err = q.js.Publish(request, subject, p.task, jetstream.WithRetryAttempts(0))
			cancel()
			o.crowded.Store(isFull(err))
		} else {
			err = q.conn.Publish(subject, p.task)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (o *Objective) answer(request *nats.Msg) {
	report, err := decode(request.Data)
	if err != nil || report.run != o.run {
		return
	}
	verdict := message{kind: o.ledger.record(&report), run: o.run, ticket: report.ticket}
	_ = request.Respond(verdict.encode()) // a worker that hears nothing asks again or lets go
}
