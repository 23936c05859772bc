package kernels

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/ampo-go/ampo/soa"
)

// breedRows is the most trials made at once.
const breedRows = 64

// Breeder makes the trials of differential evolution in a box. Crossover rates
// have a resolution of 2⁻¹⁶, and tiny values are rounded as in [Box.LocalStep].
type Breeder struct {
	picks  [4][breedRows]int64
	strays [breedRows]int32
	box    *Box
	words  []uint64
	rows   int // made at once
}

// NewBreeder returns a Breeder for a box of at least one coordinate.
func NewBreeder(box *Box) *Breeder {
	// The random words of one round should stay in the L1 cache.
	rows := min(max(2048/box.stride(), 1), breedRows)
	return &Breeder{box: box, rows: rows, words: soa.NewWords(rows*box.stride() + breedRows)}
}

var rowNumbers = func() (numbers [breedRows]int64) {
	for i := range numbers {
		numbers[i] = int64(i)
	}
	return numbers
}()

// draw returns a word for each of n trials, padded, and 16 bits for each of their padded coordinates.
func (b *Breeder) draw(g *Generator, n int) (words []uint64, draws []uint16) {
	perTrial, count := soa.Pad(n), n*b.box.stride()
	g.Fill(b.words[:perTrial+soa.Pad(count/4)])
	return b.words[:perTrial], unsafe.Slice((*uint16)(unsafe.Pointer(&b.words[perTrial])), count)
}

// drawLimit is the number of 16-bit draws that count as a success at this probability. A draw of 0 always does.
func drawLimit(probability float64) int64 { return int64(clamp(probability*(1<<16), 1, 1<<16)) }

// RandTrials writes a DE/rand/1/bin trial for each of the four or more rows of
// population. With three distinct other rows a, b and c,
//
//	trial[j] = a[j] + scale·(b[j] − c[j])
//
// with probability crossover, and always for one random j; otherwise it is the
// parent's. A value outside the box is drawn anew.
func (b *Breeder) RandTrials(trials, population soa.Matrix, g *Generator, scale, crossover float64) {
	size, stride := population.Rows, b.box.stride()
	if size < 4 || size > math.MaxInt32 || trials.Rows != size {
		panic("kernels: DE needs four or more parents, and a trial for each")
	}
	out, parents, limit := b.box.values(&trials), b.box.values(&population), int(drawLimit(crossover))
	for first := 0; first < size; first += b.rows {
		n := min(b.rows, size-first)
		words, draws := b.draw(g, n)
		pickPartners(&b.picks, words, &rowNumbers, first, size, trials.Cols)
		for i, forced := range b.picks[3][:n] {
			draws[i*stride+int(forced)] = 0
		}
		rows := out[first*stride : (first+n)*stride]
		strays := randTrials(rows, parents[first*stride:], parents, b.box.bounds, &b.picks, draws, limit, scale, b.box.snap)
		if strays != 0 {
			listed := b.strays[:bits.OnesCount64(strays)]
			for k := len(listed) - 1; k >= 0; k, strays = k-1, strays&(strays-1) {
				listed[k] = int32(n - 1 - bits.TrailingZeros64(strays))
			}
			g.Fill(b.words[:len(listed)*stride])
			redrawRows(rows, b.box.bounds, listed, b.words)
		}
	}
}

func pickPartnersGo(picks *[4][breedRows]int64, words []uint64, _ *[breedRows]int64, first, size, dim int) {
	times := func(random uint64, count int) uint64 { return random & math.MaxUint32 * uint64(count) }
	stepOver := func(pick, taken int64) int64 { return pick - (taken-pick-1)>>63 }
	for i, word := range words {
		low, high := times(word, size-1), times(word>>32, size-3)
		a, b, c := int64(low>>32), int64(times(low, size-2)>>32), int64(high>>32)
		b, c = stepOver(b, a), stepOver(stepOver(c, b), a)
		parent := int64(first + i)
		picks[0][i], picks[1][i], picks[2][i] = stepOver(a, parent), stepOver(b, parent), stepOver(c, parent)
		picks[3][i] = int64(times(high, dim) >> 32)
	}
}

// cross picks with a mask, which avoids a branch that no predictor can learn.
func cross(parent, mutant float64, draw uint16, limit int64) float64 {
	old := math.Float64bits(parent)
	return math.Float64frombits(old ^ (old^math.Float64bits(mutant))&uint64((int64(draw)-limit)>>63))
}

