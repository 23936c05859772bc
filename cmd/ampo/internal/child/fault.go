package child

import (
	"fmt"
	"strings"
	"sync"

	"github.com/ampo-go/ampo/internal/pointtext"
	"github.com/ampo-go/ampo/internal/termtext"
)

type faultKind int

const (
	crashed faultKind = iota
	hung
	// retired is a clean exit after earlier replies, as of a script that serves one point.
	retired
	// unreadable is a reply without the values, which a restart would only repeat.
	unreadable
	// unfit is a command that is not found or waits for more input. Unless it has
	// replied before, no other point will fare better.
	unfit
	// broken is a breach of the protocol that casts doubt on other points' values too.
	broken
)

const timeoutAdvice = "It hangs or needs a longer --eval-timeout."

var longLineCause = fmt.Sprintf("printed a line of more than %d MiB", maxReplyBytes>>20)

// fault is why a copy of the command gave no usable reply. The copy has ended.
type fault struct {
	kind faultKind
	// cause continues "the command ...".
	cause, advice  string
	stdout, stderr string
	// terminated is set if a signal to stop has ended the command.
	terminated bool
}

func (f *fault) report(circumstances string) string {
	text := strings.TrimSpace("the command " + f.cause + " " + circumstances)
	if f.advice != "" {
		text += "\n" + f.advice
	}
	return text + indented("the end of its output", f.stdout) + indented("its stderr", f.stderr)
}

func indented(title, text string) string {
	if text == "" {
		return ""
	}
	return "\n" + title + ":\n  " + strings.ReplaceAll(text, "\n", "\n  ")
}

// pointError is the command's failure at one point, which a run may skip.
type pointError struct {
	report   string
	timedOut bool
}

func (e *pointError) Error() string { return e.report }

// Timeout reports whether the command ran out of time.
func (e *pointError) Timeout() bool { return e.timedOut }

func kindOfExit(status int) faultKind {
	if status == statusNotFound || status == statusNotExecutable {
		return unfit
	}
	return crashed
}

func describeReply(line string, err error) string {
	return fmt.Sprintf("printed %s (%v)", pointtext.Quote(line), err)
}

func describeExit(status int) string {
	text := fmt.Sprintf("exited with status %d", status)
	if meaning := explainStatus(status); meaning != "" {
		text += " (" + meaning + ")"
	}
	return text
}

// tail keeps the end of what is written to it.
type tail struct {
	mu   sync.Mutex
	data []byte
}

const tailBytes = 4096

func (t *tail) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.data = append(t.data, p...)
	if len(t.data) > 2*tailBytes {
		t.data = append(t.data[:0], t.data[len(t.data)-tailBytes-1:]...)
	}
	return len(p), nil
}

// String leaves out the control characters that would disturb a terminal.
func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	text := string(t.data)
	if len(text) > tailBytes {
		text = "..." + text[len(text)-tailBytes:]
	}
	return strings.TrimSpace(termtext.Block(text))
}

// lastLines is for a log, of which only the end says what went wrong.
func (t *tail) lastLines() string {
	const count = 10
	lines := strings.Split(t.String(), "\n")
	return strings.Join(lines[max(len(lines)-count, 0):], "\n")
}
