package child

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"github.com/ampo-go/ampo/internal/pointtext"
)

const (
	// exitGrace is how long a command gets to end once its input or output is closed.
	exitGrace = time.Second
	// slowStart is how long a first reply may take before the user is told.
	slowStart = 5 * time.Second
)

const (
	extraLineAdvice = "Print one line for each point and send anything else to stderr. Earlier values may belong to other points."
	flushAdvice     = "Read one line at a time, end each reply with a newline and flush it:\n" +
		"print(value, flush=True) in Python, fflush(stdout) in C, -W interactive with mawk."
	wholeInputAdvice = "For a program that waits for the end of its input, use --run in place of --exec: it starts the program for each point."
	argumentsAdvice  = "--exec sends each point to standard input. For a program that takes it as arguments, use --run 'PROGRAM {x1} {x2}'."
	bannerAdvice     = "Print only the reply to stdout, and send anything else to stderr. Or use --run, which reads only the last line."
)

// process is one running copy of the command.
type process struct {
	config      *Config
	onSlowStart func()
	tree        *tree
	stdin       *os.File
	stdout      *os.File
	stderr      tail

	// requests go to a goroutine, because a write blocks if the command never reads.
	requests chan []byte
	// lines is closed at the end of the output, after readErr is set.
	lines   chan string
	readErr error
	// exited is closed after status is set.
	exited chan struct{}
	status int

	replies int
	values  []float64
	watch   stopwatch
}

func start(config *Config, worker int, onSlowStart func()) (*process, error) {
	cmd, err := shellCommand(config.Command)
	if err != nil {
		return nil, err
	}
	theirIn, stdin, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer theirIn.Close()
	stdout, theirOut, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, stdin.Close())
	}
	defer theirOut.Close()

	p := &process{
		config: config, onSlowStart: onSlowStart, stdin: stdin, stdout: stdout,
		requests: make(chan []byte, 1), lines: make(chan string, 1), exited: make(chan struct{}),
	}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = theirIn, theirOut, &p.stderr
	cmd.Env = environment(worker)
	cmd.WaitDelay = exitGrace
	if p.tree, err = startTree(cmd); err != nil {
		return nil, errors.Join(err, stdin.Close(), stdout.Close())
	}
	go p.write()
	go p.read()
	go p.wait(cmd)
	return p, nil
}

// environment is ours, with the worker's number and any more variables in place of those that we were given.
func environment(worker int, more ...string) []string {
	return (&exec.Cmd{Env: slices.Concat(os.Environ(), more, []string{"AMPO_WORKER=" + strconv.Itoa(worker)})}).Environ()
}

func (p *process) write() {
	for request := range p.requests {
		// A command that takes no more input shows as an exit or a hang.
		_, _ = p.stdin.Write(request)
	}
}

func (p *process) read() {
	defer close(p.lines)
	scanner := bufio.NewScanner(p.stdout)
	scanner.Buffer(nil, maxReplyBytes)
	atEOF := false
	scanner.Split(func(data []byte, noMore bool) (int, []byte, error) {
		atEOF = noMore
		return bufio.ScanLines(data, noMore)
	})
	for scanner.Scan() && scanner.Err() == nil {
		// A last line without its newline may be half a number, cut off by a crash.
		if atEOF {
			if <-p.exited; p.status != 0 {
				break
			}
		}
		p.lines <- scanner.Text()
	}
	p.readErr = scanner.Err()
}

func (p *process) wait(cmd *exec.Cmd) {
	_ = cmd.Wait() // The status tells the story.
	p.status = exitStatus(cmd.ProcessState)
	p.tree.kill()
	close(p.exited)
}

// exchange returns the values at x, which are valid until the next exchange.
// After a fault the process has ended.
func (p *process) exchange(ctx context.Context, x []float64) ([]float64, *fault) {
	if len(p.lines) > 0 {
		return nil, p.extraLine(<-p.lines)
	}
	select {
	case p.requests <- pointtext.AppendLine(nil, x):
	default:
		return nil, p.fail(broken, "printed replies without reading its input", "")
	}
	line, f := p.awaitReply(ctx)
	if f != nil {
		return nil, f
	}
	if err := p.parse(line); err != nil {
		return nil, p.fail(unreadable, describeReply(line, err), bannerAdvice)
	}
	p.replies++
	return p.values, nil
}