func randTrialsGo(trials, parents, population, box []float64, picks *[4][breedRows]int64, draws []uint16,
	limit int, scale, snap float64) (strays uint64) {
	lower, upper := splitBox(box)
	stride := len(lower)
	for i := int32(0); int(i)*stride < len(trials); i++ {
		trial, parent, coins := rowOf(trials, i, stride), rowOf(parents, i, stride), draws[int(i)*stride:][:stride]
		base := rowOf(population, int32(picks[0][i]), stride)
		plus, minus := rowOf(population, int32(picks[1][i]), stride), rowOf(population, int32(picks[2][i]), stride)
		var strayed uint64
		for j := range trial {
			v := cross(parent[j], snapped(math.FMA(plus[j]-minus[j], scale, base[j]), snap), coins[j], int64(limit))
			if trial[j] = v; !(v >= lower[j] && v <= upper[j]) {
				strayed = 1
			}
		}
		strays = strays<<1 | strayed
	}
	return strays
}

func redrawRowsGo(x, box []float64, rows []int32, words []uint64) {
	lower, upper := splitBox(box)
	for i, r := range rows {
		row := rowOf(x, r, len(lower))
		for j, v := range row {
			if !(v >= lower[j] && v <= upper[j]) {
				row[j] = math.FMA(upper[j]-lower[j], uniform(words[i*len(lower)+j]), lower[j])
			}
		}
	}
}

// GuidedTrials writes DE/current-to-pbest/1/bin trials. For trial i, the rows
// partners[4i:4i+4] of population are the parent x, the guide p, and b and c.
// With probability crossovers[i], and always for one random j,
//
//	trial[j] = x[j] + scales[i]·((p[j] − x[j]) + (b[j] − c[j]))
//
// or halfway from x[j] to the bound that this passes; otherwise it is x[j].
func (b *Breeder) GuidedTrials(trials, population soa.Matrix, g *Generator, partners []int32, scales, crossovers []float64) {
	partners = partners[: 4*trials.Rows : len(partners)]
	checkRows(partners, population.Rows)
	out, parents, stride, limits := b.box.values(&trials), b.box.values(&population), b.box.stride(), &b.picks[0]
	for first := 0; first < trials.Rows; first += b.rows {
		n := min(b.rows, trials.Rows-first)
		words, draws := b.draw(g, n)
		for i, crossover := range crossovers[first : first+n] {
			limits[i] = drawLimit(crossover)
			draws[i*stride+int(words[i]>>32*uint64(trials.Cols)>>32)] = 0
		}
		guidedTrials(out[first*stride:], parents, b.box.bounds, partners[4*first:], draws, scales[first:first+n], limits, b.box.snap)
	}
}

func guidedTrialsGo(trials, population, box []float64, partners []int32, draws []uint16, scales []float64, limits *[breedRows]int64, snap float64) {
	lower, upper := splitBox(box)
	stride := len(lower)
	for i, scale := range scales {
		row := func(k int) []float64 { return rowOf(population, partners[4*i+k], stride) }
		guidedTrialGo(rowOf(trials, int32(i), stride), row(0), row(1), row(2), row(3), lower, upper, draws[i*stride:], limits[i], scale, snap)
	}
}

// guidedTrialGo leaves the rare values that reach a bound to a second loop, which keeps the first one short.
func guidedTrialGo(trial, parent, guide, plus, minus, lower, upper []float64, coins []uint16, limit int64, scale, snap float64) {
	n := len(trial)
	parent, guide, plus, minus, lower, upper, coins = parent[:n], guide[:n], plus[:n], minus[:n], lower[:n], upper[:n], coins[:n]
	for j, old := range parent {
		trial[j] = math.FMA((guide[j]-old)+(plus[j]-minus[j]), scale, old)
	}
	for j, mutant := range trial {
		old, v := parent[j], snapped(mutant, snap)
		if low, high := lower[j], upper[j]; !(mutant > low && mutant < high && v > low && v < high) {
			v = halfwayIn(old, mutant, low, high, snap)
		}
		trial[j] = cross(old, v, coins[j], limit)
	}
}

func halfwayIn(old, mutant, lower, upper, snap float64) float64 {
	if bounded := clamp(mutant, lower, upper); bounded != mutant {
		mutant = math.FMA(bounded-old, 0.5, old)
	}
	return clamp(snapped(mutant, snap), lower, upper)
}
