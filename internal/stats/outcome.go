package stats

// Level is the significance level of every comparison.
const Level = 0.05

// Test is the outcome of comparing a first sample with a second.
type Test struct {
	P float64
	// Sign is negative if the first sample lies lower, and positive if higher.
	Sign int
}

var noDifference = Test{P: 1}

// Verdict is Sign if the difference is significant, and otherwise 0.
func (t Test) Verdict() int {
	if t.P < Level {
		return t.Sign
	}
	return 0
}
