package funcs

import (
	"runtime"
	"slices"
	"sync"

	"github.com/ampo-go/ampo/funcs/internal/folds"
	"github.com/ampo-go/ampo/soa"
)

// placement is the data of one ingredient, official or generated.
type placement struct {
	shift   []float64
	matrix  []folds.SparseRow // by row
	shuffle []int             // a hybrid's order of the rotated variables
}

// component is an ingredient with its data.
type component struct {
	origin   []float64
	scale    float64
	rotation *folds.Rotation // nil if unrotated
	parts    []part
	height   float64
}

// newComponent builds a hybrid's shuffle and scales into its rotation.
func newComponent(in ingredient, p placement, offsets []float64) component {
	c := component{origin: slices.Clone(p.shift), scale: 1, height: in.height}
	for j, offset := range offsets {
		c.origin[j] += offset
	}
	dim := len(offsets)
	if !in.isHybrid() {
		b := in.shares[0].basic
		c.scale, c.parts = b.scale(), []part{newPart(b, dim, 0)}
		if !in.unrotated {
			c.rotation = folds.NewRotation(p.matrix)
		}
		return c
	}
	var rows []folds.SparseRow
	for i, size := range in.partSizes(dim) {
		b, spareBlocks := in.shares[i].basic, i
		c.parts = append(c.parts, newPart(b, size, (len(rows)+spareBlocks)*soa.Lanes))
		for range size {
			row := p.matrix[p.shuffle[len(rows)]]
			row.Output, row.Factors = len(rows)+spareBlocks, slices.Clone(row.Factors)
			for j := range row.Factors {
				row.Factors[j] *= b.scale()
			}
			rows = append(rows, row)
		}
	}
	c.rotation = folds.NewRotation(rows)
	return c
}

// eval gives the values at the points in w.x, and their squared distances from the origin.
func (c *component) eval(values, distances *folds.Block, w *workspace) {
	if c.rotation == nil {
		folds.Shift(w.rotated, distances, w.x, c.origin, c.scale)
	} else {
		folds.Shift(w.shifted, distances, w.x, c.origin, c.scale)
		c.rotation.Apply(w.rotated, w.shifted)
	}
	c.parts[0].eval(values, w.rotated)
	for i := 1; i < len(c.parts); i++ {
		var more folds.Block
		c.parts[i].eval(&more, w.rotated)
		for lane := range values {
			values[lane] += more[lane]
		}
	}
}

// cec evaluates a CEC function, a tile of eight points at a time.
type cec struct {
	dim        int
	minimum    float64
	components []component
	decays     []float64 // of each component's weight with distance

	// Unlike a sync.Pool's, these outlast a garbage collection.
	mutex sync.Mutex
	idle  []*workspace
}

func newCEC(number int, placements []placement, offsets []float64) *cec {
	f := &cec{dim: len(offsets), minimum: cecMinimum(number)}
	for i, in := range cecDefinitions[number].ingredients {
		f.components = append(f.components, newComponent(in, placements[i], offsets))
		f.decays = append(f.decays, -1/(float64(2*f.dim)*in.spread*in.spread))
	}
	for range runtime.GOMAXPROCS(0) {
		f.idle = append(f.idle, f.newWorkspace())
	}
	return f
}

func (f *cec) eval(dst, x []float64) {
	w, stride := f.acquire(), soa.Pad(f.dim)
	for from := 0; from < len(dst); from += soa.Lanes {
		dst := dst[from:min(from+soa.Lanes, len(dst))]
		folds.Transpose(w.x, x[from*stride:], len(dst))
		values := f.evalTile(w)
		for i := range dst {
			dst[i] = values[i] + f.minimum
		}
	}
	f.release(w)
}

func (f *cec) evalTile(w *workspace) *folds.Block {
	if len(f.components) == 1 {
		f.components[0].eval(w.result, (*folds.Block)(w.distances), w)
		return w.result
	}
	for i := range f.components {
		c, values := &f.components[i], (*folds.Block)(w.values[i*soa.Lanes:])
		c.eval(values, (*folds.Block)(w.distances[i*soa.Lanes:]), w)
		for lane, value := range values {
			values[lane] = float64(c.height*value) + float64(100*i)
		}
	}
	folds.Blend(w.result, w.distances, w.values, f.decays)
	return w.result
}

// workspace is what one call of eval writes to.
type workspace struct {
	x, shifted, rotated []float64 // tiles
	values, distances   []float64 // a block for each component
	result              *folds.Block
}

func (f *cec) newWorkspace() *workspace {
	spareBlocks := 0
	for _, c := range f.components {
		spareBlocks = max(spareBlocks, len(c.parts))
	}
	blocks := func(n int) []float64 { return soa.NewVector(n * soa.Lanes) }
	return &workspace{
		x: blocks(f.dim), shifted: blocks(f.dim), rotated: blocks(f.dim + spareBlocks),
		values: blocks(len(f.components)), distances: blocks(len(f.components)),
		result: (*folds.Block)(blocks(1)),
	}
}

// acquire allocates only when more calls overlap than ever before.
func (f *cec) acquire() *workspace {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if len(f.idle) == 0 {
		return f.newWorkspace()
	}
	w := f.idle[len(f.idle)-1]
	f.idle = f.idle[:len(f.idle)-1]
	return w
}

func (f *cec) release(w *workspace) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.idle = append(f.idle, w)
}
