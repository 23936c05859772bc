//go:build !linux

package affinity

import (
	"fmt"
	"runtime"
)

var errUnsupported = fmt.Errorf("pinning to a CPU works on Linux only, not on %s", runtime.GOOS)

// Allowed fails on this system.
func Allowed() ([]int, error) { return nil, errUnsupported }

// Pin fails on this system.
func Pin([]int) (release func() error, err error) { return nil, errUnsupported }
