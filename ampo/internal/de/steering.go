package de

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
)

const (
	// The scale is scaleLow + scaleRise·tanh(5·success rate).
	scaleLow, scaleRise = 0.4, 0.25
	// The share of the elite that guides is guideMost·exp(−guideFall·success rate).
	guideMost, guideFall = 0.7, 7
	// A trial's scale and crossover rate are drawn with these deviations.
	scaleSpread, rateSpread = 0.02, 0.1
)

// steering sets the scale and the greed from the success rate: while trials
// succeed often, long steps toward the very best; otherwise short ones toward many.
// Crossover rates are drawn around a memory of those that succeeded.
type steering struct {
	scale, guideShare float64
	memory            [5]float64
	oldest            int
	// sum and squares are of this generation's successful crossover rates.
	sum, squares float64
}

func (s *steering) reset() {
	*s = steering{memory: [5]float64{1, 1, 1, 1, 1}}
	s.learn(0.5)
}

func (s *steering) draw(random *search.Source, scales, rates []float64) {
	for i, z := range random.Deviates(len(scales)) {
		scales[i] = s.scale + float64(scaleSpread*z)
	}
	slot := 0
	for i, z := range random.Deviates(len(rates)) {
		rates[i] = s.memory[slot] + float64(rateSpread*z)
		if slot++; slot == len(s.memory) {
			slot = 0
		}
	}
}

// credit counts every success alike, so that only the order of costs matters.
func (s *steering) credit(rate float64) {
	rate = min(max(rate, 0), 1)
	s.sum += rate
	s.squares += float64(rate * rate)
}

func (s *steering) learn(successRate float64) {
	tanh := 1 - 2/(portable.Exp(10*successRate)+1)
	s.scale = math.FMA(scaleRise, tanh, scaleLow)
	s.guideShare = guideMost * portable.Exp(-guideFall*successRate)
	if s.sum > 0 {
		s.memory[s.oldest] = (s.memory[s.oldest] + s.squares/s.sum) / 2
		s.oldest = (s.oldest + 1) % len(s.memory)
	}
	s.sum, s.squares = 0, 0
}

func (s *steering) visit(c *snapshot.Codec) {
	c.Float(&s.scale, &s.guideShare, &s.sum, &s.squares)
	c.Floats(s.memory[:])
	c.Int(&s.oldest, 0, len(s.memory)-1)
	if !(s.guideShare >= 0 && s.guideShare <= 1) {
		s.guideShare = guideMost
	}
}
