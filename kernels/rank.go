package kernels

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/soa"
)

// Sorter orders values without allocating.
type Sorter struct {
	keys, ranks []int64
	spare       []int32
}

// NewSorter returns a Sorter for up to capacity values.
func NewSorter(capacity int) *Sorter {
	n := soa.Pad(capacity)
	return &Sorter{keys: make([]int64, n), ranks: make([]int64, n), spare: make([]int32, n)}
}

// countingLimit is the length up to which counting smaller keys beats a radix sort.
var countingLimit = [...]int{backend.Go: 64, backend.AVX2: 192, backend.AVX512: 400}

var rankStair = [16]int64{8: 1, 1, 1, 1, 1, 1, 1, 1}

// Order writes the indices of values into dst, that of the smallest first.
// Equal values keep their order, and NaN counts as +Inf.
func (s *Sorter) Order(dst []int32, values []float64) {
	dst, keys := dst[:len(values)], s.keys[:soa.Pad(len(values))]
	if len(values) > 0 {
		*(*[soa.Lanes]int64)(keys[len(keys)-soa.Lanes:]) = lastKeys
	}
	if len(values) < soa.Lanes {
		toKeysGo(keys, values)
	} else {
		toKeys(keys, values)
	}
	if len(values) > countingLimit[backend.Active] {
		s.radixSort(dst, keys[:len(values)])
		return
	}
	rankKeys(s.ranks, keys, &rankStair)
	for i, rank := range s.ranks[:len(values)] {
		dst[rank] = int32(i)
	}
}

const infinityBits = 0x7ff << 52

// lastKeys pad the keys, and sort behind them.
var lastKeys = [soa.Lanes]int64(slices.Repeat([]int64{infinityBits}, soa.Lanes))

func toKeysGo(keys []int64, values []float64) {
	for i, v := range values {
		keys[i] = sortKey(v)
	}
}

// sortKey is an integer that sorts as v does.
func sortKey(v float64) int64 {
	if math.IsNaN(v) {
		return infinityBits
	}
	signed := int64(math.Float64bits(v))
	sign := signed >> 63
	return (signed&math.MaxInt64 ^ sign) - sign
}

func rankKeysGo(ranks, keys []int64, _ *[16]int64) {
	ranks = ranks[:len(keys)]
	for i, key := range keys {
		var rank int64
		for j, earlier := range keys[:i] {
			var before int64
			if earlier <= key {
				before = 1
			}
			rank += before
			ranks[j] += 1 - before
		}
		ranks[i] = rank
	}
}

// radixSort takes the keys a byte at a time, and skips the bytes in which they all agree.
func (s *Sorter) radixSort(dst []int32, keys []int64) {
	var varying int64
	for i := range keys {
		keys[i] ^= math.MinInt64
		varying |= keys[i] ^ keys[0]
		dst[i] = int32(i)
	}
	from, to := dst, s.spare[:len(dst)]
	for shift := 0; shift < 64; shift += 8 {
		if uint8(varying>>shift) == 0 {
			continue
		}
		var starts [256]int32
		for _, key := range keys {
			starts[uint8(key>>shift)]++
		}
		var total int32
		for digit, count := range &starts {
			starts[digit], total = total, total+count
		}
		for _, i := range from {
			digit := uint8(keys[i] >> shift)
			to[starts[digit]] = i
			starts[digit]++
		}
		from, to = to, from
	}
	copy(dst, from)
}

// AnyBelow reports whether some value is below limit or NaN.
func AnyBelow(values []float64, limit float64) bool {
	if len(values) < soa.Lanes {
		return anyBelowGo(values, limit)
	}
	return anyBelow(values, limit)
}

func anyBelowGo(values []float64, limit float64) bool {
	for _, v := range values {
		if !(limit <= v) {
			return true
		}
	}
	return false
}
