package kernels

import "math"

// PeakChains is the number of multiply-adds in one step of [PeakFMA].
const PeakChains = 96

// PeakFMA does steps·[PeakChains] fused multiply-adds in registers, none waiting
// for another. Timing it measures the most that one core can do on this back end.
//
//	for range steps { for i := range sums { sums[i] = FMA(a, b, sums[i]) } }
func PeakFMA(sums *[PeakChains]float64, a, b float64, steps int) {
	const stepsPerCall = 1 << 14 // assembly cannot be preempted
	for ; steps > 0; steps -= stepsPerCall {
		fmaChains(sums, a, b, min(steps, stepsPerCall))
	}
}

func fmaChainsGo(sums *[PeakChains]float64, a, b float64, steps int) {
	for first := 0; first < PeakChains; first += 8 {
		s := (*[8]float64)(sums[first:])
		s0, s1, s2, s3, s4, s5, s6, s7 := s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]
		for range steps {
			s0, s1, s2, s3 = math.FMA(a, b, s0), math.FMA(a, b, s1), math.FMA(a, b, s2), math.FMA(a, b, s3)
			s4, s5, s6, s7 = math.FMA(a, b, s4), math.FMA(a, b, s5), math.FMA(a, b, s6), math.FMA(a, b, s7)
		}
		*s = [8]float64{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}
