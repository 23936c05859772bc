//go:build unix

package child

import (
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

const (
	// guardName, as argument 0, turns any program that links this package into
	// a guard. It does not contain "ampo", so that killing ampo by name spares it.
	guardName = "objective-guard"
	// lifelineFD is the first descriptor after the standard three.
	lifelineFD = 3
	// termGrace is the time between SIGTERM and SIGKILL.
	termGrace = 500 * time.Millisecond
)

func init() {
	switch {
	case len(os.Args) == 1 && os.Args[0] == guardName:
		syscall.Exit(guardJobs())
	case len(os.Args) == 2 && os.Args[0] == guardName:
		syscall.Exit(guard(os.Args[1]))
	}
}

// guard runs command until it exits or the lifeline closes, ends whatever is
// left of it, and returns its exit status.
func guard(command string) int {
	signals := guardSignals()
	syscall.CloseOnExec(lifelineFD)
	pid, err := startShell(command, os.Environ(), 0, 1, 2)
	if err != nil {
		fmt.Fprintln(os.Stderr, "/bin/sh:", err)
		return statusNotFound
	}
	// Only the command may hold the pipes, or its closing them would go unseen.
	os.Stdin.Close()
	os.Stdout.Close()
	go func() {
		_, _ = os.NewFile(lifelineFD, "lifeline").Read(make([]byte, 1))
		signals <- syscall.SIGHUP
	}()
	return supervise(pid, signals)
}

func guardSignals() chan os.Signal {
	signals := make(chan os.Signal, 8)
	signal.Notify(signals, syscall.SIGCHLD, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP)
	return signals
}

func startShell(command string, environment []string, stdin, stdout, stderr uintptr) (pid int, err error) {
	return syscall.ForkExec("/bin/sh", []string{"sh", "-c", command},
		&syscall.ProcAttr{Env: environment, Files: []uintptr{stdin, stdout, stderr}, Sys: adoptDescendants()})
}

// supervise waits for the shell to exit, or for any signal but SIGCHLD, and ends whatever is left.
func supervise(pid int, signals <-chan os.Signal) (status int) {
	w := ward{pid: pid, status: -1}
	for w.reap() && w.status < 0 && <-signals == syscall.SIGCHLD {
	}
	w.end(syscall.SIGTERM, termGrace)
	w.end(syscall.SIGKILL, 4*termGrace)
	return w.status
}

// ward is the guarded command, which leads a process group.
type ward struct {
	pid int
	// status is negative until the command has exited.
	status int
}

// reap collects the children that have exited, and reports whether any is left.
func (w *ward) reap() bool {
	for {
		var status syscall.WaitStatus
		switch pid, err := syscall.Wait4(-1, &status, syscall.WNOHANG, nil); {
		case err == syscall.EINTR:
		case err != nil:
			return false
		case pid == 0:
			return true
		case pid == w.pid:
			w.status = shellStatus(status)
		}
	}
}

// end signals the group and the orphans that have left it, and waits for them.
func (w *ward) end(sig syscall.Signal, patience time.Duration) {
	_ = syscall.Kill(-w.pid, sig)
	signalled := map[int]bool{}
	pause := time.Millisecond
	for deadline := time.Now().Add(patience); w.reap() && time.Now().Before(deadline); pause += time.Millisecond {
		for _, pid := range strays(w.pid) {
			// A second SIGTERM could cut a clean-up short.
			if !signalled[pid] {
				signalled[pid] = true
				_ = syscall.Kill(pid, sig)
			}
		}
		time.Sleep(pause)
	}
}
