package sqp

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
)

// epsilon is the spacing of numbers near 1.
const epsilon = 0x1p-52

// variable is what the search knows of the scale of one variable.
type variable struct {
	// index is its place in a point.
	index        int
	lower, upper float64

	// unit is the change of x for a step of 1. Gradients and the model are in these units.
	unit float64
	// logarithmic marks a variable whose steps multiply it. Its unit is |x|.
	logarithmic bool
	// size is the distance over which the functions are thought to change by much.
	size, firstSize float64
	// reach is 1/√(∂²f/∂x²) as last measured, or 0 if that is unknown.
	reach float64
	// h is the interval of the latest difference.
	h float64
	// wall is ±1 if there is no value just above or below x.
	wall int
	// down and up are the steps that lead to the bounds.
	down, up float64
}

// firstInterval is the first h, in sizes. It is long enough to measure the curvature well.
const firstInterval = 1e-3

// start takes the scale from the value itself, since users seldom know tight bounds.
func (v *variable) start(x float64) {
	v.size = v.magnitude(x)
	if v.size < 0x1p-1000 {
		v.size = max(1e-4*v.width(), min(v.width(), 0x1p-1000))
	}
	v.unit, v.firstSize, v.h = v.size, v.size, firstInterval*v.size
	v.logarithmic, v.reach, v.wall = false, 0, 0
}

func (v *variable) width() float64 { return v.upper - v.lower }

// magnitude is |x|, unless a narrow box far from 0 says more about the scale.
func (v *variable) magnitude(x float64) float64 { return min(math.Abs(x), v.width()) }

// inside limits x to the bounds, and keeps slow subnormal numbers out.
func (v *variable) inside(x float64) float64 {
	if !(math.Abs(x) >= 0x1p-1022) {
		x = 0
	}
	return min(max(x, v.lower), v.upper)
}

func (v *variable) shortestInterval(x float64) float64 { return max(16*epsilon*math.Abs(x), 0x1p-1020) }
func (v *variable) longestInterval() float64           { return v.width() / 8 }

// neighbours returns the values at which to take differences: one on each side, or two on the side that has room.
func (v *variable) neighbours(x, h float64) (first, second float64) {
	switch {
	case x+h > v.upper || v.wall > 0 && x-2*h >= v.lower:
		return v.inside(x - h), v.inside(x - 2*h)
	case x-h < v.lower || v.wall < 0:
		return v.inside(x + h), v.inside(x + 2*h)
	}
	return v.inside(x + h), v.inside(x - h)
}

// after is the value that a step of d leads to from x.
func (v *variable) after(x, d float64) float64 {
	down, up := v.down, v.up
	// A step that is meant to meet a bound must do so exactly.
	const nearly = 1 - 1e-12
	switch d = min(max(d, down), up); {
	case d == 0:
		return x
	case d <= nearly*down:
		return v.lower
	case d >= nearly*up:
		return v.upper
	case v.logarithmic:
		return v.inside(x * portable.Exp(d*math.Copysign(1, x)))
	}
	return v.inside(math.FMA(d, v.unit, x))
}

// measureRoom sets down and up.
func (v *variable) measureRoom(x float64) {
	v.down, v.up = v.stepTo(x, v.lower), v.stepTo(x, v.upper)
	if v.wall < 0 {
		v.down = 0
	} else if v.wall > 0 {
		v.up = 0
	}
}

func (v *variable) stepTo(x, bound float64) float64 {
	if !v.logarithmic {
		return (bound - x) / v.unit
	}
	if bound/x <= 0 {
		return math.Copysign(math.Inf(1), -x)
	}
	return portable.Log(bound/x) * math.Copysign(1, x)
}

// follow updates the scale for a move.
func (v *variable) follow(from, to float64) {
	if from != to {
		v.wall = 0
	}
	if v.logarithmic && to != 0 {
		v.unit, v.size, v.reach = math.Abs(to), math.Abs(to), v.reach*(to/from)
	}
	v.logarithmic = v.logarithmic && to != 0
}

// atWall reports whether a variable is held by the edge of where there are values. That edge may lie at any angle.
func atWall(v variable) bool { return v.wall != 0 }
