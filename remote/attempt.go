package remote

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	beatsPerLease = 4
	// orphanLeases is how long an attempt outlives its solver's silence: two minutes by default.
	orphanLeases = 15
)

// attempt is one worker's try at one point.
type attempt struct {
	*worker
	id       uint64
	task     message
	delivery jetstream.Msg
	// reconnects is the connection's count from before the delivery.
	reconnects uint64
	// unanswered is the time that the server was there but the solver was not.
	unanswered time.Duration

	// wanted ends, by abandon, when the value is of no more use.
	wanted  context.Context
	abandon context.CancelFunc
}

// attempt returns when the objective is free again. A value that the solver
// cannot be told of yet is delivered in the background.
func (w *worker) attempt(ctx context.Context, delivery jetstream.Msg, task message, reconnects uint64) {
	a := &attempt{worker: w, id: rand.Uint64() | 1, task: task, delivery: delivery, reconnects: reconnects}
	a.wanted, a.abandon = context.WithCancel(context.WithoutCancel(ctx))
	w.attempts.Store(a, nil)
	finish := func() {
		w.attempts.Delete(a)
		a.abandon()
	}
	if !a.claim() {
		finish()
		return
	}
	outcome := a.evaluate(ctx)
	delivered := a.deliver(outcome)
	retried := a.wanted.Err() == nil
	if delivered {
		finish()
	} else {
		w.running.Go(func() {
			defer finish()
			for sleep(ctx, a.beat()) && !a.deliver(outcome) {
				a.settle(a.delivery.InProgress)
			}
		})
	}
	if outcome.kind == kindFailed && retried {
		sleep(ctx, a.beat()/2) // so that another worker gets the next try
	}
}

func (a *attempt) beat() time.Duration { return a.lease / beatsPerLease }

// claim spares the objective the points of a dead run and second copies.
func (a *attempt) claim() bool {
	switch a.report(message{kind: kindClaim}) {
	case kindProceed:
		return true
	case kindBusy:
		a.settle(func() error { return a.delivery.NakWithDelay(a.beat()) })
	case kindDrop:
		a.settle(a.delivery.Ack)
	default:
		// If the solver is alive after all, it will miss the point and publish it again.
		_ = a.queue.conn.Publish(a.queue.reportSubject(a.task.run), a.sign(message{kind: kindRelease}).encode())
		a.settle(a.delivery.Ack)
	}
	return false
}

// evaluate keeps the lease until the objective returns.
func (a *attempt) evaluate(serving context.Context) message {
	ctx, cancel := context.WithCancel(serving)
	defer cancel()
	defer context.AfterFunc(a.wanted, cancel)()

	done := make(chan message, 1)
	go a.problems.evaluate(ctx, &a.task, done)
	beats := time.NewTicker(a.beat())
	defer beats.Stop()
	for {
		select {
		case outcome := <-done:
			if outcome.kind == kindFailed && ctx.Err() != nil {
				return message{kind: kindRelease}
			}
			if outcome.kind != kindValue {
				a.notices.printf("evaluation %d failed: %s", a.task.eval, outcome.cause)
			}
			return outcome
		case <-beats.C:
			a.settle(a.delivery.InProgress)
			a.report(message{kind: kindWorking})
		}
	}
}

// deliver reports whether the attempt is over. The point leaves the queue only
// once the solver has its value.
func (a *attempt) deliver(outcome message) bool {
	switch a.report(outcome) {
	case kindDrop:
		a.settle(a.delivery.Ack)
	case kindProceed:
		a.settle(a.delivery.Nak)
	default:
		return false
	}
	return true
}

// report returns the solver's verdict, or 0 if there is none.
func (a *attempt) report(m message) kind {
	if a.wanted.Err() != nil {
		return kindDrop
	}
	verdict, err := a.queue.ask(a.wanted, a.queue.reportSubject(a.task.run), a.sign(m), 2*a.beat())
	if err == nil {
		a.unanswered = 0
	} else if a.queue.conn.IsConnected() {
		a.unanswered += a.beat()
	}
	if verdict.kind == kindDrop || a.unanswered/orphanLeases >= a.lease {
		a.abandon()
	}
	if a.wanted.Err() != nil {
		return kindDrop
	}
	return verdict.kind
}

func (a *attempt) sign(m message) *message {
	m.run, m.ticket, m.attempt, m.worker, m.lease = a.task.run, a.task.ticket, a.id, a.name, a.lease
	return &m
}

// settle sends one of the delivery's acknowledgements, unless the server may
// have restarted: on a new stream its number would mean another point. One that
// is not sent, or is lost, costs a redelivery and nothing more.
func (a *attempt) settle(acknowledge func() error) {
	if conn := a.queue.conn; conn.IsConnected() && conn.Stats().Reconnects == a.reconnects {
		_ = acknowledge()
	}
}
