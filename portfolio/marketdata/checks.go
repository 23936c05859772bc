package marketdata

import (
	"fmt"
	"math"
	"slices"

	"github.com/ampo-go/ampo/internal/table/cell"
)

// checkShape refuses tables of numbers that are not series of separate assets.
func (r *series) checkShape(t *table) error {
	switch {
	case r.dates == nil && r.isSymmetric():
		return r.src.errorf("the table is symmetric, like a matrix of covariances or correlations, but prices or returns are needed; --kind overrides this")
	case !t.quotes && r.isOneAssetsRange():
		return r.src.errorf("the columns look like the open, high, low and close of one asset; name the closing price with --assets, or give --kind prices only if they are four assets")
	}
	return nil
}

func (r *series) isSymmetric() bool {
	if len(r.columns) != len(r.rows) || len(r.rows) < 3 {
		return false
	}
	for j, c := range r.columns {
		for i := range j + 1 {
			if c.values[i] != r.columns[i].values[j] || c.values[j] <= 0 {
				return false
			}
		}
	}
	return true
}

// isOneAssetsRange looks for four neighbouring columns of which one is always
// the highest and one the lowest, while the other two keep changing places.
func (r *series) isOneAssetsRange() bool {
	const minRows, maxColumns = 10, 8
	if len(r.rows) < minRows || len(r.columns) > maxColumns {
		return false
	}
	for start := 0; start+4 <= len(r.columns); start++ {
		group := r.columns[start : start+4]
		var crossings, dominated int
		for a, upper := range group {
			for _, lower := range group[a+1:] {
				above, below := false, false
				for i, v := range upper.values {
					above, below = above || v > lower.values[i], below || v < lower.values[i]
				}
				if above && below {
					crossings++
				} else if (above || below) && math.Abs(upper.values[0]/lower.values[0]-1) < 0.1 {
					dominated++
				}
			}
		}
		if crossings == 1 && dominated == 5 {
			return true
		}
	}
	return false
}

// maxGrowth keeps sums of squared returns far from overflow, whatever the options say.
const maxGrowth = 1e12

// checkPrices refuses prices that cannot be.
func (r *series) checkPrices() error {
	const impossibleJump = 50
	s := r.src
	r.prices = true
	for _, c := range r.columns {
		if i := slices.IndexFunc(c.values, func(v float64) bool { return v <= 0 }); i >= 0 {
			return s.cellErrorf(r.rows[i], c.column, "the price %v of %s is not above 0; leave a missing price empty, or give --kind returns if these are returns", c.values[i], cell.Quote(c.name))
		}
	}
	for _, c := range r.columns {
		previous := math.NaN()
		for i, v := range c.values {
			if math.IsNaN(v) {
				continue
			}
			jump := max(v/previous, previous/v)
			if jump > maxGrowth || jump > impossibleJump && s.opts.Kind == "" {
				return s.cellErrorf(r.rows[i], c.column, "the price of %s goes from %v to %v; check the number, or confirm it with --kind prices", cell.Quote(c.name), previous, v)
			}
			previous = v
		}
	}
	return nil
}

// noteLargestJump points out a price that about halves or doubles in the returns that are used.
func (r *series) noteLargestJump() {
	largest, at := 1.9, -1
	var jumper column
	for _, c := range r.columns {
		if c.src.file.Kind != Prices {
			continue
		}
		for i, v := range c.values {
			if jump := max(1+v, 1/(1+v)); jump > largest {
				largest, at, jumper = jump, i, c
			}
		}
	}
	if at < 0 {
		return
	}
	where := fmt.Sprintf("in row %d", r.rows[at])
	if r.dates != nil {
		where = "on " + formatDate(r.dates[at])
	}
	jumper.src.notef("the price of %s changes by %+.0f%% %s; check for a split or a slip", cell.Quote(jumper.name), 100*jumper.values[at], where)
}

// toSimpleReturns converts returns of the file's kind, and refuses those that cannot be.
func (r *series) toSimpleReturns(divisor float64) error {
	const impossibleGain = 50
	s := r.src
	for _, c := range r.columns {
		for i, v := range c.values {
			v /= divisor
			switch s.file.Kind {
			case GrossReturns:
				v--
			case LogReturns:
				v = expm1(v)
			}
			if v < -1 && (s.opts.Unit == "" || s.opts.Kind == "") || math.Abs(v) > maxGrowth || v > impossibleGain && s.opts.Kind == "" {
				return s.cellErrorf(r.rows[i], c.column, "%s has a return of %.6g%%; check the number, or say what it is with --kind and --unit", cell.Quote(c.name), 100*v)
			}
			c.values[i] = v
		}
	}
	return nil
}

// expm1 gives the same bits on every CPU and build, which math.Expm1 does not.
func expm1(x float64) float64 {
	x = max(-64, min(x, 64))
	halvings := 0
	for ; math.Abs(x) > 0.25; halvings++ {
		x /= 2
	}
	sum := 0.0
	for k := 14.0; k >= 1; k-- {
		sum = float64(x / k * (1 + sum))
	}
	for range halvings {
		sum = float64(sum * (sum + 2))
	}
	return sum
}