func (p *process) awaitReply(ctx context.Context) (string, *fault) {
	p.watch.restart(p.config.Timeout)
	for stalls := 0; ; {
		select {
		case line, open := <-p.lines:
			if !open {
				return "", p.endOfOutput()
			}
			return line, nil
		case <-ctx.Done():
			return "", p.fail(broken, "was interrupted", "")
		case <-p.watch.nextTick():
			p.watch.countTick()
		}
		if len(p.lines) > 0 {
			continue
		}
		// One look at several processes is no snapshot, so a stall must last.
		if stalls++; !p.tree.awaitsInput(p.stdin) {
			stalls = 0
		}
		switch {
		case stalls >= 4:
			return "", p.silence(ctx, true)
		case p.watch.expired():
			return "", p.silence(ctx, stalls > 0)
		case p.replies == 0 && p.watch.waited > slowStart:
			p.onSlowStart()
		}
	}
}

func (p *process) parse(line string) (err error) {
	p.values, err = parseReply(p.values[:0], line, p.config.replyLength())
	return err
}

// silence explains a missing reply. Closing the input tells a command that holds
// its reply back, and now delivers it at once, from one that is stuck.
func (p *process) silence(ctx context.Context, awaitsInput bool) *fault {
	go p.stdin.Close() // On Windows, Close waits for a blocked write.
	delivered := false
	select {
	case _, delivered = <-p.lines:
	case <-time.After(pollPeriod):
	case <-ctx.Done():
	}
	switch {
	case awaitsInput && delivered:
		return p.fail(unfit, "did not flush its reply until its input was closed", flushAdvice+"\n"+wholeInputAdvice)
	case awaitsInput:
		return p.fail(unfit, "waited for more input without replying", flushAdvice+"\n"+wholeInputAdvice)
	}
	cause := fmt.Sprintf("timed out: no reply within the limit of %v", p.config.Timeout)
	if p.replies == 0 {
		return p.fail(hung, cause, "It hangs, needs a longer --eval-timeout, or does not flush. "+flushAdvice+"\n"+wholeInputAdvice)
	}
	return p.fail(hung, cause, timeoutAdvice)
}

func (p *process) endOfOutput() *fault {
	if errors.Is(p.readErr, bufio.ErrTooLong) {
		return p.fail(unreadable, longLineCause, "")
	}
	select {
	case <-p.exited:
	case <-time.After(exitGrace):
		return p.fail(crashed, "closed its output without replying", "")
	}
	kind := kindOfExit(p.status)
	if p.status == 0 && p.replies > 0 {
		kind = retired
	}
	f := p.fail(kind, describeExit(p.status)+" without replying", "")
	f.terminated = isTermination(p.status)
	return f
}

func (p *process) extraLine(line string) *fault {
	return p.fail(broken, "printed the extra line "+pointtext.Quote(line), extraLineAdvice)
}

func (p *process) fail(kind faultKind, cause, advice string) *fault {
	p.stop()
	return &fault{kind: kind, cause: cause, advice: advice, stderr: p.stderr.String()}
}

// finish lets an idle command end by itself. It may say goodbye, but one more
// reply means that replies and points were out of step.
func (p *process) finish() *fault {
	go p.stdin.Close()
	deadline := time.After(exitGrace)
	for lines := p.lines; ; {
		var exited <-chan struct{}
		if lines == nil {
			exited = p.exited
		}
		select {
		case line, open := <-lines:
			if !open {
				lines = nil
			} else if p.parse(line) == nil {
				return p.extraLine(line)
			}
			continue
		case <-exited:
		case <-deadline:
		}
		p.stop()
		return nil
	}
}

// stop returns once the command and all that it started have ended.
func (p *process) stop() {
	go func() {
		for range p.lines { // A command that is cleaning up must not block on its output.
		}
	}()
	p.tree.kill()
	<-p.exited
	close(p.requests)
	p.stdin.Close()
	p.stdout.Close()
}
