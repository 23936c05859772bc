package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

const (
	// Some launchers, such as timeout, deliver one request to stop as two signals.
	signalEcho = 100 * time.Millisecond
	// A stop that takes longer than this is explained.
	slowStop = time.Second
)

// withSignals returns a context that SIGINT or SIGTERM cancels. A second signal
// ends the process at once; child processes are tied to ours and end with it.
func withSignals(parent context.Context, stderr io.Writer) context.Context {
	ctx, cancel := context.WithCancel(parent)
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		first := time.Now()
		cancel()
		time.AfterFunc(slowStop, func() {
			notify(stderr, "stopping; interrupt again to quit at once")
		})
		for range signals {
			if time.Since(first) > signalEcho {
				notify(stderr, "interrupted twice")
				os.Exit(exitFailed)
			}
		}
	}()
	return ctx
}
