package yardstick

import (
	"math"
	"sync"
)

// noisy returns smooth functions with a minimum of 1, seen through Gaussian noise.
func noisy(seed uint64) []entry {
	const relative, absolute = true, false
	return []entry{
		withNoise(landscape{name: "noisy-sphere", dim: 3, reach: 5, shape: sphere}, 1e-2, absolute, seed),
		withNoise(landscape{name: "noisy-valley", dim: 2, reach: 5, shape: valley}, 1e-2, relative, seed),
		withNoise(landscape{name: "noisy-ellipsoid", dim: 6, reach: 100, place: nearOrigin, start: true, shape: ellipsoid(100)}, 1e-2, relative, seed),
		withNoise(landscape{name: "noisy-ellipsoid", dim: 5, reach: 10, start: true, shape: ellipsoid(100)}, 1e-2, absolute, seed),
		withNoise(landscape{name: "jittery-valley", dim: 4, reach: 3, shape: valley}, 1e-4, absolute, seed),
		withNoise(landscape{name: "jittery-ellipsoid", dim: 8, reach: 5, place: onBounds, shape: ellipsoid(1e3)}, 1e-4, relative, seed),
		withNoise(landscape{name: "noisy-soft-absolute", dim: 10, reach: 10, place: nearCorner, shape: softAbsolute}, 5e-2, relative, seed),
		withNoise(landscape{name: "noisy-sphere", dim: 12, reach: 5, shape: sphere}, 5e-2, absolute, seed),
	}
}

// withNoise draws new noise for every call. The tolerance is its deviation at the minimum.
func withNoise(l landscape, deviation float64, relative bool, seed uint64) entry {
	e := l.build(seed)
	shape, random := e.Func, newSource(e.Name+" noise", seed)
	clean := func(x vector) float64 { return 1 + shape(x) }
	var drawing sync.Mutex
	e.Minimum, e.Tolerance, e.Clean = 1, deviation, clean
	e.Func = func(x vector) float64 {
		drawing.Lock()
		noise := deviation * random.NormFloat64()
		drawing.Unlock()
		if relative {
			return clean(x) * math.Exp(noise)
		}
		return clean(x) + noise
	}
	return e
}
