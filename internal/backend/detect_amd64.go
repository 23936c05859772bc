//go:build !purego

package backend

import "github.com/klauspost/cpuid/v2"

// widest relies on cpuid reporting a vector feature only when XGETBV shows that
// the operating system saves its registers.
func widest() Kind {
	switch {
	case !cpuid.CPU.Supports(cpuid.OSXSAVE, cpuid.AVX, cpuid.AVX2, cpuid.FMA3):
		return Go
	case !cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512BW, cpuid.AVX512VL):
		return AVX2
	}
	return AVX512
}
