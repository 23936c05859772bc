package fit

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/ampo-go/ampo/internal/lanes"
	"github.com/ampo-go/ampo/kernels"
)

// spectra finds frequencies for the model's oscillators. The cost has a minimum
// for every cycle more or less over the data, far too many to find by chance.
type spectra struct {
	data     *dataset
	carriers map[lanes.Node][]*carrier
	distinct []*carrier
	// aliases are the oscillators whose frequency the data fix only up to the sampling rate.
	aliases []alias
}

// carrier is what a frequency multiplies: t in sin(w·t), or 1/λ in cos(d/λ).
type carrier struct {
	node lanes.Node
	// values is its column, whose lowest and highest are in the rows ends.
	values []float64
	ends   [2]int
	// spacing is the step of its grid if it is regular, or else finer than its rows.
	spacing   float64
	isRegular bool
	// ofData and ofResiduals hold the angular frequencies of a periodogram's peaks, the highest first.
	ofData, ofResiduals []float64
}

type alias struct {
	*carrier
	argument scalar
}

func newSpectra(f *form, d *dataset) *spectra {
	m := f.model
	s := &spectra{data: d, carriers: map[lanes.Node][]*carrier{}}
	var controlled set
	for _, oscillator := range m.oscillators(append(slices.Clone(f.basis), f.offset)...) {
		argument := m.about(oscillator).Operands[0]
		var frequencies set
		for j := range m.about(argument).parameters.all() {
			n := m.with(m.Derivative(argument, lanes.Node(j)), m.every(), m.One)
			if c := s.carrierOf(m, n); c != nil {
				s.carriers[oscillator], frequencies = append(s.carriers[oscillator], c), frequencies|only(j)
			}
		}
		// Only the first oscillator of a frequency counts: harmonics may lie beyond the limit.
		if list := s.carriers[oscillator]; len(list) == 1 && list[0].isRegular && frequencies&controlled == 0 {
			if setting := m.parameters[frequencies.first()]; !setting.hasStart() {
				s.aliases = append(s.aliases, alias{list[0], m.newScalar(argument)})
			}
		}
		controlled |= frequencies
	}
	return s
}

// carrierOf returns nil for a node that does not vary.
func (s *spectra) carrierOf(m *model, n lanes.Node) *carrier {
	if !m.about(n).varies() {
		return nil
	}
	if i := slices.IndexFunc(s.distinct, func(c *carrier) bool { return c.node == n }); i >= 0 {
		return s.distinct[i]
	}
	c := &carrier{node: n, values: evaluate(m.Graph, n, make([]float64, len(m.parameters)), s.data.columns, s.data.rows())}
	sorted := slices.Compact(slices.Sorted(slices.Values(c.values)))
	if !isScale(sorted[len(sorted)-1] - sorted[0]) {
		return nil
	}
	c.ends = [2]int{slices.Index(c.values, sorted[0]), slices.Index(c.values, sorted[len(sorted)-1])}
	c.spacing, c.isRegular = spacing(sorted)
	c.ofData = c.peaks(s.data.deviations(), s.data.factors())
	s.distinct = append(s.distinct, c)
	return c
}

// spacing returns the step of the grid that the sorted values lie on, up to the digits that a
// file keeps. Irregular rows show frequencies far above their mean rate, so they get a finer one.
func spacing(sorted []float64) (step float64, isRegular bool) {
	gaps := make([]float64, len(sorted)-1)
	for i := range gaps {
		gaps[i] = sorted[i+1] - sorted[i]
	}
	least, steps := slices.Min(gaps), 0.0
	for _, gap := range gaps {
		steps += math.Round(gap / least)
	}
	span := sorted[len(gaps)] - sorted[0]
	step = span / steps
	offGrid := func(v float64) bool { return math.Abs(math.Remainder((v-sorted[0])/step, 1)) > 0.02 }
	if steps < 1e9 && !slices.ContainsFunc(sorted, offGrid) {
		return step, true
	}
	slices.Sort(gaps)
	refinement := min(max(20_000/float64(len(gaps)), 1), 32)
	return max(gaps[len(gaps)/2], span/float64(16*len(gaps))) / refinement, false
}

func (c *carrier) span() float64 { return c.values[c.ends[1]] - c.values[c.ends[0]] }

