package child

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/ampo-go/ampo/internal/termtext"
)

type faultKind int

const (
	crashed faultKind = iota
	hung
	// retired is a clean exit after earlier replies, as of a script that serves one point.
	retired
	// broken is a breach of the protocol, which a restart would only repeat.
	broken
)

// fault is why a copy of the command gave no usable reply. The copy has ended.
type fault struct {
	kind faultKind
	// cause continues "the command ...".
	cause, advice, stderr string
}

func (f *fault) report(circumstances string) error {
	text := strings.TrimSpace("the command " + f.cause + " " + circumstances)
	if f.advice != "" {
		text += "\n" + f.advice
	}
	if f.stderr != "" {
		text += "\nits stderr:\n  " + strings.ReplaceAll(f.stderr, "\n", "\n  ")
	}
	return errors.New(text)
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
