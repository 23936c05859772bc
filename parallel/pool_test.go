package parallel

import (
	"errors"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// expensive makes the pool share the next batch, whatever it has measured.
func expensive(p *Pool) { p.cost = costModel{latest: 1e6, previous: 1e6, known: true} }

func TestEveryItemIsDoneOnceByOneWorkerAtATime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, workers := range []int{1, 2, 7, 64} {
		p := NewPool(workers)
		busy := make([]atomic.Bool, workers)
		for range 500 {
			counts := make([]int, random.IntN(200))
			expensive(p)
			err := p.Run(len(counts), random.IntN(10), func(worker, from, to int) error {
				if busy[worker].Swap(true) {
					return errors.New("a worker's number is in use twice")
				}
				defer busy[worker].Store(false)
				for i := from; i < to; i++ {
					counts[i]++
				}
				return nil
			})
			for i, count := range counts {
				if count != 1 || err != nil {
					t.Fatalf("%d workers: item %d was done %d times, error %v", workers, i, count, err)
				}
			}
		}
		p.Close()
	}
}

func TestOneSlowItemDoesNotHoldBackTheOthers(t *testing.T) {
	p := NewPool(2)
	defer p.Close()
	var others sync.WaitGroup
	others.Add(19)
	expensive(p)
	err := p.Run(20, 1, func(_, from, to int) error {
		if from == 0 {
			others.Wait()
		}
		others.Add(max(from, 1) - to)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestCheapBatchesRunInline(t *testing.T) {
	p := NewPool(4)
	p.cost.record(50*time.Nanosecond, 50)
	calls := 0
	if err := p.Run(50, 1, func(_, _, _ int) error { calls++; return nil }); err != nil || calls != 1 || p.helpers != nil {
		t.Errorf("%d calls, %d helpers, error %v", calls, len(p.helpers), err)
	}
	p.cost.record(time.Second, 50)
	if !p.cost.worthSharing(50) {
		t.Error("a batch that has become slow is still run inline")
	}
}

func TestIdleHelpersSleep(t *testing.T) {
	p := NewPool(2)
	defer p.Close()
	if err := p.Run(10, 1, func(_, _, _ int) error { return nil }); err != nil {
		t.Fatal(err)
	}
	for waited := 0; !p.helpers[0].asleep.Load(); waited++ {
		if waited == 10000 {
			t.Fatal("the helper never went to sleep")
		}
		time.Sleep(time.Millisecond)
	}
}

func TestFailuresOnAHelperAreReported(t *testing.T) {
	for want, fail := range map[string]func() error{
		"broken":         func() error { return errors.New("broken") },
		"panicked: boom": func() error { panic("boom") },
		"Goexit":         func() error { runtime.Goexit(); return nil },
	} {
		p := NewPool(3)
		for range 2 {
			expensive(p)
			err := p.Run(100, 1, func(worker, _, _ int) error {
				if worker != 0 {
					return fail()
				}
				for !p.Failing() {
					runtime.Gosched()
				}
				return nil
			})
			if err == nil || !strings.Contains(err.Error(), want) || p.helpers != nil {
				t.Errorf("got %v with %d helpers left, want %q", err, len(p.helpers), want)
			}
		}
	}
}
