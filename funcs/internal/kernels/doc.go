// Package kernels holds the vector loops of the benchmark functions. The
// generator of the public package kernels writes their assembly too, and the
// same rules hold: every back end gives the bits of the Go reference.
//
// There are two layouts. A [RowFold] works along padded rows as they come, in
// eight partial results. The rest works on a tile: eight points, one to a lane,
// with coordinate j of point l at index 8j+l. A tile costs a transposition, but
// makes rotations and short runs of coordinates fill the vector.
package kernels

import "github.com/ampo-go/ampo/soa"

const lanes = soa.Lanes

// Block holds a value for each point of a tile.
type Block = [lanes]float64
