package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

const (
	// Some launchers, such as timeout, deliver one request to stop as two signals.
	signalEcho = 100 * time.Millisecond
	// A stop that takes longer than this is explained.
	slowStop = time.Second
)

// withSignals returns a context that SIGINT, SIGTERM or SIGHUP cancels. A second SIGINT
// or SIGTERM ends the process at once; child processes are tied to ours and end with it.
func withSignals(parent context.Context, stderr io.Writer) context.Context {
	ctx, cancel := context.WithCancel(parent)
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	stop := sync.OnceFunc(func() {
		// The signal may also have ended the reader of our output. Writing to it must not kill us before the save.
		signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
		cancel()
		time.AfterFunc(slowStop, func() {
			notify(stderr, "stopping; interrupt again to quit at once")
		})
	})
	go func() {
		var first time.Time
		for received := range signals {
			switch {
			case received == syscall.SIGHUP: // one hangup comes from both the shell and the kernel
			case first.IsZero():
				first = time.Now()
			case time.Since(first) > signalEcho:
				notify(stderr, "interrupted twice")
				os.Exit(exitFailed)
			}
			stop()
		}
	}()
	return ctx
}