// peaks grids the weighted residuals, and returns the highest peaks of their Fourier transform.
func (c *carrier) peaks(residuals, factors []float64) []float64 {
	const mostPeaks, mostCells = 48, 1 << 20
	step := max(c.spacing, c.span()/float64(max(mostCells, 2*len(residuals))))
	cells := int(c.span()/step) + 2
	padding := 4
	if cells > mostCells/16 {
		padding = 2
	}
	size := 1 << bits.Len(uint(padding*cells-1))
	re, im := make([]float64, size), make([]float64, size)
	for i, v := range c.values {
		if r := float64(residuals[i] * factors[i]); isFinite(r) {
			re[int((v-c.values[c.ends[0]])/step+0.5)] += r
		}
	}
	fourier(re, im)
	power := re[:size/2+2]
	for k := range power {
		power[k] = square(re[k]) + square(im[k])
	}
	var tops []int
	for k := 1; k <= size/2; k++ {
		if power[k] > power[k-1] && power[k] >= power[k+1] {
			if place, _ := slices.BinarySearchFunc(tops, k, func(i, k int) int { return cmp.Compare(power[k], power[i]) }); place < mostPeaks {
				tops = slices.Insert(tops[:min(len(tops), mostPeaks-1)], place, k)
			}
		}
	}
	frequencies := make([]float64, len(tops))
	for i, k := range tops {
		frequencies[i] = 2 * math.Pi * float64(k) / (float64(size) * step)
	}
	return frequencies
}

// fourier is the radix-2 transform, in place. Unlike a library's, it has the same bits on every CPU.
func fourier(re, im []float64) {
	n := len(re)
	cos, sin := make([]float64, n/2), make([]float64, n/2)
	for i := range n {
		if j := int(bits.Reverse(uint(i)) >> (bits.UintSize - bits.TrailingZeros(uint(n)))); i < j {
			re[i], re[j], im[i], im[j] = re[j], re[i], im[j], im[i]
		}
	}
	for half := 1; half < n; half *= 2 {
		for k := range half {
			sin[k] = -math.Pi * float64(k) / float64(half)
		}
		kernels.Cos(cos[:half], sin[:half])
		kernels.Sin(sin[:half], sin[:half])
		for first := 0; first < n; first += 2 * half {
			for k := range half {
				i, j := first+k, first+k+half
				a, b := float64(cos[k]*re[j])-float64(sin[k]*im[j]), float64(cos[k]*im[j])+float64(sin[k]*re[j])
				re[i], im[i], re[j], im[j] = re[i]+a, im[i]+b, re[i]-a, im[i]-b
			}
		}
	}
}

// update looks for frequencies in what a fit leaves of the data.
func (s *spectra) update(residuals []float64) {
	for _, c := range s.distinct {
		c.ofResiduals = c.peaks(residuals, s.data.factors())
	}
}

// frequency draws one near a peak, favouring the highest, or one that would make peaks as harmonics or beats.
func (c *carrier) frequency(r *random) float64 {
	peaks := c.ofData
	if len(c.ofResiduals) > 0 && r.chance(0.5) {
		peaks = c.ofResiduals
	}
	if len(peaks) == 0 {
		return unset
	}
	peak := func(among int) float64 {
		among = min(among, len(peaks))
		return peaks[min(int(r.logUniform(1, float64(among+1))), among)-1] + r.uniform(-1, 1)/c.span()
	}
	switch u := r.unit(); {
	case u < 0.2:
		return peak(4) * [...]float64{0.5, 0.5, 2, 1.0 / 3}[r.below(4)]
	case u < 0.4:
		return math.Abs(peak(1)+float64(r.sign(0.5)*peak(4))) * [...]float64{0.5, 0.5, 1}[r.below(3)]
	}
	return peak(len(peaks))
}

// isAliased reports whether an oscillator turns by more than half a cycle from row to row.
func (s *spectra) isAliased(x []float64) bool {
	return slices.ContainsFunc(s.aliases, func(a alias) bool {
		turn := a.argument.at(x, s.data, a.ends[1]) - a.argument.at(x, s.data, a.ends[0])
		return math.Abs(turn)*a.spacing > math.Pi*a.span()
	})
}
