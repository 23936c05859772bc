package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

// replyTally watches an external objective for two faults that give no error:
// a program that never sees the point, and workers that wait for one another.
type replyTally struct {
	mu sync.Mutex
	// evals counts all replies, and valued those whose value is not NaN.
	evals, valued int
	// first is the first of those, with its constraints.
	first  []float64
	varied bool
	// busy is the sum of the evaluations' times, in seconds.
	busy float64
	// A spell lasts while any call is open. The highest ratio of busy time to length in
	// one, mostAtOnce, shows how many workers there must be where nothing else does.
	openCalls              int
	spellBegan             time.Time
	busyBefore, mostAtOnce float64

	// warn is called once if the first replies are all alike and have been slow to come.
	warn func(value float64)
}

func (t *replyTally) watch(p ampo.Problem) ampo.Problem {
	evaluate := p.Batch
	if evaluate == nil {
		return p
	}
	p.Batch = func(ctx context.Context, b *ampo.Batch) error {
		if b.Seconds == nil {
			b.Seconds = make([]float64, len(b.F))
			defer func() { b.Seconds = nil }()
		}
		t.open()
		err := evaluate(ctx, b)
		t.add(b, err == nil)
		return err
	}
	return p
}

func (t *replyTally) open() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.openCalls++; t.openCalls == 1 {
		t.spellBegan, t.busyBefore = time.Now(), t.busy
	}
}

func (t *replyTally) add(b *ampo.Batch, complete bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, f := range b.F {
		if b.Seconds[i] > 0 {
			t.busy += b.Seconds[i]
		}
		if complete || !math.IsNaN(f) {
			t.evals++
		}
		if t.varied || math.IsNaN(f) {
			continue
		}
		reply := slices.Concat([]float64{f}, b.Constraints.Row(i), b.Equalities.Row(i))
		if t.valued++; t.first == nil {
			t.first = reply
		}
		t.varied = slices.Compare(reply, t.first) != 0
	}
	if t.openCalls--; t.openCalls == 0 {
		t.mostAtOnce = max(t.mostAtOnce, (t.busy-t.busyBefore)/max(time.Since(t.spellBegan), time.Millisecond).Seconds())
	}
	const manyReplies, manySeconds = 10, 30
	if t.warn != nil && !t.varied && t.valued >= manyReplies && t.busy > manySeconds {
		t.warn(t.value())
		t.warn = nil
	}
}

// allAlike reports whether several points gave one reply, and none another. Failures are no replies.
func (t *replyTally) allAlike(failures int) bool {
	if t.valued == 0 {
		return t.evals > 1 && failures == 0
	}
	return t.valued > 1 && !t.varied && t.evals-t.valued <= failures
}

func (t *replyTally) value() float64 {
	if t.first == nil {
		return math.NaN()
	}
	return t.first[0]
}

func (f *objectiveFlags) sameValueWarning(value float64) string {
	advice := "--exec sends each point to standard input; if the program takes it as arguments, use --run 'PROGRAM {x1} {x2}'"
	if f.run != "" {
		advice = "check that --run hands the program the point, with {x1}, {x} or {file}, and that its last line is the value"
	} else if !f.isProgram() {
		advice = "if the workers' program takes the point as arguments, give them --run 'PROGRAM {x1} {x2}'"
	}
	return fmt.Sprintf("every point gave the same value, %s; %s", joinNumbers(jsonFloat(value)), advice)
}

// idleAdvice is empty unless several workers were idle for most of a run with slow evaluations.
// Their number is 0 if it is not known.
func (t *replyTally) idleAdvice(workers int, options ampo.Options, elapsed time.Duration) string {
	const shortRun, quickEvaluation = 500 * time.Millisecond, time.Millisecond
	counted := workers > 0
	if !counted {
		if options.InFlight > 1 {
			return ""
		}
		workers = int(math.Ceil(t.mostAtOnce - 0.1)) // the margin is for clocks that differ
	}
	share := t.busy / (float64(workers) * elapsed.Seconds())
	if workers < 2 || share >= 0.5 || options.InFlight >= workers || t.evals < workers ||
		elapsed < shortRun || t.busy < float64(t.evals)*quickEvaluation.Seconds() {
		return ""
	}
	flag := "--in-flight"
	if options.Mode == ampo.Paper {
		if flag = "--min-batch"; options.MinBatch >= workers {
			return ""
		}
	}
	if !counted {
		return fmt.Sprintf("the workers were busy at most %.0f%% of the time; to keep them at work, start a run with %s N for N workers", 100*share, flag)
	}
	return fmt.Sprintf("the %d workers were busy only %.0f%% of the time; to keep them at work, start a run with %s %[1]d", workers, 100*share, flag)
}
