package remote

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/termtext"
)

// ledger records what the workers say of the points that still lack a value.
// JetStream delivers a point at least once; the ledger sees to it that one
// worker evaluates it at a time, and that one value counts.
type ledger struct {
	tries   int
	notices *notices
	// first is the offer that the other workers are compared with.
	first message

	mu         sync.Mutex
	points     map[uint64]*point
	lastTicket uint64
	// lastStart is when a worker last started on a point, or a batch was opened.
	lastStart time.Time
	closed    bool
	warned    bool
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
	heard   time.Time
}

// silent is true a little before the lease ends, so that the claim which
// follows JetStream's redelivery never finds the point still taken.
func (p *point) silent() bool { return time.Since(p.heard) > p.lease-p.lease/8 }

func newLedger(tries int, notices *notices, first message) *ledger {
	return &ledger{tries: tries, notices: notices, first: first, points: map[uint64]*point{}}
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
			l.lastStart = time.Now()
		}
		p.attempt, p.worker, p.lease, p.heard = report.attempt, report.worker, report.lease, time.Now()
	case kindValue:
		l.store(p, report)
	case kindFailed:
		if p.attempt == report.attempt {
			l.fail(p, report.cause)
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
	b.Keep(p.row)
	delete(l.points, p.ticket)
	if c.left--; c.left == 0 {
		close(c.done)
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
		l.fail(p, "the worker stopped answering")
	}
}

func (l *ledger) fail(p *point, cause string) {
	p.attempt = 0
	p.failedOn = append(p.failedOn, p.worker)
	b, try := p.call.batch, len(p.failedOn)
	if try < l.tries {
		firstLine, _, _ := strings.Cut(cause, "\n")
		l.notices.printf("evaluation %d failed on worker %s (try %d of %d): %s", b.First+p.row, p.worker, try, l.tries, firstLine)
		return
	}
	l.end(p.call, fmt.Errorf("evaluation %d at %s failed on try %d of %d, on worker %s: %s",
		b.First+p.row, abridge(b.X.Row(p.row)), try, l.tries, termtext.Block(p.worker), termtext.Block(cause)))
}

func abridge(x []float64) string {
	const shown = 10
	if len(x) <= shown {
		return fmt.Sprint(x)
	}
	return fmt.Sprintf("%v and %d more", x[:shown], len(x)-shown)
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
	lastStart time.Time
}

func (l *ledger) survey() survey {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, p := range l.points {
		l.reclaim(p, 0)
	}
	s := survey{lastStart: l.lastStart}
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
