package adaptive

// Turn is a place in the order of play. The turns from Widen on repeat while the budget lasts.
type Turn int

// The order of play.
const (
	Probe        Turn = iota // steps of every length from a start point
	Descend                  // a small CMA-ES: all that an easy problem needs
	SweepEarly               // the coordinate search
	PolishEarly              // a small CMA-ES from the leader, if the sweep found a new basin
	PublishEarly             // the published main population
	Widen                    // a large CMA-ES, which sees the trend beneath local minima
	Hop                      // small CMA-ES restarts, for landscapes without such a trend
	Migrate                  // the DE
	SweepLate
	PolishLate
	PublishLate
	Turns
)

// Omitted lists turns to skip, for the ablation alone. The first two cannot be skipped.
var Omitted [Turns]bool

// Shares of the budget: of the whole plan, or of what is left of it.
const (
	descendShare = 0.05
	// discreteShare caps it with integer variables, which suit the other groups better.
	discreteShare = 0.2
	sweepShare    = 0.02
	publishShare  = 0.02
	hopShare      = 0.04
	hopReward     = 0.15

	wideShare     = 0.35
	migrateShare  = 0.94
	migrateIfHeld = 0.8
	// wholeSweepShare is the most to spend in order to reach every coordinate.
	wholeSweepShare = 0.1
	polishShare     = 0.05
	advancingShare  = 0.7
)

// Spreads, in box widths, of CMA-ES runs that start from the leader.
const (
	polishSigma = 0.001
	hopSigma    = 0.1
)

// Evaluations for each dimension.
const (
	// firstOpenPlan is the first plan of a run whose budget is none, or past the
	// longest plan. Each later one is for twice what has been spent.
	firstOpenPlan = 2000
	// migrateLeast is the least with which the DE gets anywhere.
	migrateLeast = 100
	// hopLeast is the least for which restarts are begun.
	hopLeast = 50
	// localLeast is the least that a CMA-ES run is allowed.
	localLeast = 200
)
