package breakdown

import (
	"time"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// limits are the most that one core does in a nanosecond.
type limits struct {
	fmas float64
	// bytes counts what is read and what is written.
	bytes float64
}

func measureLimits() limits {
	const steps, copies = 1 << 18, 1 << 14
	var sums [kernels.PeakChains]float64
	// Together 16 KiB, which every L1 data cache holds.
	dst, src := soa.NewMatrix(32, 32), soa.NewMatrix(32, 32)
	return limits{
		fmas: steps * kernels.PeakChains / leastNanos(func() { kernels.PeakFMA(&sums, 1, 1, steps) }),
		bytes: copies * float64(2*8*len(src.Data)) / leastNanos(func() {
			for range copies {
				kernels.Copy(dst, src)
			}
		}),
	}
}

// leastNanos is the best of many timings, since a limit is what nothing disturbed.
func leastNanos(work func()) float64 {
	least := time.Hour
	for range 50 {
		began := time.Now()
		work()
		least = min(least, time.Since(began))
	}
	return float64(least)
}
