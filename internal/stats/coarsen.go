package stats

import "math"

// Coarsen returns errors with those under the resolution as 0, and the others
// rounded to a multiple of it. A resolution of 0 changes nothing.
func Coarsen(errors []float64, resolution float64) []float64 {
	coarse := make([]float64, len(errors))
	for i, e := range errors {
		switch steps := e / resolution; {
		case resolution <= 0 || steps >= 1<<52:
			coarse[i] = e
		case steps >= 1:
			coarse[i] = math.Round(steps) * resolution
		}
	}
	return coarse
}
