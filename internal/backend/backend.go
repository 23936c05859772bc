// Package backend decides which instruction set the kernels run on.
package backend

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// Kind is an instruction set.
type Kind int

// The back ends, slowest first.
const (
	Go Kind = iota
	AVX2
	AVX512
)

var names = []string{"go", "avx2", "avx512"}

func (k Kind) String() string { return names[k] }

// Active is the back end in use. Change it through [Use] only.
//
// Err is set when AMPO_BACKEND asks for something that cannot run here. Active
// is then Go, so that nothing crashes before the error is reported.
var Active, Err = choose(os.Getenv("AMPO_BACKEND"))

// Supported lists the back ends that this build can run on this CPU, slowest first.
func Supported() []Kind { return []Kind{Go, AVX2, AVX512}[:widest()+1] }

// Parse returns the back end of that name, provided that it can run here.
func Parse(name string) (Kind, error) {
	i := slices.Index(names, strings.ToLower(strings.TrimSpace(name)))
	if i < 0 {
		return Go, fmt.Errorf("unknown back end %q: use go, avx2 or avx512", name)
	}
	if Kind(i) > widest() {
		return Go, fmt.Errorf("this CPU or build lacks the %s back end: use %s",
			names[i], strings.Join(names[:widest()+1], " or "))
	}
	return Kind(i), nil
}

// Use switches to a supported back end until restore is called. No kernel may
// be running meanwhile: it serves tests and side-by-side measurements.
func Use(k Kind) (restore func()) {
	previous := Active
	Active = k
	return func() { Active = previous }
}

func choose(forced string) (Kind, error) {
	if forced == "" {
		return widest(), nil
	}
	k, err := Parse(forced)
	if err != nil {
		return Go, fmt.Errorf("AMPO_BACKEND: %w", err)
	}
	return k, nil
}
