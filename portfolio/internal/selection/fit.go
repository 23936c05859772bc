package selection

import (
	"math"

	"github.com/ampo-go/ampo/portfolio/internal/activeset"
)

// Fitter turns any weights into similar ones that meet the limits.
type Fitter struct {
	limits       Limits
	fewest, most int
	reserve      []activeset.Leg
	held         []holding
}

type holding struct {
	index int
	size  float64
}

// NewFitter takes limits that are possible. A Fitter serves one goroutine.
func NewFitter(limits Limits, mean []float64) *Fitter {
	f := &Fitter{limits: limits, reserve: limits.byReturn(mean), held: make([]holding, len(mean))}
	f.fewest, f.most = limits.Counts()
	return f
}

// Fit keeps the largest weights, adds assets of high return if those are too
// few, and scales and clips them so that their sizes add up to 1.
func (f *Fitter) Fit(weights []float64) {
	held := f.keepLargest(weights, f.nonzero(weights), f.most)
	if f.limits.MinWeight > 0 {
		threshold, worthwhile := totalSize(held)*f.limits.MinWeight/2, 0
		for _, h := range held {
			if h.size >= threshold {
				worthwhile++
			}
		}
		held = f.keepLargest(weights, held, max(worthwhile, f.fewest))
	}
	if len(held) < f.fewest {
		token := max(1e-9*totalSize(held), 1e-100)
		for _, leg := range f.reserve {
			if weights[leg.Asset] == 0 {
				weights[leg.Asset] = leg.Side
				if held = append(held, holding{leg.Asset, token}); len(held) == f.fewest {
					break
				}
			}
		}
	}
	f.scaleAndClip(weights, held)
}

func (f *Fitter) nonzero(weights []float64) []holding {
	count := 0
	for i, weight := range weights {
		f.held[count] = holding{i, max(math.Abs(weight), 1e-100)} // the floor keeps the scale finite
		if weight != 0 {
			count++
		}
	}
	return f.held[:count]
}

func totalSize(held []holding) (total float64) {
	for _, h := range held {
		total += h.size
	}
	return total
}

// keepLargest selects as quicksort would, without sorting either part.
func (f *Fitter) keepLargest(weights []float64, held []holding, count int) []holding {
	if len(held) <= count {
		return held
	}
	for low, high := 0, len(held)-1; low < high; {
		pivot, i, j := held[count].size, low, high
		for i <= j {
			for held[i].size > pivot {
				i++
			}
			for held[j].size < pivot {
				j--
			}
			if i <= j {
				held[i], held[j] = held[j], held[i]
				i, j = i+1, j-1
			}
		}
		if j < count {
			low = i
		}
		if count < i {
			high = j
		}
	}
	for _, h := range held[count:] {
		weights[h.index] = 0
	}
	return held[:count]
}

// scaleAndClip finds the scale at which the clipped sizes add up to 1. Each
// round pins the sizes beyond the bound that is overstepped by more in all.
func (f *Fitter) scaleAndClip(weights []float64, loose []holding) {
	lower, upper := f.limits.MinWeight, f.limits.MaxWeight
	for remaining := 1.0; len(loose) > 0; {
		scale := remaining / totalSize(loose)
		var over, under float64
		for _, h := range loose {
			size := float64(scale * h.size)
			over, under = over+max(size-upper, 0), under+max(lower-size, 0)
		}
		stillLoose := loose[:0]
		for _, h := range loose {
			size := scale * h.size
			if over > under && size <= upper || over < under && size >= lower {
				stillLoose = append(stillLoose, h)
				continue
			}
			size = min(max(size, lower), upper)
			weights[h.index], remaining = math.Copysign(size, weights[h.index]), remaining-size
		}
		loose = stillLoose
	}
}
