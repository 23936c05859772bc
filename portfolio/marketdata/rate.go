package marketdata

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ParseRate reads a yearly rate written as "4.2%", "4,2 %" or "0.042" and returns
// it as a fraction. A bare number of 0.25 or more in size is refused, because it
// is probably a percentage that lost its sign.
func ParseRate(text string) (float64, error) {
	digits, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	digits = strings.NewReplacer(",", ".", "−", "-").Replace(strings.TrimSpace(digits))
	rate, err := strconv.ParseFloat(digits, 64)
	if err != nil || strings.Trim(digits, "0123456789+-.eE") != "" {
		return 0, fmt.Errorf("%q is not a rate: write it as 4.2%% or 0.042", text)
	}
	if !percent {
		if math.Abs(rate) >= 0.25 {
			return 0, fmt.Errorf("the rate %s needs a percent sign: write %s%%, or %.10g%% if that is what you mean", digits, digits, rate*100)
		}
		return rate, nil
	}
	// Moving the exponent gives 4.2% the same bits as 0.042, which dividing may not.
	if exact, err := strconv.ParseFloat(digits+"e-2", 64); err == nil {
		return exact, nil
	}
	return rate / 100, nil
}
