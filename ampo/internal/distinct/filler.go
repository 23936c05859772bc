package distinct

import (
	"errors"
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/splitmix"
)

var errMisfit = errors.New("its pending batch does not fit its search")

// maxDraws is how many random points in a row may be known before the points are gone through in order.
const maxDraws = 8

// filler supplies points that no method asked for.
type filler struct {
	space *search.Space
	// points is the number of points in the space, or math.MaxInt if it has more than maxEntries.
	points int
	random uint64
	// cursor is the number of the next point in order.
	cursor int
}

func newFiller(space *search.Space) filler {
	if count := space.Points(); count <= maxEntries {
		return filler{space: space, points: int(count)}
	}
	return filler{space: space, points: math.MaxInt}
}

// start gives the filler a stream of its own, so that it takes no numbers from the method.
func (f *filler) start(seed uint64) { f.random, f.cursor = ^seed, 0 }

// next writes a point, after that many that were known. It reports whether the point is one of a complete list.
func (f *filler) next(x []float64, failures int) (listed bool) {
	listed = f.points < math.MaxInt && failures >= maxDraws
	rest := f.cursor
	for j, lower := range f.space.Lower {
		switch upper := f.space.Upper[j]; {
		case lower == upper:
			x[j] = lower
		case listed:
			count := int(f.space.Choices(j))
			x[j], rest = math.Ceil(lower)+float64(rest%count), rest/count
		default:
			x[j] = min(math.FMA(splitmix.Unit(splitmix.Next(&f.random)), upper-lower, lower), upper)
		}
	}
	if listed {
		f.cursor = (f.cursor + 1) % f.points
	}
	return listed
}

func (f *filler) visit(c *snapshot.Codec) {
	c.Word(&f.random)
	c.Count(&f.cursor)
}
