package kernels

import (
	"math"
	"math/bits"

	"github.com/ampo-go/ampo/soa"
)

// TrialWords is the number of random words that a DE kernel needs for one trial:
// half a word for each padded coordinate, and one to pick the forced coordinate.
func TrialWords(dim int) int { return soa.Pad(dim)/2 + 1 }

// RandTrials writes DE/rand/1/bin trials. Trial i belongs to row first+i of
// population, and its partners a, b and c are the rows partners[3i:3i+3]. With
// probability crossover, and always for one random j,
//
//	trial[j] = a[j] + scale·(b[j] − c[j])
//
// which is drawn anew if it leaves the box; otherwise it is the parent's. The
// words are overwritten. A tiny value becomes 0, as in [Box.LocalStep].
func (b *Box) RandTrials(trials, population soa.Matrix, first int, partners []int32, words []uint64, scale, crossover float64) {
	partners = partners[: 3*trials.Rows : len(partners)]
	checkRows(partners, population.Rows)
	half, limit := b.stride()/2, drawLimit(crossover)
	draws, picks := words[:trials.Rows*half], words[trials.Rows*half:trials.Rows*(half+1):len(words)]
	if half == 0 {
		return
	}
	for i, pick := range picks {
		forceCoordinate(draws[i*half:], trials.Cols, pick, limit)
	}
	values := b.values(population)
	parents := values[first*b.stride() : (first+trials.Rows)*b.stride()]
	randTrials(b.values(trials), parents, values, b.bounds, partners, draws, scale, float64(limit), b.tiny)
}

// drawLimit is the number of 32-bit draws that count as a success at this probability.
func drawLimit(probability float64) uint64 {
	return uint64(int64(clamp(probability*(1<<32), 1, 1<<32)))
}

// forceCoordinate gives one coordinate, chosen by pick, a draw that is uniform below limit.
func forceCoordinate(draws []uint64, dim int, pick, limit uint64) {
	j, rest := bits.Mul64(pick, uint64(dim))
	draw, _ := bits.Mul64(rest, limit)
	shift := j & 1 * 32
	draws[j/2] = draws[j/2]&^(math.MaxUint32<<shift) | (draw^1<<31)<<shift
}

// drawAt reads half a word as the assembly does: signed, then raised by 2³¹.
func drawAt(draws []uint64, j int) uint32 { return uint32(draws[j>>1]>>(j&1*32)) ^ 1<<31 }

func randTrialsGo(trials, parents, population, box []float64, partners []int32, words []uint64, scale, limit, tiny float64) {
	lower, upper := splitBox(box)
	stride, toUnit := len(lower), 1/limit
	for i := range len(partners) / 3 {
		trial, parent, draws := rowOf(trials, int32(i), stride), rowOf(parents, int32(i), stride), words[i*stride/2:]
		base := rowOf(population, partners[3*i], stride)
		plus, minus := rowOf(population, partners[3*i+1], stride), rowOf(population, partners[3*i+2], stride)
		for j := range trial {
			draw := int64(drawAt(draws, j))
			mutant := flushTiny(math.FMA(plus[j]-minus[j], scale, base[j]), tiny)
			if !(lower[j] <= mutant) || upper[j] < mutant {
				mutant = math.FMA(upper[j]-lower[j], float64(draw)*toUnit, lower[j])
			}
			trial[j] = [2]float64{parent[j], mutant}[uint64(draw-int64(limit))>>63]
		}
	}
}

// GuidedTrials writes DE/current-to-pbest/1/bin trials. For trial i, the rows
// partners[4i:4i+4] of population are the parent x, the guide g, and b and c.
// With probability crossovers[i], and always for one random j,
//
//	trial[j] = x[j] + scales[i]·((g[j] − x[j]) + (b[j] − c[j]))
//
// or halfway from x[j] to the bound that this passes; otherwise it is x[j]. The
// words and the crossovers are overwritten. A tiny value becomes 0, as in [Box.LocalStep].
func (b *Box) GuidedTrials(trials, population soa.Matrix, partners []int32, words []uint64, scales, crossovers []float64) {
	n, half := trials.Rows, b.stride()/2
	partners, limits := partners[:4*n:len(partners)], crossovers[:n:len(crossovers)]
	checkRows(partners, population.Rows)
	draws, picks := words[:n*half], words[n*half:n*(half+1):len(words)]
	if half == 0 {
		return
	}
	for i, pick := range picks {
		limit := drawLimit(limits[i])
		limits[i] = float64(int64(limit))
		forceCoordinate(draws[i*half:], trials.Cols, pick, limit)
	}
	guidedTrials(b.values(trials), b.values(population), b.bounds, partners, draws, scales[:n:len(scales)], limits, b.tiny)
}

func guidedTrialsGo(trials, population, box []float64, partners []int32, words []uint64, scales, limits []float64, tiny float64) {
	lower, upper := splitBox(box)
	stride := len(lower)
	for i, scale := range scales {
		trial, draws, limit := rowOf(trials, int32(i), stride), words[i*stride/2:], int64(limits[i])
		parent, guide := rowOf(population, partners[4*i], stride), rowOf(population, partners[4*i+1], stride)
		plus, minus := rowOf(population, partners[4*i+2], stride), rowOf(population, partners[4*i+3], stride)
		for j, old := range parent {
			mutant := flushTiny(math.FMA((guide[j]-old)+(plus[j]-minus[j]), scale, old), tiny)
			if bounded := clamp(mutant, lower[j], upper[j]); bounded != mutant {
				mutant = flushTiny(math.FMA(bounded-old, 0.5, old), tiny)
			}
			trial[j] = [2]float64{old, mutant}[uint64(int64(drawAt(draws, j))-limit)>>63]
		}
	}
}
