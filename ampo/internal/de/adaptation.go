package de

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
)

// L-SRTDE's published values. SR is the share of a generation's trials that succeeded.
const (
	// The mean of F is minF + rangeF·tanh(slopeF·SR).
	minF, rangeF, slopeF = 0.4, 0.25, 5
	// sigmaF is the standard deviation of F.
	sigmaF = 0.02
	// p-best is drawn from the best share p = maxP·exp(−decayP·SR) of the elite.
	maxP, decayP = 0.7, 7
	// memorySize is the number of means of CR that are remembered. Each starts at 1.
	memorySize = 5
	// initialSR stands in for SR in the first generation.
	initialSR = 0.5
)

// sigmaCR is the standard deviation of CR. L-SRTDE has 0.05, and 0.1 is our own
// choice. Measured alone, neither is ahead. With 30 variables and 300,000
// evaluations, the median errors of 11 runs, ours first, are 8e-15 and 6e-8 on
// rotated Rosenbrock, 2e-15 and 0.99 on rotated Rastrigin, and 0.99 and 0 on Rastrigin.
const sigmaCR = 0.1

// adaptation sets the scale factor F, the share p and the crossover rate CR. While
// trials often succeed, steps are long and aim at the very best points; otherwise
// they are short and aim at many. CR is drawn around values that succeeded.
type adaptation struct {
	meanF, p float64
	memoryCR [memorySize]float64
	oldest   int
	// sumCR and squaresCR are over this generation's successful trials.
	sumCR, squaresCR float64
}

func (a *adaptation) reset() {
	*a = adaptation{}
	for i := range a.memoryCR {
		a.memoryCR[i] = 1
	}
	a.update(initialSR)
}

// draw fills in F and CR for a batch. It takes the memory's slots in turn, where
// L-SRTDE draws one, which saves a random number for each trial.
func (a *adaptation) draw(random *search.Source, f, cr []float64) {
	for i, z := range random.Deviates(len(f)) {
		f[i] = a.meanF + float64(sigmaF*z)
	}
	slot := 0
	for i, z := range random.Deviates(len(cr)) {
		cr[i] = a.memoryCR[slot] + float64(sigmaCR*z)
		if slot++; slot == memorySize {
			slot = 0
		}
	}
}

// recordSuccess notes the CR that a successful trial drew. L-SRTDE notes the share
// of coordinates that crossed, weighted by the fall in cost. Here all successes
// weigh the same, so that only the order of costs matters.
func (a *adaptation) recordSuccess(cr float64) {
	cr = min(max(cr, 0), 1)
	a.sumCR += cr
	a.squaresCR += float64(cr * cr)
}

// update ends a generation. The oldest slot moves halfway to the Lehmer mean of the successful CR.
func (a *adaptation) update(successRate float64) {
	tanh := 1 - 2/(portable.Exp(2*slopeF*successRate)+1)
	a.meanF = math.FMA(rangeF, tanh, minF)
	a.p = maxP * portable.Exp(-decayP*successRate)
	if a.sumCR > 0 {
		a.memoryCR[a.oldest] = (a.memoryCR[a.oldest] + a.squaresCR/a.sumCR) / 2
		a.oldest = (a.oldest + 1) % memorySize
	}
	a.sumCR, a.squaresCR = 0, 0
}

func (a *adaptation) visit(c *snapshot.Codec) {
	c.Float(&a.meanF, &a.p, &a.sumCR, &a.squaresCR)
	slots := c.Tuned(memorySize, 5)
	for i := range slots {
		c.Float(&a.memoryCR[i%memorySize])
	}
	c.Int(&a.oldest, 0, slots-1)
	a.oldest %= memorySize
	if !(a.p >= 0 && a.p <= 1) {
		a.p = maxP
	}
}
