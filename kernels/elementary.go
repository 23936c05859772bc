package kernels

import (
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/soa"
)

// Sin sets dst[i] to the sine of src[i], within 2.5 ULP however large the
// argument. Those beyond 2⁴⁰ take a slower path.
//
// Like [Cos], [Exp] and [Log], it treats NaN, ±Inf and ±0 as package math does,
// and dst may be src itself.
func Sin(dst, src []float64) { sine.apply(dst, src) }

// Cos sets dst[i] to the cosine of src[i], within 2.5 ULP.
func Cos(dst, src []float64) { cosine.apply(dst, src) }

// Exp sets dst[i] to the exponential of src[i], within 1 ULP.
func Exp(dst, src []float64) { exponential.apply(dst, src) }

// Log sets dst[i] to the natural logarithm of src[i], within 1 ULP.
func Log(dst, src []float64) { logarithm.apply(dst, src) }

// elementary names a function. A func value would move callers' buffers to the heap.
type elementary int

const (
	sine elementary = iota
	cosine
	exponential
	logarithm
)

// elementaryRun bounds the values in one assembly call, which cannot be preempted.
const elementaryRun = 1 << 13

func (e elementary) apply(dst, src []float64) {
	src = src[:len(dst):len(src)]
	for len(dst) > 0 {
		run := min(len(dst), elementaryRun) &^ (soa.Lanes - 1)
		done := e.blocks(dst[:run], src)
		if done < elementaryRun { // an argument beyond the fast range, or a partial block, is next
			end := min(done+soa.Lanes, len(dst))
			e.scalars(dst[done:end], src[done:])
			done = end
		}
		dst, src = dst[done:], src[done:]
	}
}

// blocks computes a prefix of dst and returns its length.
func (e elementary) blocks(dst, src []float64) int {
	switch e {
	case sine:
		return sinBlocks(dst, src)
	case cosine:
		return cosBlocks(dst, src)
	case exponential:
		return expBlocks(dst, src)
	default:
		return logBlocks(dst, src)
	}
}

func (e elementary) scalars(dst, src []float64) int {
	f := [...]func(float64) float64{portable.Sin, portable.Cos, portable.Exp, portable.Log}[e]
	for i, x := range src[:len(dst)] {
		dst[i] = f(x)
	}
	return len(dst)
}

func sinBlocksGo(dst, src []float64) int { return sine.scalars(dst, src) }
func cosBlocksGo(dst, src []float64) int { return cosine.scalars(dst, src) }
func expBlocksGo(dst, src []float64) int { return exponential.scalars(dst, src) }
func logBlocksGo(dst, src []float64) int { return logarithm.scalars(dst, src) }
