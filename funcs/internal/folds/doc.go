// Package folds reduces each point to the sum, product or maximum of a term over
// its coordinates, which is how the benchmark functions are built. It also
// shifts and rotates the points beforehand. The generator of package kernels
// writes its assembly, and every back end gives the bits of the Go reference.
//
// There are two layouts. A [RowFold] works along padded rows as they come, in
// eight partial results. The rest works on a tile: eight points, one to a lane,
// with coordinate j of point l at index 8j+l. A tile costs a transposition, but
// makes rotations and short runs of coordinates fill the vector.
package folds

import "github.com/ampo-go/ampo/soa"

const lanes = soa.Lanes

// Block holds a value for each point of a tile.
type Block = [lanes]float64
