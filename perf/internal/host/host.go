// Package host describes the machine that a measurement was made on.
package host

import (
	"cmp"
	"os"
	"regexp"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

// Machine converts to perf.Machine.
type Machine struct {
	CPU          string
	Features     []string
	CPUs         int
	OS, Arch, Go string
}

// Describe returns this machine.
func Describe() Machine {
	return Machine{
		CPU:      cmp.Or(systemModel(), strings.TrimSpace(cpuid.CPU.BrandName), "unknown CPU"),
		Features: append([]string{}, cpuid.CPU.FeatureSet()...),
		CPUs:     runtime.NumCPU(), OS: runtime.GOOS, Arch: runtime.GOARCH, Go: runtime.Version(),
	}
}

// systemModel is the name that lscpu shows on Linux, or else empty.
func systemModel() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	if match := regexp.MustCompile(`(?m)^model name[ \t]*:(.*)$`).FindSubmatch(info); match != nil {
		return strings.TrimSpace(string(match[1]))
	}
	return ""
}
