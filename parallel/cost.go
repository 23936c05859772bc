package parallel

import "time"

const (
	// shareAbove is the cost of a batch from which sharing repays moving its data between cores.
	shareAbove = 30 * time.Microsecond
	// chunkTime is the most work in one chunk: long beside claiming it, short enough to balance.
	chunkTime = 10 * time.Microsecond
	// Batches that take less than tooQuick are timed one in sampleEvery, as the clock would slow them.
	tooQuick, sampleEvery = 4 * time.Microsecond, 4
	// surelySlow is the length of a sample that is believed without a second one.
	surelySlow = 2 * time.Millisecond
	// After items that slow, it takes more than doubted quick samples in a row to believe that they are over.
	// A simulator that refuses some points at once would otherwise get its next batch on one goroutine.
	doubted = 8
)

var epoch = time.Now()

// now reads the monotonic clock alone, at half the cost of time.Now.
func now() time.Duration { return time.Since(epoch) }

// costModel estimates the time that one item takes.
type costModel struct {
	// The lesser of the last two samples counts, so that one interruption changes nothing.
	latest, previous float64
	untimed, doubts  int
	known            bool
}

func (c *costModel) perItem() float64 { return min(c.latest, c.previous) }

func (c *costModel) worthSharing(n int) bool {
	return !c.known || c.perItem()*float64(n) >= float64(shareAbove)
}

func (c *costModel) chunk(n, grain int) int {
	if !c.known {
		return grain
	}
	return int(min(float64(chunkTime)/(c.perItem()+1), float64(n)))
}

func (c *costModel) wantsSample(n int) bool {
	c.untimed = (c.untimed + 1) % sampleEvery
	return c.untimed == 0 || !c.known || c.latest*float64(n) >= float64(tooQuick)
}

func (c *costModel) record(elapsed time.Duration, items int) {
	if items == 0 {
		return
	}
	if elapsed/time.Duration(items) > surelySlow {
		c.doubts = doubted
	} else if c.doubts > 0 {
		c.doubts--
		return
	}
	c.previous, c.latest = c.latest, float64(elapsed)/float64(items)
	if !c.known || elapsed > surelySlow {
		c.previous = c.latest
	}
	c.known = true
}
