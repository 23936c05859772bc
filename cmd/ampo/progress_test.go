package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestNoProgressWithoutATerminal(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	p := newProgress(file, "solving")
	if p != nil {
		t.Fatal("got a bar for a plain file")
	}
	p.Set(0.5)
	p.SetLabel("ignored")
	p.Close()
}

func TestShortRunShowsNoProgress(t *testing.T) {
	var screen strings.Builder
	p := startProgress(&screen, "solving", time.Hour, time.Millisecond)
	p.Set(0.5)
	p.Close()
	if screen.Len() > 0 {
		t.Errorf("drew %q", screen.String())
	}
}

func TestLongRunShowsProgressAndErasesIt(t *testing.T) {
	var screen strings.Builder
	p := startProgress(&screen, "solving", 0, time.Millisecond)
	p.Set(0.5)
	for range 3 {
		p.SetLabel("best 42")
		for !p.WantsLabel() {
			time.Sleep(time.Millisecond)
		}
	}
	p.Close()
	p.Close()
	drawn := screen.String()
	if !strings.Contains(drawn, "best 42") || !strings.Contains(drawn, "50%") || !strings.HasSuffix(drawn, "\r\x1b[K") {
		t.Errorf("drew %q", drawn)
	}
}
