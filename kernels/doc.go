// Package kernels holds the vector loops of the optimizer and of the built-in
// objectives.
//
// Each kernel exists as a Go reference and as AVX2 and AVX-512 assembly, which
// the program in asm_gen writes. All three give the same bits, apart from the
// payload of a NaN. The widest one that the CPU and the operating system
// support is used, unless AMPO_BACKEND names another or the build has the
// purego tag.
//
// Like an index into a slice, a kernel panics when its arguments do not fit
// each other; it never touches memory outside them.
package kernels

import "github.com/ampo-go/ampo/internal/backend"

//go:generate go run -C asm_gen . -dir ..

// Backend names the back end in use: "go", "avx2" or "avx512". It reports an
// error when AMPO_BACKEND asks for one that cannot run here.
func Backend() (string, error) { return backend.Active.String(), backend.Err }
