package remote

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

// ledger records what the workers say of the points that still lack a value.
// JetStream delivers a point at least once; the ledger sees to it that one
// worker evaluates it at a time, and that one value counts.
type ledger struct {
	tries   int
	notices *notices
	// first is the offer that the other workers are compared with.
	first message
	// completed gets a signal when a point has left the queue, and so made room.
	completed chan struct{}

	mu         sync.Mutex
	points     map[uint64]*point
	lastTicket uint64
	// lastStart is when a worker last started on a point, or a batch was opened.
	lastStart time.Time
	// trust says, for each worker that has taken a point, how far its failures are believed.
	trust    map[string]trust
	failures int
	// finished counts the points that are complete.
	finished uint64
	closed   bool
	warned   bool
}

// call is one batch. Its rows are written under the ledger's lock, and not after done is closed.
type call struct {
	batch     *ampo.Batch
	points    []*point
	left      int
	published bool
	done      chan struct{}
	err       error
}

type point struct {
	call   *call
	row    int
	ticket uint64
	task   []byte

	// failedOn names the worker of each failed try.
	failedOn []string
	// attempt is the one under way, or 0. The fields below it describe it.
	attempt uint64
	worker  string
	lease   time.Duration
	// began is when the point was last claimed.
	began, heard time.Time
}

// silent is true a little before the lease ends, so that the claim which
// follows JetStream's redelivery never finds the point still taken.
func (p *point) silent() bool { return time.Since(p.heard) > p.lease-p.lease/8 }

func newLedger(tries int, notices *notices, first message) *ledger {
	return &ledger{
		tries: tries, notices: notices, first: first, completed: make(chan struct{}, 1),
		points: map[uint64]*point{}, trust: map[string]trust{},
	}
}

func (l *ledger) open(b *ampo.Batch, task func(ticket uint64, row int) []byte) (*call, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return nil, errClosed
	}
	c := &call{batch: b, left: b.X.Rows, done: make(chan struct{})}
	for row := range b.X.Rows {
		l.lastTicket++
		p := &point{call: c, row: row, ticket: l.lastTicket, task: task(l.lastTicket, row)}
		c.points = append(c.points, p)
		l.points[p.ticket] = p
	}
	l.lastStart = time.Now()
	return c, nil
}

func (l *ledger) published(c *call) {
	l.mu.Lock()
	defer l.mu.Unlock()
	c.published = true
}

// record takes a worker's report and returns the verdict on its point.
func (l *ledger) record(report *message) kind {
	l.mu.Lock()
	defer l.mu.Unlock()
	p := l.points[report.ticket]
	if p == nil {
		return kindDrop
	}
	switch report.kind {
	case kindClaim, kindWorking:
		l.reclaim(p, report.attempt)
		if p.attempt != 0 && p.attempt != report.attempt {
			return kindBusy
		}
		if report.kind == kindClaim {
			if l.awaitsAnother(p, report.worker) {
				return kindBusy
			}
			l.lastStart, p.began = time.Now(), time.Now()
			if _, known := l.trust[report.worker]; !known {
				l.trust[report.worker] = untried
			}
		}
		p.attempt, p.worker, p.lease, p.heard = report.attempt, report.worker, report.lease, time.Now()
	case kindValue:
		l.store(p, report)
	case kindFailed:
		if p.attempt == report.attempt {
			l.failed(p, report)
		}
	case kindRelease:
		if p.attempt == report.attempt {
			p.attempt = 0
		}
	case kindRefused:
		l.end(p.call, refusal(report.worker, report.cause))
	}
	if l.points[p.ticket] == nil {
		return kindDrop
	}
	return kindProceed
}

func (l *ledger) store(p *point, report *message) {
	c, b := p.call, p.call.batch
	if err := report.accepts(l.first.shape); err != nil {
		l.end(c, refusal(report.worker, err.Error()))
		return
	}
	// Only a warning: one program may go by different paths on different machines.
	if report.objective != l.first.objective && !l.warned {
		l.warned = true
		l.notices.printf("workers %s and %s were started with different objectives; unless they compute the same, give each its own queue",
			l.first.worker, report.worker)
	}
	b.F[p.row] = report.values[0]
	copy(b.Constraints.Row(p.row), report.values[1:])
	copy(b.Equalities.Row(p.row), report.values[1+report.constraints:])
	p.recordTime(report)
	b.Keep(p.row)
	l.trust[report.worker] = proven
	l.complete(p)
}

// recordTime falls back on the time since the claim for a worker of the first release.
func (p *point) recordTime(report *message) {
	switch seconds := p.call.batch.Seconds; {
	case seconds == nil:
	case report.took() > 0:
		seconds[p.row] = report.took().Seconds()
	case p.attempt == report.attempt && !p.began.IsZero():
		seconds[p.row] = time.Since(p.began).Seconds()
	}
}

func (l *ledger) complete(p *point) {
	delete(l.points, p.ticket)
	l.finished++
	if p.call.left--; p.call.left == 0 {
		close(p.call.done)
	}
	select {
	case l.completed <- struct{}{}:
	default:
	}
}

// awaitsAnother keeps a point from a worker on which it has failed while one that
// has not tried it is at work. A broken worker is always free, and would
// otherwise use up every try.
func (l *ledger) awaitsAnother(p *point, worker string) bool {
	if !slices.Contains(p.failedOn, worker) {
		return false
	}
	for _, other := range l.points {
		if other.attempt != 0 && !slices.Contains(p.failedOn, other.worker) {
			return true
		}
	}
	return false
}

// reclaim frees a point whose worker has gone silent, unless that is who speaks now.
func (l *ledger) reclaim(p *point, speaker uint64) {
	if p.attempt != 0 && p.attempt != speaker && p.silent() {
		l.spendTry(p, "the worker stopped answering", false)
	}
}

func (l *ledger) end(c *call, err error) {
	if c.left == 0 {
		return
	}
	for _, p := range c.points {
		delete(l.points, p.ticket)
	}
	c.left, c.err = 0, err
	close(c.done)
}

func (l *ledger) abort(c *call, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.end(c, err)
}

func (l *ledger) abortAll(err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, p := range l.points {
		l.end(p.call, err)
	}
}

func (l *ledger) close() {
	l.mu.Lock()
	l.closed = true
	l.mu.Unlock()
	l.abortAll(errClosed)
}

// excuseSilence restarts every lease: while the server was away, no worker could be heard.
func (l *ledger) excuseSilence() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, p := range l.points {
		p.heard = time.Now()
	}
}

// survey is the state of the open points at one moment.
type survey struct {
	// unclaimed should be on the queue, in this order.
	unclaimed []*point
	claimed   int
	finished  uint64
	lastStart time.Time
}

func (l *ledger) survey() survey {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, p := range l.points {
		l.reclaim(p, 0)
	}
	s := survey{lastStart: l.lastStart, finished: l.finished}
	for _, p := range l.points {
		if p.attempt != 0 {
			s.claimed++
		} else if p.call.published {
			s.unclaimed = append(s.unclaimed, p)
		}
	}
	slices.SortFunc(s.unclaimed, func(a, b *point) int { return cmp.Compare(a.ticket, b.ticket) })
	return s
}

// stillUnclaimed drops the points that have been taken since a survey.
func (l *ledger) stillUnclaimed(points []*point) []*point {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.DeleteFunc(points, func(p *point) bool { return p.attempt != 0 || l.points[p.ticket] == nil })
}
