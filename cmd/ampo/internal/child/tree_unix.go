//go:build unix

package child

import (
	"os"
	"os/exec"
	"syscall"
)

// The shell's exit statuses.
const (
	statusNotExecutable = 126
	statusNotFound      = 127
	statusSignalled     = 128
)

// tree is a command and all that it starts, kept by a guard process. The guard
// ends them when the lifeline closes, as it does by itself if we are killed.
type tree struct {
	guard    int
	lifeline *os.File
}

func shellCommand(command string) (*exec.Cmd, error) {
	self, err := ownExecutable()
	return &exec.Cmd{Path: self, Args: []string{guardName, command}}, err
}

func startTree(cmd *exec.Cmd) (*tree, error) {
	theirs, lifeline, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer theirs.Close()
	cmd.ExtraFiles = []*os.File{theirs}
	// In a session of its own, the command does not hear a Ctrl-C that is meant for us.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if err := cmd.Start(); err != nil {
		lifeline.Close()
		return nil, err
	}
	return &tree{guard: cmd.Process.Pid, lifeline: lifeline}, nil
}

func (t *tree) kill() { t.lifeline.Close() }

func exitStatus(state *os.ProcessState) int {
	if state == nil {
		return -1
	}
	return shellStatus(state.Sys().(syscall.WaitStatus))
}

func shellStatus(status syscall.WaitStatus) int {
	if status.Signaled() {
		return statusSignalled + int(status.Signal())
	}
	return status.ExitStatus()
}

func explainStatus(status int) string {
	const lastSignal = 31
	switch {
	case status == statusNotExecutable:
		return "not executable"
	case status == statusNotFound:
		return "not found"
	case statusSignalled < status && status <= statusSignalled+lastSignal:
		return "signal: " + syscall.Signal(status-statusSignalled).String()
	}
	return ""
}

func isTermination(status int) bool {
	sig := syscall.Signal(status - statusSignalled)
	return sig == syscall.SIGTERM || sig == syscall.SIGINT || sig == syscall.SIGHUP
}
