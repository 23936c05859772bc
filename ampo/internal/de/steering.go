package de

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
)

const scaleLow = 0.4
const scaleRise = 0.25
const scaleSpread = 0.02
const rateSpread = 0.05
const guideMost = 0.7
const guideFall = 7.0
const gainWeight = 1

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
	for i := range scales {
		scales[i], rates[i] = scaleSpread, rateSpread
	}
	random.Scatter(scales)
	random.Scatter(rates)
	word := random.Word()
	for i := range scales {
		var slot int
		slot, word = search.Pick(word, len(s.memory))
		scales[i] += s.scale
		rates[i] += s.memory[slot]
	}
}

func (s *steering) credit(rate, gain float64) {
	rate = min(max(rate, 0), 1)
	weight := 1.0
	if gainWeight == 1 {
		weight = gain
		if !(gain < 0x1p500) {
			return
		}
	}
	s.sum += float64(weight * rate)
	s.squares += float64(weight * rate * rate)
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
