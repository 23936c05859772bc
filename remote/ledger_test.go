package remote

import (
	"strings"
	"testing"
	"time"
)

func openLedger(t *testing.T, rows, tries int) (*ledger, *call, *logBook) {
	t.Helper()
	var log logBook
	l := newLedger(tries, newNotices(log.printf), message{shape: shape{dim: 2}, worker: "first"})
	c, err := l.open(newBatch(rows, shape{dim: 2}), func(uint64, int) []byte { return nil })
	if err != nil {
		t.Fatal(err)
	}
	return l, c, &log
}

func report(k kind, ticket, attempt uint64, values ...float64) *message {
	return &message{kind: k, ticket: ticket, attempt: attempt, lease: time.Hour, shape: shape{dim: 2}, values: values, worker: "w"}
}

func expectVerdict(t *testing.T, l *ledger, m *message, want kind) {
	t.Helper()
	if got := l.record(m); got != want {
		t.Errorf("verdict %d, want %d", got, want)
	}
}

func TestDuplicateLateAndForeignValuesAreIgnored(t *testing.T) {
	l, c, _ := openLedger(t, 3, 5)
	expectVerdict(t, l, report(kindValue, 1, 11, 1.5), kindDrop)
	expectVerdict(t, l, report(kindValue, 1, 12, 99), kindDrop)
	expectVerdict(t, l, report(kindValue, 77, 13, 99), kindDrop)
	expectVerdict(t, l, report(kindClaim, 1, 14), kindDrop)
	if c.left != 2 {
		t.Errorf("%d points left", c.left)
	}
	l.abort(c, errClosed)
	expectVerdict(t, l, report(kindValue, 2, 15, 99), kindDrop)
	if f := c.batch.F; f[0] != 1.5 || f[1] == 99 || f[2] == 99 {
		t.Errorf("values %v", f)
	}
}

func TestOneAttemptHoldsAPoint(t *testing.T) {
	l, c, _ := openLedger(t, 1, 2)
	expectVerdict(t, l, report(kindClaim, 1, 11), kindProceed)
	expectVerdict(t, l, report(kindClaim, 1, 12), kindBusy)
	expectVerdict(t, l, report(kindRelease, 1, 11), kindProceed)
	expectVerdict(t, l, report(kindClaim, 1, 12), kindProceed)

	// Neither the release nor the repeated report uses up a try.
	expectVerdict(t, l, report(kindFailed, 1, 12), kindProceed)
	expectVerdict(t, l, report(kindFailed, 1, 12), kindProceed)
	expectVerdict(t, l, report(kindClaim, 1, 13), kindProceed)

	c.points[0].heard = time.Now().Add(-time.Hour)
	expectVerdict(t, l, report(kindClaim, 1, 14), kindDrop)
	expectError(t, c.err, "try 2 of 2", "stopped answering")
}

func TestBrokenWorkerLeavesTheRetryToABusyOne(t *testing.T) {
	l, _, _ := openLedger(t, 2, 2)
	healthy := report(kindClaim, 1, 11)
	healthy.worker = "healthy"
	expectVerdict(t, l, healthy, kindProceed)
	expectVerdict(t, l, report(kindClaim, 2, 12), kindProceed)
	expectVerdict(t, l, report(kindFailed, 2, 12), kindProceed)
	expectVerdict(t, l, report(kindClaim, 2, 13), kindBusy)
	expectVerdict(t, l, report(kindValue, 1, 11, 0), kindDrop)
	expectVerdict(t, l, report(kindClaim, 2, 14), kindProceed)
}

func TestWorkersWithDifferentObjectivesAreReported(t *testing.T) {
	l, _, log := openLedger(t, 2, 5)
	l.record(report(kindValue, 1, 11, 1))
	if log.String() != "" {
		t.Errorf("for the same objective: %s", log)
	}
	other := report(kindValue, 2, 12, 1)
	other.objective = 5
	l.record(other)
	if !log.has("first and w were started with different objectives") {
		t.Errorf("log: %s", log)
	}
}

func TestCauseCannotDriveTheTerminal(t *testing.T) {
	l, c, _ := openLedger(t, 1, 1)
	l.record(report(kindClaim, 1, 11))
	failure := report(kindFailed, 1, 11)
	failure.cause = "\x1b[31mred\nline"
	l.record(failure)
	if text := c.err.Error(); !strings.HasSuffix(text, ": [31mred\nline") {
		t.Errorf("%q", text)
	}
}
