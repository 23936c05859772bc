package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ampo-go/ampo/ampo"
)

const (
	defaultLease  = 8 * time.Second
	shortestLease = 100 * time.Millisecond
	mostWorkers   = 10_000
	retryPause    = 250 * time.Millisecond
)

// WorkerOptions configure [Serve] and [ServeFunc]. The zero value works.
type WorkerOptions struct {
	// Queue names the solvers to serve, as [Options.Queue] does.
	Queue string

	// Workers is the most points to evaluate at once; the default is 1, and the
	// limit 10,000. No point is taken from the queue before it can be started.
	Workers int

	// Lease is how long after this process dies its points go to another. It
	// does not limit an evaluation. The default is 8 s, and the least 100 ms.
	// Give all workers on a queue the same.
	Lease time.Duration

	// Logf is told when serving starts, and of outages and failed evaluations, by
	// one goroutine at a time. The default is [log.Printf].
	Logf func(format string, args ...any)
}

// Run is what a worker knows of the run that a point belongs to.
type Run struct {
	// Dim is the number of variables.
	Dim int
	// Seed is the solver's [Options.Seed].
	Seed uint64
}

// Serve evaluates the problem's objective and constraints for the solvers on a
// queue. When ctx ends it waits for the calls in flight and returns nil.
//
// Batch is called with one row, and a context that ends once the value is of no
// more use. An error or a panic goes to the solver, which has the point tried
// again or skips it; an error whose Timeout method says so counts as a timeout.
// The bounds may be left out; if they are given, a run with another
// dimension, or with a point outside them or against Integer, is refused.
func Serve(ctx context.Context, conn *nats.Conn, problem ampo.Problem, options WorkerOptions) error {
	if err := checkProblem(problem); err != nil {
		return err
	}
	return ServeFunc(ctx, conn, func(Run) (ampo.Problem, error) { return problem, nil }, options)
}

// ServeFunc is like [Serve] for a problem that depends on the run. It calls
// problem from one goroutine at a time and keeps the latest few results. An
// error refuses the run.
func ServeFunc(ctx context.Context, conn *nats.Conn, problem func(Run) (ampo.Problem, error), options WorkerOptions) error {
	options.Workers = cmp.Or(options.Workers, 1)
	options.Lease = cmp.Or(options.Lease, defaultLease)
	switch {
	case problem == nil:
		return fmt.Errorf("%w: the problem function is nil", ampo.ErrInvalid)
	case options.Workers < 1 || options.Workers > mostWorkers:
		return fmt.Errorf("%w: %d workers is not between 1 and %d", ampo.ErrInvalid, options.Workers, mostWorkers)
	case options.Lease < shortestLease:
		return fmt.Errorf("%w: a lease of %v is shorter than %v", ampo.ErrInvalid, options.Lease, shortestLease)
	}
	err := serve(ctx, conn, &problems{open: problem}, options)
	if ctx.Err() != nil {
		return nil
	}
	return err
}

type worker struct {
	queue    *queue
	problems *problems
	notices  *notices
	name     string
	lease    time.Duration

	// running counts the pull loops and the attempts that they started.
	running  sync.WaitGroup
	attempts sync.Map // the set of *attempt under way

	joining  sync.Mutex
	consumer jetstream.Consumer
	lost     time.Time // when the queue went out of reach, if it is
}

func serve(ctx context.Context, conn *nats.Conn, problems *problems, options WorkerOptions) error {
	q, err := openQueue(ctx, conn, options.Queue, newNotices(options.Logf))
	if err != nil {
		return err
	}
	host, _ := os.Hostname()
	w := &worker{
		queue: q, problems: problems, notices: q.notices, lease: options.Lease,
		name: fmt.Sprintf("%s/%d", cmp.Or(host, "pid"), os.Getpid()),
	}
	// Workers that start together race to make the queue, and the losers may be refused.
	for try, start := 1, time.Now(); ; try++ {
		if w.consumer, err = q.consumer(ctx, w.lease); err == nil {
			break
		}
		again := try < 4 || q.mayBeElecting(err) && time.Since(start) < electionGrace
		if !again || q.denied() != nil || !sleep(ctx, retryPause) {
			return q.explain(err)
		}
	}
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), serverTimeout)
		defer cancel()
		q.leave(ctx)
	}()
	for subject, handler := range map[string]nats.MsgHandler{q.probeSubject(): w.answerProbe, q.endedSubject(): w.abandonRun} {
		subscription, err := conn.Subscribe(subject, handler)
		if err != nil {
			return q.explain(err)
		}
		defer func() { _ = subscription.Unsubscribe() }() // fails only on a closed connection
	}
	// A script that starts a solver on this notice must find the worker subscribed.
	q.flush(ctx)
	w.notices.printf("worker %s serves queue %q, %d at a time", w.name, q.name, options.Workers)

	pulling, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	for range options.Workers {
		w.running.Go(func() { stop(w.pull(pulling)) })
	}
	w.running.Wait()
	return context.Cause(pulling)
}

