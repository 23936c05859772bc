package remote

import (
	"fmt"
	"log"
	"sync"
	"time"

	"github.com/ampo-go/ampo/internal/termtext"
)

// notices logs one line at a time, and the same line at most once a minute.
type notices struct {
	logf func(format string, args ...any)

	mu   sync.Mutex
	said map[string]time.Time
}

func newNotices(logf func(format string, args ...any)) *notices {
	if logf == nil {
		logf = log.Printf
	}
	return &notices{logf: logf, said: map[string]time.Time{}}
}

func (n *notices) printf(format string, args ...any) {
	line := termtext.Block(fmt.Sprintf(format, args...))
	n.mu.Lock()
	defer n.mu.Unlock()
	for old, when := range n.said {
		if time.Since(when) > time.Minute {
			delete(n.said, old)
		}
	}
	if _, repeated := n.said[line]; !repeated {
		n.said[line] = time.Now()
		n.logf("%s", line)
	}
}
