package remote

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/termtext"
)

// trust is how many more failures in a row are put down to the points and not to their worker.
type trust int

const (
	failing trust = -1 // it has used up its trust, or never had any
	untried trust = 0  // it is at work on its first point
	proven  trust = 3  // its last point gave a value
)

// failure is the error for a point that gave no value.
type failure struct {
	text     string
	timedOut bool
}

func (f *failure) Error() string { return f.text }

// Timeout reports whether the worker's objective took too long.
func (f *failure) Timeout() bool { return f.timedOut }

// failed takes a worker's word that its objective failed. A run that skips failures
// need not try the point again, unless the fault may be the worker's.
func (l *ledger) failed(p *point, report *message) {
	p.recordTime(report)
	believed := l.believes(p, report.worker)
	if l.trust[report.worker]--; l.trust[report.worker] <= untried {
		l.trust[report.worker] = failing
	}
	l.failures++
	if believed && p.call.batch.Fail(p.row, p.failure("", report.cause, report.timedOut())) == nil {
		l.complete(p)
		return
	}
	l.spendTry(p, report.cause, report.timedOut())
}

// believes doubts a worker that has given no value of late, while another could check.
// A broken worker is always free, and would otherwise turn most of a run into NaN.
func (l *ledger) believes(p *point, worker string) bool {
	if l.trust[worker] > untried {
		return true
	}
	for other, trust := range l.trust {
		if other != worker && !slices.Contains(p.failedOn, other) && (trust > untried || trust == untried && len(p.failedOn) == 0) {
			return false
		}
	}
	return l.failures > 0 // at the first, the other workers may not have spoken yet
}

func (l *ledger) spendTry(p *point, cause string, timedOut bool) {
	p.attempt = 0
	p.failedOn = append(p.failedOn, p.worker)
	b, try := p.call.batch, len(p.failedOn)
	if try < l.tries {
		firstLine, _, _ := strings.Cut(cause, "\n")
		l.notices.printf("evaluation %d failed on worker %s (try %d of %d): %s", b.First+p.row, p.worker, try, l.tries, firstLine)
	} else if err := b.Fail(p.row, p.failure(fmt.Sprintf(" on try %d of %d,", try, l.tries), cause, timedOut)); err != nil {
		l.end(p.call, err)
	} else {
		l.complete(p)
	}
}

func (p *point) failure(when, cause string, timedOut bool) error {
	b := p.call.batch
	return &failure{timedOut: timedOut, text: fmt.Sprintf("evaluation %d at %s failed%s on worker %s: %s",
		b.First+p.row, abridge(b.X.Row(p.row)), when, termtext.Block(p.worker), termtext.Block(cause))}
}

func abridge(x []float64) string {
	const shown = 10
	if len(x) <= shown {
		return fmt.Sprint(x)
	}
	return fmt.Sprintf("%v and %d more", x[:shown], len(x)-shown)
}
