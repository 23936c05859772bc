package child

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// ownExecutable still works after the file has been replaced by an upgrade.
func ownExecutable() (string, error) {
	const link = "/proc/self/exe"
	if _, err := os.Stat(link); err == nil {
		return link, nil
	}
	return os.Executable()
}

// adoptDescendants makes orphans our children, so that not even a daemon gets
// away. It returns the attributes to start the command with.
func adoptDescendants() *syscall.SysProcAttr {
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) // Without it the process group remains.
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

// strays lists our children outside a process group.
func strays(group int) []int {
	var pids []int
	for _, child := range childrenByParent()[os.Getpid()] {
		if child.group != group {
			pids = append(pids, child.pid)
		}
	}
	return pids
}

type procEntry struct{ pid, group int }

func childrenByParent() map[int][]procEntry {
	children := map[int][]procEntry{}
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		stat, _ := os.ReadFile(procPath(pid, "stat"))
		var state string
		var parent, group int
		// The fields follow the program's name, which may hold anything.
		if _, err := fmt.Sscan(string(stat[bytes.LastIndexByte(stat, ')')+1:]), &state, &parent, &group); err == nil {
			children[parent] = append(children[parent], procEntry{pid, group})
		}
	}
	return children
}

func procPath(pid int, name string) string { return filepath.Join("/proc", strconv.Itoa(pid), name) }

// awaitsInput reports whether the command is certain to do nothing until we
// write again: one of its threads reads our pipe, and all others wait for one
// another. It reports false whenever it cannot tell.
func (t *tree) awaitsInput(input *os.File) bool {
	ours, err := input.Stat()
	if err != nil {
		return false
	}
	children := childrenByParent()
	readsOurs := false
	for queue := children[t.guard]; len(queue) > 0; queue = queue[1:] {
		pid := queue[0].pid
		queue = append(queue, children[pid]...)
		threads, _ := filepath.Glob(procPath(pid, "task/*/syscall"))
		for _, thread := range threads {
			switch blockedIn(thread) {
			case otherCall:
				return false
			case readingStdin:
				if link, _ := os.Readlink(procPath(pid, "fd/0")); !strings.HasPrefix(link, "pipe:") {
					return false
				}
				theirs, err := os.Stat(procPath(pid, "fd/0"))
				readsOurs = readsOurs || err == nil && os.SameFile(ours, theirs)
			case waitingForOthers:
			}
		}
	}
	return readsOurs
}

type blocker int

const (
	otherCall blocker = iota
	readingStdin
	waitingForOthers
)

// blockedIn reads a thread's syscall file: the call's number, then its arguments.
func blockedIn(path string) blocker {
	text, _ := os.ReadFile(path)
	var call int
	var first, second, third, fourth string
	if _, err := fmt.Sscan(string(text), &call, &first, &second, &third, &fourth); err != nil {
		return otherCall
	}
	const zero = "0x0"
	switch {
	case call == unix.SYS_READ && first == zero:
		return readingStdin
	case call == unix.SYS_WAIT4, call == unix.SYS_WAITID, call == unix.SYS_FUTEX && fourth == zero: // no timeout
		return waitingForOthers
	}
	return otherCall
}
