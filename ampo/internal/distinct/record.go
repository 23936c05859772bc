package distinct

import (
	"math"
	"math/bits"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// record holds the values of points, which it knows by a 64-bit hash alone. Two of a million
// points share one in 1 run of 30 million, and then the search is misled once; the result never is.
type record struct {
	// keys and values have an entry for each point, in the order of arrival.
	keys   []uint64
	values search.Outcome
	// slots is a hash table, by open addressing, of entries counted from 1.
	slots []int32
	shift uint
	// rounders has for each variable a number whose addition rounds it as evaluation will.
	rounders    []float64
	constraints int
}

func newRecord(space *search.Space) record {
	r := record{rounders: make([]float64, space.Dim), constraints: space.Constraints.Count()}
	for _, j := range space.Integers {
		r.rounders[j] = 0x1.8p52
	}
	return r
}

// reserve makes room for that many entries, and keeps those that there are.
func (r *record) reserve(entries int) {
	if entries > cap(r.keys) {
		r.grow(max(entries, 2*cap(r.keys), 32))
	}
}

func (r *record) grow(capacity int) {
	keys, values := r.keys, r.values
	// A table that is at most a quarter full seldom needs a second probe.
	size := bits.Len(uint(4*capacity - 1))
	r.keys, r.values = make([]uint64, 0, capacity), search.NewOutcome(capacity, r.constraints)
	r.slots, r.shift = make([]int32, 1<<size), uint(64-size)
	for i, key := range keys {
		r.enter(key)
		r.values.SetRow(i, &values, i)
	}
}

func (r *record) clear() {
	if 32*len(r.keys) > len(r.slots) {
		clear(r.slots)
	} else {
		// After a short run it is quicker to empty the slots that the keys lead to.
		for _, key := range r.keys {
			for slot := r.home(key); r.slots[slot] != 0; slot = (slot + 1) & (len(r.slots) - 1) {
				r.slots[slot] = 0
			}
		}
	}
	r.keys = r.keys[:0]
}

// key is stored in checkpoints, so it must not change. The multiplier is SplitMix64's increment.
func (r *record) key(x []float64) uint64 {
	key := uint64(0x243f6a8885a308d3)
	for j, rounder := range r.rounders {
		high, low := bits.Mul64(key^math.Float64bits(x[j]+rounder), 0x9e3779b97f4a7c15)
		key = high ^ low
	}
	return key
}

func (r *record) home(key uint64) int { return int(key * 0xbf58476d1ce4e5b9 >> r.shift) }

// enter returns a key's entry, and whether that is new. There must be room for it.
func (r *record) enter(key uint64) (entry int32, fresh bool) {
	for slot := r.home(key); ; slot = (slot + 1) & (len(r.slots) - 1) {
		entry := r.slots[slot]
		if entry == 0 {
			r.keys = append(r.keys, key)
			r.slots[slot] = int32(len(r.keys))
			return int32(len(r.keys) - 1), true
		}
		if r.keys[entry-1] == key {
			return entry - 1, false
		}
	}
}

func (r *record) visit(c *snapshot.Codec) {
	count := len(r.keys)
	c.Length(&count, 2+r.constraints)
	keys := r.keys
	if c.Reading() {
		r.clear()
		r.reserve(count)
		keys = make([]uint64, count)
	}
	for i := range count {
		c.Word(&keys[i])
		r.values.VisitRow(c, i)
		if c.Reading() {
			r.enter(keys[i])
		}
	}
}
