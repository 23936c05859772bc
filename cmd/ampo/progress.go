package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	progressDelay  = time.Second
	progressPeriod = 200 * time.Millisecond
	progressSteps  = 1000
)

// progress is a bar that appears once a run has proved long. It draws on a
// goroutine of its own, so that reporting to it costs next to nothing. Its
// methods are safe for concurrent use, and do nothing on a nil *progress.
type progress struct {
	fraction atomic.Uint64
	label    atomic.Pointer[string]
	drawn    atomic.Bool
	stop     func()
}

// newProgress returns nil unless stderr is a terminal. Close the bar before printing.
func newProgress(stderr io.Writer, label string) *progress {
	if !isTerminal(stderr) {
		return nil
	}
	return startProgress(stderr, label, progressDelay, progressPeriod)
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// notify prints a message during a run, over the bar if there is one.
func notify(stderr io.Writer, message string) {
	eraseLine := ""
	if isTerminal(stderr) {
		eraseLine = "\r\x1b[K"
	}
	fmt.Fprintf(stderr, "%sampo: %s\n", eraseLine, message)
}

func startProgress(w io.Writer, label string, delay, period time.Duration) *progress {
	p := &progress{}
	p.SetLabel(label)
	quit, done := make(chan struct{}), make(chan struct{})
	p.stop = sync.OnceFunc(func() { close(quit); <-done })
	go func() {
		defer close(done)
		bar := progressbar.NewOptions(progressSteps, progressbar.OptionSetWriter(w),
			progressbar.OptionSetWidth(20), progressbar.OptionSetPredictTime(true))
		timer := time.NewTimer(delay)
		defer timer.Stop()
		for visible := false; ; visible = true {
			select {
			case <-quit:
				if visible {
					_ = bar.Clear()
					fmt.Fprint(w, "\x1b[K") // the terminal's echo of Ctrl-C lies beyond the bar
				}
				return
			case <-timer.C:
				p.draw(bar)
				timer.Reset(period)
			}
		}
	}()
	return p
}

func (p *progress) draw(bar *progressbar.ProgressBar) {
	// A full bar would finish itself and could no longer be redrawn.
	_ = bar.Set(min(int(math.Float64frombits(p.fraction.Load())*progressSteps), progressSteps-1))
	bar.Describe(*p.label.Load())
	p.drawn.Store(true)
}

// Set reports the share of the work that is done, from 0 to 1.
func (p *progress) Set(fraction float64) {
	if p != nil && fraction >= 0 {
		p.fraction.Store(math.Float64bits(min(fraction, 1)))
	}
}

// SetLabel changes the text beside the bar.
func (p *progress) SetLabel(label string) {
	if p != nil {
		p.drawn.Store(false)
		p.label.Store(&label)
	}
}

// WantsLabel reports whether the last label has been shown, so that a hot loop
// need not format the ones that nobody would see.
func (p *progress) WantsLabel() bool { return p != nil && p.drawn.Load() }

// Close erases the bar.
func (p *progress) Close() {
	if p != nil {
		p.stop()
	}
}
