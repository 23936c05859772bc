package child

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// The exit statuses of cmd.exe.
const (
	statusNotExecutable = int(windows.ERROR_BAD_EXE_FORMAT)
	statusNotFound      = 9009
)

// tree is a command and all that it starts, in a job that ends them when its
// handle closes, as it does by itself if we are killed.
type tree struct{ kill func() }

func shellCommand(command string) (*exec.Cmd, error) {
	cmd := exec.Command(cmp.Or(os.Getenv("ComSpec"), "cmd.exe"))
	cmd.SysProcAttr = &syscall.SysProcAttr{
		// cmd.exe has quoting rules of its own.
		CmdLine: `cmd.exe /d /s /c "` + command + `"`,
		// In a group of its own, the command does not hear a Ctrl-C that is meant for us.
		CreationFlags: windows.CREATE_NEW_PROCESS_GROUP,
	}
	return cmd, cmd.Err
}

func startTree(cmd *exec.Cmd) (*tree, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	t := &tree{kill: sync.OnceFunc(func() { _ = windows.CloseHandle(job) })}
	if err := startInJob(cmd, job); err != nil {
		t.kill()
		return nil, err
	}
	return t, nil
}

func startInJob(cmd *exec.Cmd, job windows.Handle) error {
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	if _, err := windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits))); err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	var assignErr error
	err := cmd.Process.WithHandle(func(process uintptr) {
		assignErr = windows.AssignProcessToJobObject(job, windows.Handle(process))
	})
	if err := errors.Join(err, assignErr); err != nil {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		return err
	}
	return nil
}

func (*tree) awaitsInput(*os.File) bool { return false }

func exitStatus(state *os.ProcessState) int { return state.ExitCode() }

func explainStatus(status int) string {
	switch status {
	case statusNotExecutable:
		return "not executable"
	case statusNotFound:
		return "not found"
	}
	return ""
}

func isTermination(int) bool { return false }
