package fit

import (
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/internal/splitmix"
)

type random struct{ state uint64 }

func (r *random) word() uint64          { return splitmix.Next(&r.state) }
func (r *random) unit() float64         { return splitmix.Unit(r.word()) }
func (r *random) chance(p float64) bool { return r.unit() < p }
func (r *random) below(n int) int       { return int(r.word() % uint64(n)) }

func (r *random) uniform(low, high float64) float64 { return low + float64(r.unit()*(high-low)) }

func (r *random) logUniform(low, high float64) float64 {
	return portable.Exp(r.uniform(portable.Log(low), portable.Log(high)))
}

// sign is 1 with the given probability, or else −1.
func (r *random) sign(positive float64) float64 {
	if r.chance(positive) {
		return 1
	}
	return -1
}

// spread is a factor that is mostly near 1, but now and then many powers of ten away.
func (r *random) spread() float64 {
	switch u := r.unit(); {
	case u < 0.6:
		return r.logUniform(0.3, 3)
	case u < 0.9:
		return r.logUniform(0.02, 50)
	}
	return r.logUniform(1e-6, 1e6)
}

func (r *random) member(s set) int {
	for skip := r.below(s.size()); skip > 0; skip-- {
		s &= s - 1
	}
	return s.first()
}
