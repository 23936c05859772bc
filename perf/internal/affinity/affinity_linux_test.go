package affinity

import (
	"os"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func expectEveryThreadOn(t *testing.T, cpus []int) {
	t.Helper()
	tasks, err := os.ReadDir("/proc/self/task")
	if err != nil || len(tasks) < 2 {
		t.Fatalf("%d threads: %v", len(tasks), err)
	}
	for _, task := range tasks {
		id, _ := strconv.Atoi(task.Name())
		var set unix.CPUSet
		if err := unix.SchedGetaffinity(id, &set); err == nil && set != *setOf(cpus) {
			t.Errorf("thread %d is not on exactly %v", id, cpus)
		}
	}
}

func TestPinMovesEveryThreadAndReleases(t *testing.T) {
	allowed, err := Allowed()
	if err != nil {
		t.Fatal(err)
	}
	procs := runtime.GOMAXPROCS(0)
	release, err := Pin(allowed[:1])
	if err != nil {
		t.Fatal(err)
	}
	expectEveryThreadOn(t, allowed[:1])
	if got := runtime.GOMAXPROCS(0); got != 1 {
		t.Errorf("GOMAXPROCS is %d on one CPU", got)
	}
	if err := release(); err != nil {
		t.Fatal(err)
	}
	expectEveryThreadOn(t, allowed)
	if got := runtime.GOMAXPROCS(0); got != procs {
		t.Errorf("GOMAXPROCS is %d, and was %d", got, procs)
	}
}

func TestPinRefusesAMissingCPU(t *testing.T) {
	for _, cpu := range []int{-1, 1 << 20} {
		if _, err := Pin([]int{cpu}); err == nil || !strings.Contains(err.Error(), strconv.Itoa(cpu)) {
			t.Errorf("CPU %d: %v", cpu, err)
		}
	}
}
