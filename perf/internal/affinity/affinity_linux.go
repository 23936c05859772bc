package affinity

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"

	"golang.org/x/sys/unix"
)

// Allowed lists the CPUs that this process may run on.
func Allowed() ([]int, error) {
	var set unix.CPUSet
	if err := unix.SchedGetaffinity(0, &set); err != nil {
		return nil, fmt.Errorf("reading the CPU affinity: %w", err)
	}
	var cpus []int
	for cpu := 0; len(cpus) < set.Count(); cpu++ {
		if set.IsSet(cpu) {
			cpus = append(cpus, cpu)
		}
	}
	return cpus, nil
}

// Pin confines every thread, and later child processes, to the CPUs until
// release is called. GOMAXPROCS follows.
func Pin(cpus []int) (release func() error, err error) {
	allowed, err := Allowed()
	if err != nil {
		return nil, err
	}
	for _, cpu := range cpus {
		if !slices.Contains(allowed, cpu) {
			return nil, fmt.Errorf("cannot pin to CPU %d: this process may use %v", cpu, allowed)
		}
	}
	pinned := setOf(cpus)
	procs := runtime.GOMAXPROCS(pinned.Count())
	release = func() error {
		defer runtime.GOMAXPROCS(procs)
		return moveThreads(setOf(allowed))
	}
	if err := moveThreads(pinned); err != nil {
		return nil, errors.Join(err, release())
	}
	return release, nil
}

func setOf(cpus []int) *unix.CPUSet {
	set := new(unix.CPUSet)
	for _, cpu := range cpus {
		set.Set(cpu)
	}
	return set
}

// moveThreads goes round until it meets no new thread, because one that was
// started meanwhile may have inherited the old set.
func moveThreads(set *unix.CPUSet) error {
	moved := map[int]bool{}
	for before := -1; len(moved) > before; {
		before = len(moved)
		tasks, err := os.ReadDir("/proc/self/task")
		if err != nil {
			return fmt.Errorf("listing the threads to pin: %w", err)
		}
		for _, task := range tasks {
			id, err := strconv.Atoi(task.Name())
			if err != nil || moved[id] {
				continue
			}
			if err := unix.SchedSetaffinity(id, set); err != nil && !errors.Is(err, unix.ESRCH) {
				return fmt.Errorf("setting the CPU affinity: %w", err)
			}
			moved[id] = true
		}
	}
	return nil
}
