//go:build !purego

package backend

import "golang.org/x/sys/cpu"

// widest relies on x/sys/cpu reporting a vector feature only when the operating system
// keeps its registers. That rules out AVX-512 before macOS 12.2, which corrupts the masks.
func widest() Kind {
	switch x := &cpu.X86; {
	case !x.HasAVX || !x.HasAVX2 || !x.HasFMA:
		return Go
	case !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512BW || !x.HasAVX512VL:
		return AVX2
	}
	return AVX512
}
