//go:build unix && !linux

package child

import (
	"os"
	"syscall"
)

// Here the process group is all that holds a command's processes together.

func ownExecutable() (string, error) { return os.Executable() }

func adoptDescendants() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

func strays(int) []int { return nil }

func (*tree) awaitsInput(*os.File) bool { return false }