// pull takes one point at a time until ctx ends or the connection is closed.
func (w *worker) pull(ctx context.Context) error {
	var consumer jetstream.Consumer
	for ctx.Err() == nil {
		var err error
		if consumer, err = w.rejoin(ctx, consumer); errors.Is(err, nats.ErrConnectionClosed) {
			return err
		}
		for err == nil && ctx.Err() == nil {
			err = w.takeOne(ctx, consumer)
		}
		sleep(ctx, retryPause)
	}
	return nil
}

// rejoin returns a consumer in place of one that failed. The server may have
// lost it, so the first loop to notice makes sure that it exists.
func (w *worker) rejoin(ctx context.Context, failed jetstream.Consumer) (jetstream.Consumer, error) {
	w.joining.Lock()
	defer w.joining.Unlock()
	if w.consumer != failed {
		return w.consumer, nil
	}
	var consumer jetstream.Consumer
	err := w.queue.reachable()
	if err == nil {
		consumer, err = w.queue.consumer(ctx, w.lease)
	}
	if err != nil {
		err = w.queue.explain(err)
		if ctx.Err() == nil && !w.queue.conn.IsClosed() {
			w.lost = cmp.Or(w.lost, time.Now())
			w.notices.printf("%v; waiting", err)
		}
		return failed, err
	}
	if !w.lost.IsZero() {
		w.notices.printf("going on after %v", time.Since(w.lost).Round(100*time.Millisecond))
	}
	w.consumer, w.lost = consumer, time.Time{}
	return consumer, nil
}

// takeOne returns when it is ready for the next point, or finds the queue empty.
func (w *worker) takeOne(ctx context.Context, consumer jetstream.Consumer) error {
	if err := w.queue.reachable(); err != nil {
		return err
	}
	// A restart forgets the request, so its length is also the time to notice one.
	request, cancel := context.WithTimeout(ctx, min(max(w.lease/2, time.Second), serverTimeout))
	defer cancel()
	reconnects := w.queue.conn.Stats().Reconnects
	delivery, err := consumer.Next(jetstream.FetchContext(request))
	if errors.Is(err, nats.ErrTimeout) {
		return nil
	} else if err != nil {
		return err
	}
	task, err := decode(delivery.Data())
	if err == nil && task.kind != kindTask {
		err = errMalformed
	}
	if err != nil {
		w.notices.printf("dropped a message from queue %q: %v", w.queue.name, err)
		return delivery.Ack()
	}
	w.attempt(ctx, delivery, task, reconnects)
	return nil
}

func (w *worker) answerProbe(request *nats.Msg) {
	// Even an unreadable probe is answered, so that its sender learns of the other version.
	answer := message{kind: kindRefused, worker: w.name}
	probe, err := decode(request.Data)
	if err == nil {
		var problem *served
		if problem, err = w.problems.get(Run{Dim: probe.dim, Seed: probe.seed}); err == nil {
			answer.kind, answer.shape, answer.objective = kindOffer, problem.shape, problem.hash
		}
	}
	if err != nil {
		answer.cause = err.Error()
	}
	_ = request.Respond(answer.encode()) // the solver asks again
}

func (w *worker) abandonRun(notice *nats.Msg) {
	ended, err := decode(notice.Data)
	if err != nil || ended.kind != kindEnded {
		return
	}
	for key := range w.attempts.Range {
		if a := key.(*attempt); a.task.run == ended.run {
			a.abandon()
		}
	}
}
