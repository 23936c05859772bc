package folds

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/soa"
)

// Transpose fills a tile from the first 1 to 8 padded rows of x. The last of
// them fills the spare lanes too, and needs no padding.
func Transpose(tile, x []float64, rows int) {
	cols := len(tile) / lanes
	tile, stride := tile[:cols*lanes], soa.Pad(cols)
	if len(x) < rows*stride { // the assembly reads columns in pairs
		transposeRowsGo(tile, x, stride, rows)
		return
	}
	transposeRows(tile, x, stride, rows)
}

func transposeRowsGo(tile, x []float64, stride, rows int) {
	for lane := range lanes {
		for j, v := range x[min(lane, rows-1)*stride:][:len(tile)/lanes] {
			tile[j*lanes+lane] = v
		}
	}
}

// foldPrefixSquares transposes as it goes, since a prefix sum cannot run along a row.
func foldPrefixSquares(dst, x, origin []float64) {
	stride := soa.Pad(len(origin))
	for from := 0; from < len(dst); from += lanes {
		var sums Block
		rows, x := min(lanes, len(dst)-from), x[from*stride:]
		if len(x) < rows*stride {
			prefixSquaresGo(&sums, x, origin, stride, rows)
		} else {
			prefixSquares(&sums, x, origin, stride, rows)
		}
		copy(dst[from:], sums[:])
	}
}

func prefixSquaresGo(dst *Block, x, origin []float64, stride, rows int) {
	for i := range rows {
		var prefix, sum float64
		for j, v := range x[i*stride:][:len(origin)] {
			prefix += v - origin[j]
			sum += float64(prefix * prefix)
		}
		dst[i] = sum
	}
}

// Shift sets the tile dst to (x − origin)·scale, and distance to Σ(x − origin)².
func Shift(dst []float64, distance *Block, x, origin []float64, scale float64) {
	size := len(origin) * lanes
	shiftTile(dst[:size:len(dst)], distance, x[:size:len(x)], origin, scale)
}

func shiftTileGo(dst []float64, distance *Block, x, origin []float64, scale float64) {
	*distance = Block{}
	for j, centre := range origin {
		out := (*Block)(dst[j*lanes:])
		for lane, v := range (*Block)(x[j*lanes:]) {
			moved := v - centre
			out[lane] = moved * scale
			distance[lane] += float64(moved * moved)
		}
	}
}

// Blend sets dst to the weighted mean of a block of values for each decay. At
// squared distance d the weight is exp(decay·d)/√d, or 1e99 when d is 0. If all
// the weights are 0, they count as equal. Blend overwrites distances.
func Blend(dst *Block, distances, values, decays []float64) {
	size := len(decays) * lanes
	blendTile(dst, distances[:size:len(distances)], values[:size:len(values)], decays)
}

func blendTileGo(dst *Block, distances, values, decays []float64) {
	weights := distances
	for lane := range dst {
		var total, mean float64
		for j, decay := range decays {
			weight := 1e99
			if d := distances[j*lanes+lane]; d != 0 {
				weight = portable.Exp(d*decay) / math.Sqrt(d)
			}
			weights[j*lanes+lane] = weight
			total += weight
		}
		for j := range decays {
			share := weights[j*lanes+lane] / total
			if total == 0 {
				share = 1 / float64(len(decays))
			}
			mean += float64(share * values[j*lanes+lane])
		}
		dst[lane] = mean
	}
}
