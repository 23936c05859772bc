package adaptive

import "math"

// entry is a searcher's place in the schedule.
type entry struct {
	// name stands for it in checkpoints and in the ablation, and so never changes.
	name string
	// version is that of the layout that its visit method writes.
	version int
	build   func(*setting) searcher

	// polishes is the kind of polish that it offers. Such a searcher has no turn:
	// it runs whenever there is a new leader that needs it.
	polishes polish

	// A turn's credit is what the search needs for a fair try: a polynomial in the dimension
	// with these coefficients, doubled in each round. It is never more than share of what is left.
	needs [3]float64
	share float64
	// reward is the share of the credit that a turn has left, at least, after finding a better basin.
	reward float64
}

// searches lists the polishers in order of preference, and then the others in the
// order of their turns. To add a search, implement [searcher] and give it a row.
//
// The figures here, and the package's other constants, are our own. They were set on the tuning
// half of the yardstick and on generated CEC 2014 instances. `make ablation` shows what each row is worth.
var searches = []entry{
	{name: "model polish", version: 1, build: newModelPolish, polishes: byModel},
	{name: "CMA-ES polish", version: 1, build: newCMAPolish, polishes: bySampling},
	// A few restarts come first, so that a problem with one funnel soon gets to CMA-ES.
	{name: "first model restarts", version: 1, build: newModelRestarts, needs: [3]float64{500, 50}, share: 0.3},
	{name: "coordinate search", version: 1, build: newCoordinateSearch, needs: [3]float64{500, 400}, share: 0.75},
	{name: "small CMA-ES", version: 1, build: newSmallCMA, needs: [3]float64{0, leastRun}, share: 0.3, reward: 0.5},
	{name: "model restarts", version: 1, build: newModelRestarts, needs: [3]float64{1500, 100}, share: 0.4, reward: 0.7},
	{name: "published population", version: 1, build: newPublishedPopulation, share: 0.02},
	{name: "large CMA-ES", version: 1, build: newLargeCMA, needs: [3]float64{0, 500, 100}, share: largeShare, reward: 1},
	{name: "DE", version: 1, build: newDE, needs: [3]float64{0, 500, 200}, share: 0.94},
}

// credit is that of a turn whose needs have doubled that often, with so much left.
func (e *entry) credit(dim, minBatch, doublings, left int) int {
	credit, n := share(left, e.share), float64(dim)
	// A search needs a number of rounds, and large batches make each dearer.
	needs := math.FMA(math.FMA(e.needs[2], n, e.needs[1]), n, e.needs[0]) * max(float64(minBatch)/32, 1)
	if needs = math.Ldexp(needs, min(doublings, 60)); needs > 0 && needs < float64(credit) {
		credit = int(needs)
	}
	return max(credit, 1)
}

// Searches returns the names of the searches that a [Config] can leave out.
func Searches() (names []string) {
	for _, e := range searches {
		names = append(names, e.name)
	}
	return names
}
