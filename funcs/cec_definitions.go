package funcs

// The suite is that of Liang, Qu and Suganthan, "Problem Definitions and
// Evaluation Criteria for the CEC 2014 Special Session and Competition on
// Single Objective Real-Parameter Numerical Optimization".

const cecCount = 30

func cecMinimum(number int) float64 { return float64(100 * number) }

// share gives a basic function some tenths of the variables.
type share struct {
	basic  basic
	tenths int
}

// recipe is a function with one shift and one rotation. With several shares it is a hybrid.
type recipe struct {
	shares    []share
	unrotated bool
}

func rotated(b basic) recipe        { return recipe{shares: []share{{b, 10}}} }
func unrotated(b basic) recipe      { return recipe{shares: []share{{b, 10}}, unrotated: true} }
func hybrid(shares ...share) recipe { return recipe{shares: shares} }
func (r recipe) isHybrid() bool     { return len(r.shares) > 1 }

// partSizes rounds each share up, and gives the last part the rest. In small
// dimensions that have no official data, it leaves every part a variable.
func (r recipe) partSizes(dim int) []int {
	sizes, left := make([]int, len(r.shares)), dim
	for i, s := range r.shares {
		sizes[i] = left - (len(sizes) - 1 - i)
		if i < len(sizes)-1 {
			sizes[i] = min(sizes[i], (s.tenths*dim+9)/10)
		}
		left -= sizes[i]
	}
	return sizes
}

// ingredient is a recipe's place in a composition, with the report's λ and σ.
type ingredient struct {
	recipe
	height, spread float64
}

type cecDefinition struct {
	name        string
	ingredients []ingredient
}

func single(name string, r recipe) cecDefinition {
	return cecDefinition{name, []ingredient{{recipe: r}}}
}

func (d cecDefinition) isComposition() bool { return len(d.ingredients) > 1 }

func (d cecDefinition) minDim() int {
	dim := 2
	for _, in := range d.ingredients {
		dim = max(dim, len(in.shares))
	}
	return dim
}

var (
	hybrid1 = hybrid(share{schwefel, 3}, share{cecRastrigin, 3}, share{elliptic, 4})
	hybrid2 = hybrid(share{bentCigar, 3}, share{hgBat, 3}, share{cecRastrigin, 4})
	hybrid3 = hybrid(share{cecGriewank, 2}, share{weierstrass, 2}, share{rosenbrock, 3}, share{scaffer, 3})
	hybrid4 = hybrid(share{hgBat, 2}, share{discus, 2}, share{griewankRosenbrock, 3}, share{cecRastrigin, 3})
	hybrid5 = hybrid(share{scaffer, 1}, share{hgBat, 2}, share{rosenbrock, 2}, share{schwefel, 2}, share{elliptic, 3})
	hybrid6 = hybrid(share{katsuura, 1}, share{happyCat, 2}, share{griewankRosenbrock, 2}, share{schwefel, 2}, share{cecAckley, 3})
)

var cecDefinitions = [cecCount + 1]cecDefinition{
	1:  single("Rotated Elliptic", rotated(elliptic)),
	2:  single("Rotated Bent Cigar", rotated(bentCigar)),
	3:  single("Rotated Discus", rotated(discus)),
	4:  single("Rotated Rosenbrock", rotated(rosenbrock)),
	5:  single("Rotated Ackley", rotated(cecAckley)),
	6:  single("Rotated Weierstrass", rotated(weierstrass)),
	7:  single("Rotated Griewank", rotated(cecGriewank)),
	8:  single("Shifted Rastrigin", unrotated(cecRastrigin)),
	9:  single("Rotated Rastrigin", rotated(cecRastrigin)),
	10: single("Shifted Schwefel", unrotated(schwefel)),
	11: single("Rotated Schwefel", rotated(schwefel)),
	12: single("Rotated Katsuura", rotated(katsuura)),
	13: single("Rotated HappyCat", rotated(happyCat)),
	14: single("Rotated HGBat", rotated(hgBat)),
	15: single("Rotated Griewank-Rosenbrock", rotated(griewankRosenbrock)),
	16: single("Rotated Scaffer F6", rotated(scaffer)),
	17: single("Hybrid 1", hybrid1),
	18: single("Hybrid 2", hybrid2),
	19: single("Hybrid 3", hybrid3),
	20: single("Hybrid 4", hybrid4),
	21: single("Hybrid 5", hybrid5),
	22: single("Hybrid 6", hybrid6),
	23: {"Composition 1", []ingredient{
		{rotated(rosenbrock), 1, 10}, {rotated(elliptic), 1e-6, 20}, {rotated(bentCigar), 1e-26, 30},
		{rotated(discus), 1e-6, 40}, {unrotated(elliptic), 1e-6, 50},
	}},
	24: {"Composition 2", []ingredient{
		{unrotated(schwefel), 1, 20}, {rotated(cecRastrigin), 1, 20}, {rotated(hgBat), 1, 20},
	}},
	25: {"Composition 3", []ingredient{
		{rotated(schwefel), 0.25, 10}, {rotated(cecRastrigin), 1, 30}, {rotated(elliptic), 1e-7, 50},
	}},
	26: {"Composition 4", []ingredient{
		{rotated(schwefel), 0.25, 10}, {rotated(happyCat), 1, 10}, {rotated(elliptic), 1e-7, 10},
		{rotated(weierstrass), 2.5, 10}, {rotated(cecGriewank), 10, 10},
	}},
	27: {"Composition 5", []ingredient{
		{rotated(hgBat), 10, 10}, {rotated(cecRastrigin), 10, 10}, {rotated(schwefel), 2.5, 10},
		{rotated(weierstrass), 25, 20}, {rotated(elliptic), 1e-6, 20},
	}},
	28: {"Composition 6", []ingredient{
		{rotated(griewankRosenbrock), 2.5, 10}, {rotated(happyCat), 10, 20}, {rotated(schwefel), 2.5, 30},
		{rotated(scaffer), 5e-4, 40}, {rotated(elliptic), 1e-6, 50},
	}},
	29: {"Composition 7", []ingredient{{hybrid1, 1, 10}, {hybrid2, 1, 30}, {hybrid3, 1, 50}}},
	30: {"Composition 8", []ingredient{{hybrid4, 1, 10}, {hybrid5, 1, 30}, {hybrid6, 1, 50}}},
}
