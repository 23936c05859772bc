// Package splitmix is the SplitMix64 generator, whose whole state is one word.
package splitmix

// Step is what each draw adds to the state, so a stream can jump to any position at once.
const Step = 0x9e3779b97f4a7c15

// Next advances the state and returns 64 random bits.
func Next(state *uint64) uint64 {
	*state += Step
	z := *state
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Unit turns a word into a number in [0, 1).
func Unit(word uint64) float64 { return float64(float64(int64(word>>11)) * 0x1p-53) }
