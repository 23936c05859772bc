package breakdown

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

// phases claim functions by name. A sample belongs to its innermost function
// that one claims, so the random numbers that DE draws count as random numbers.
var phases = []struct {
	name   string
	claims *regexp.Regexp
}{
	{"random numbers", regexp.MustCompile(`kernels\.(\(\*Generator\)|Gaussian)|splitmix\.|search\.\(\*Source\)\.(Word|Uniform|Normal|Deviates|take)`)},
	{"ranking", regexp.MustCompile(`kernels\.\(\*Sorter\)|search\.(Ranking|Cheapest)|paper\.\(\*Main\)\.Select`)},
	{"update", regexp.MustCompile(`paper\.\(\*Main\)`)},
	{"DE", regexp.MustCompile(`/internal/de\.`)},
	{"evaluation", regexp.MustCompile(`/funcs\.`)},
	{"the rest", regexp.MustCompile(`^$`)},
}

func phaseOf(stack []string) int {
	for _, function := range stack {
		for i, p := range phases {
			if p.claims.MatchString(function) {
				return i
			}
		}
	}
	return len(phases) - 1
}

var traceRule = regexp.MustCompile(`(?m)^-+\+-+$`)

// sharesOf reads the output of 'go tool pprof -traces': after a header, each
// trace is a time and then its functions, innermost first.
func sharesOf(traces string) ([]float64, error) {
	shares, total := make([]float64, len(phases)), 0.0
	for _, trace := range traceRule.Split(traces, -1)[1:] {
		words := strings.Fields(trace)
		if len(words) == 0 {
			continue
		}
		spent, err := time.ParseDuration(words[0])
		if err != nil {
			return nil, fmt.Errorf("reading pprof's traces: %w", err)
		}
		shares[phaseOf(words[1:])] += spent.Seconds()
		total += spent.Seconds()
	}
	for i, p := range phases {
		if shares[i] == 0 {
			return nil, fmt.Errorf("no sample fell in %q: the profile is too short, or its functions have been renamed", p.name)
		}
		shares[i] /= total
	}
	return shares, nil
}
