package folds

// TileFold reduces each point of a tile to one value.
type TileFold int

// In these, x is a coordinate and y the value at its place in a second tile.
const (
	Squares            TileFold = iota // Σx²
	WeightedSquares                    // Σyx²
	LessOne                            // Σ(x − 1)
	LessOneSquared                     // Σ(x − 1)²
	Versines                           // Σ(1 − cos 2πx)
	Cosines                            // Πcos(yx)
	Rastrigin                          // the function itself
	Rosenbrock                         // y is the next coordinate
	GriewankRosenbrock                 // y is the next coordinate
	Scaffer                            // y is the next coordinate
	Schwefel                           // y weighs the penalty
	Weierstrass                        // the function itself
	Katsuura                           // the product, before its power; y numbers the coordinates
)

// Apply folds the whole blocks of x.
func (fold TileFold) Apply(dst *Block, x, y []float64) {
	x = x[:len(x)&^(lanes-1)]
	y = y[:len(x):len(y)]
	switch fold {
	case Squares:
		squareTile(dst, x, y)
	case WeightedSquares:
		weightedSquareTile(dst, x, y)
	case LessOne:
		lessOneTile(dst, x, y)
	case LessOneSquared:
		lessOneSquaredTile(dst, x, y)
	case Versines:
		versineTile(dst, x, y)
	case Cosines:
		griewankTile(dst, x, y)
	case Rastrigin:
		rastriginTile(dst, x, y)
	case Rosenbrock:
		rosenbrockTile(dst, x, y)
	case GriewankRosenbrock:
		griewankRosenbrockTile(dst, x, y)
	case Scaffer:
		scafferTile(dst, x, y)
	case Schwefel:
		schwefelTile(dst, x, y)
	case Weierstrass:
		weierstrassTile(dst, x, y)
	case Katsuura:
		katsuuraTile(dst, x, y)
	}
}

func sumTile(dst *Block, x, y []float64, t term) {
	*dst, y = Block{}, y[:len(x)]
	for i, v := range x {
		dst[i%lanes] += t(v, y[i])
	}
}

func multiplyTile(dst *Block, x, y []float64, t term) {
	*dst, y = ones, y[:len(x)]
	for i, v := range x {
		dst[i%lanes] *= t(v, y[i])
	}
}

func squareTerm(x, _ float64) float64         { return float64(x * x) }
func lessOneTerm(x, _ float64) float64        { return x - 1 }
func lessOneSquaredTerm(x, _ float64) float64 { return float64((x - 1) * (x - 1)) }

func squareTileGo(dst *Block, x, y []float64)             { sumTile(dst, x, y, squareTerm) }
func weightedSquareTileGo(dst *Block, x, y []float64)     { sumTile(dst, x, y, weightedSquareTerm) }
func lessOneTileGo(dst *Block, x, y []float64)            { sumTile(dst, x, y, lessOneTerm) }
func lessOneSquaredTileGo(dst *Block, x, y []float64)     { sumTile(dst, x, y, lessOneSquaredTerm) }
func versineTileGo(dst *Block, x, y []float64)            { sumTile(dst, x, y, versineTerm) }
func griewankTileGo(dst *Block, x, y []float64)           { multiplyTile(dst, x, y, griewankTerm) }
func rastriginTileGo(dst *Block, x, y []float64)          { sumTile(dst, x, y, rastriginTerm) }
func rosenbrockTileGo(dst *Block, x, y []float64)         { sumTile(dst, x, y, rosenbrockTerm) }
func griewankRosenbrockTileGo(dst *Block, x, y []float64) { sumTile(dst, x, y, griewankRosenbrockTerm) }
func scafferTileGo(dst *Block, x, y []float64)            { sumTile(dst, x, y, scafferTerm) }
func schwefelTileGo(dst *Block, x, y []float64)           { sumTile(dst, x, y, schwefelTerm) }
func weierstrassTileGo(dst *Block, x, y []float64)        { sumTile(dst, x, y, weierstrassTerm) }
func katsuuraTileGo(dst *Block, x, y []float64)           { multiplyTile(dst, x, y, katsuuraTerm) }
