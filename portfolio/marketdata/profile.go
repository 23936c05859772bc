package marketdata

import "math"

// profile describes a column well enough to tell prices from returns.
type profile struct {
	values, negatives, zeros int
	lowest, highest          float64
	// size is the median magnitude of the values other than 0, and meanSize the mean of all.
	size, meanSize float64
	// move is the median relative change between positive values.
	move float64
	// memory is the autocorrelation at lag 1: near 1 for prices and near 0 for returns.
	memory float64
}

func profileOf(values []float64) profile {
	const maxSample = 128
	p := profile{lowest: math.Inf(1), highest: math.Inf(-1)}
	sum := 0.0
	for _, v := range values {
		if math.IsNaN(v) {
			continue
		}
		p.values++
		if v < 0 {
			p.negatives++
		} else if v == 0 {
			p.zeros++
		}
		p.lowest, p.highest = min(p.lowest, v), max(p.highest, v)
		sum += v
		p.meanSize += math.Abs(v)
	}
	if p.values == 0 {
		return p
	}
	mean := sum / float64(p.values)
	p.meanSize /= float64(p.values)

	var sizes, moves []float64
	var variance, covariance, deviation, positive float64
	stride, seen := 1+(p.values-p.zeros)/maxSample, 0
	for _, v := range values {
		if math.IsNaN(v) || v == 0 {
			continue
		}
		covariance += float64(deviation * (v - mean))
		deviation = v - mean
		variance += float64(deviation * deviation)
		if seen++; seen%stride == 0 {
			sizes = append(sizes, v)
			if v > 0 && positive > 0 {
				moves = append(moves, max(v/positive, positive/v)-1)
			}
		}
		if v > 0 {
			positive = v
		}
	}
	p.size, p.move = medianAbs(sizes), medianAbs(moves)
	if variance > 0 {
		p.memory = covariance / variance
	}
	return p
}

func (p profile) negativeShare() float64 { return float64(p.negatives) / float64(max(p.values, 1)) }

// isLevel reports whether the column behaves as a price does, bar a few bad cells.
func (p profile) isLevel() bool {
	return p.size > 0 && (p.negatives <= 1 && p.values > 2 || p.negativeShare() <= 0.1) && p.move < 0.3
}

// swings reports whether the column has gains and losses.
func (p profile) swings() bool { return p.negatives > 0 && !p.isLevel() }

func medianOf(profiles []profile, measure func(profile) float64) float64 {
	values := make([]float64, len(profiles))
	for i, p := range profiles {
		values[i] = max(measure(p), 0)
	}
	return medianAbs(values)
}
