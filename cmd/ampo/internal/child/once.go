package child

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ampo-go/ampo/internal/pointtext"
)

const lastLineAdvice = "The last line of its output that is not blank must hold the values and nothing else."

// job is one run of a command. Its fields are exported for the way to the guard, as are an ending's.
type job struct {
	Command     string
	Environment []string
	Input       []byte
	Scratch     scratch
}

// ending is what a job leaves behind.
type ending struct {
	Status                   int
	LastLine, Stdout, Stderr string
}

// output takes a job's stdout, and its stderr in that field.
type output struct {
	reply          lastLine
	stdout, stderr tail
}

func (o *output) Write(p []byte) (int, error) {
	_, _ = o.stdout.Write(p) // Neither fails.
	return o.reply.Write(p)
}

func (o *output) ending(status int) ending {
	return ending{status, o.reply.String(), o.stdout.lastLines(), o.stderr.String()}
}

// runOnce starts the command for evaluation number at x, and reads the values from the end
// of its output. The error is for a command that could not be started.
func runOnce(ctx context.Context, config *Config, s *seat, number int, x []float64) (_ []float64, _ *fault, err error) {
	j := job{Input: pointtext.AppendLine(nil, x)}
	if config.Template.usesFiles {
		if j.Scratch, err = newScratch(j.Input); err != nil {
			return nil, nil, err
		}
		defer j.Scratch.remove()
	}
	j.Command, j.Environment = config.Template.fill(number, x, j.Scratch), environment(s.number, j.Scratch.environment()...)

	wanted, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go func() { stop(awaitLimit(wanted, config.Timeout)) }()
	end, err := s.launcher.run(j, wanted.Done())
	if err != nil {
		return nil, nil, err
	}
	var values []float64
	var f *fault
	switch {
	case errors.Is(context.Cause(wanted), errOverdue):
		f = &fault{kind: hung, cause: fmt.Sprintf("timed out: it did not end within the limit of %v", config.Timeout), advice: timeoutAdvice}
	case wanted.Err() != nil: // A command that is told to stop may still print a number and exit with 0.
		f = &fault{kind: broken, cause: "was interrupted"}
	default:
		values, f = readOutcome(end.Status, end.LastLine, config.replyLength())
	}
	if f != nil {
		f.stdout, f.stderr = end.Stdout, end.Stderr
	}
	return values, f, nil
}

var errOverdue = errors.New("overdue")

// awaitLimit returns errOverdue, or nil if ctx ends first.
func awaitLimit(ctx context.Context, limit time.Duration) error {
	var watch stopwatch
	for watch.restart(limit); !watch.expired(); watch.countTick() {
		select {
		case <-ctx.Done():
			return nil
		case <-watch.nextTick():
		}
	}
	return errOverdue
}

func readOutcome(status int, line string, count int) ([]float64, *fault) {
	switch {
	case status != 0:
		return nil, &fault{kind: kindOfExit(status), cause: describeExit(status), terminated: isTermination(status)}
	case line == "":
		return nil, &fault{kind: unreadable, cause: "printed nothing", advice: lastLineAdvice}
	case len(line) > maxReplyBytes:
		return nil, &fault{kind: unreadable, cause: longLineCause}
	}
	values, err := parseReply(nil, line, count)
	if err != nil {
		return nil, &fault{kind: unreadable, cause: describeReply(line, err), advice: lastLineAdvice}
	}
	return values, nil
}
