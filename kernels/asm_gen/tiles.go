package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A tile holds eight points, one to a lane: block j is coordinate j of them all.

func init() {
	const signature = "func(dst *[8]float64, x, y []float64)"
	family(foldsDir+"tile_folds",
		kernel{"squareTile", signature, foldTile(sumOf(squareTerm), overlap{1, 1})},
		kernel{"weightedSquareTile", signature, foldTile(sumOf(weightedSquareTerm), overlap{1, 1})},
		kernel{"lessOneTile", signature, foldTile(sumOf(lessOneTerm), overlap{1, 1})},
		kernel{"lessOneSquaredTile", signature, foldTile(sumOf(lessOneSquaredTerm), overlap{1, 1})},
		kernel{"versineTile", signature, foldTile(sumOf(versineTerm), overlap{3, 3})},
		kernel{"griewankTile", signature, foldTile(productOf(griewankTerm), overlap{2, 3})},
		kernel{"rastriginTile", signature, foldTile(sumOf(rastriginTerm), overlap{3, 3})},
		kernel{"rosenbrockTile", signature, foldTile(sumOf(rosenbrockTerm), overlap{1, 1})},
		kernel{"griewankRosenbrockTile", signature, foldTile(sumOf(griewankRosenbrockTerm), overlap{2, 3})},
		kernel{"scafferTile", signature, foldTile(sumOf(scafferTerm), overlap{3, 3})},
		kernel{"schwefelTile", signature, foldTile(sumOf(schwefelTerm), overlap{2, 3})},
		kernel{"weierstrassTile", signature, foldTile(sumOf(weierstrassTerm), overlap{1, 2})},
		kernel{"katsuuraTile", signature, foldTile(productOf(katsuuraTerm), overlap{1, 2})},
	)
	family(foldsDir+"tiles",
		kernel{"transposeRows", "func(tile, x []float64, stride, rows int)", transposeRows},
		kernel{"prefixSquares", "func(dst *[8]float64, x, origin []float64, stride, rows int)", prefixSquares},
		kernel{"shiftTile", "func(dst []float64, distance *[8]float64, x, origin []float64, scale float64)", shiftTile},
		kernel{"rotateTile", "func(dst, x []float64, plan []int32, factors []float64)", rotateTile},
		kernel{"blendTile", "func(dst *[8]float64, distances, values, decays []float64)", blendTile},
	)
}

// eachPart emits body once, to run for each vector of a block with the bases moved there.
func (g gen) eachPart(body func(), bases ...reg.Register) {
	if g.parts() == 1 {
		body()
		return
	}
	g.loop(operand.I32(g.parts()), 1, func(reg.Register) {
		body()
		for _, base := range bases {
			g.advance(base, g.bytes())
		}
	})
}

func foldTile(f fold, blocksAtOnce overlap) func(gen) {
	return func(g gen) {
		dst, x, y, size := g.integer("dst"), g.base("x"), g.base("y"), g.inBytes(g.length("x"))
		g.eachPart(func() {
			result, done := g.fresh(g.num(f.identity)), g.label("done")
			g.loop(size, blockBytes, func(offset reg.Register) {
				places := []reg.Register{offset}
				for i := 1; i < blocksAtOnce.on(g); i++ {
					place := g.GP64()
					g.LEAQ(at(offset, i*blockBytes), place)
					g.CMPQ(place, size)
					g.CMOVQGE(offset, place) // a block beyond the end repeats the first, and is dropped below
					places = append(places, place)
				}
				terms := g.interleave(len(places), func(i int) vec {
					return f.term(g, g.load(indexed(x, places[i])), mem(indexed(y, places[i])))
				})
				for i, term := range terms {
					if i > 0 {
						g.advance(offset, blockBytes)
						g.CMPQ(offset, size)
						g.JGE(done)
					}
					f.combine(g, result, term)
				}
			})
			g.place(done)
			g.store(at(dst, 0), result)
		}, dst, x, y)
	}
}

// eachColumn emits body for each column of the first eight rows of x, in order.
// The last row stands in for missing ones. offset is the column's place in a row.
func (g gen) eachColumn(sizeBytes reg.Register, body func(offset reg.Register, column []vec)) {
	last := g.integer("rows")
	g.DECQ(last)
	rows := g.rowsFrom(g.base("x"), g.inBytes(g.integer("stride")), last, 8)
	done := g.label("done")
	g.loop(sizeBytes, 8, func(offset reg.Register) {
		var first, second []vec
		for part := range g.parts() {
			rows := rows[part*g.lanes:]
			even, odd := g.pairsOfAlternateRows(rows, offset), g.pairsOfAlternateRows(rows[1:], offset)
			first = append(first, g.emit(g.VUNPCKLPD, nil, g.newVec(), even, odd))
			second = append(second, g.emit(g.VUNPCKHPD, nil, g.newVec(), even, odd))
		}
		body(offset, first)
		g.advance(offset, 8)
		g.CMPQ(offset, sizeBytes)
		g.JGE(done)
		body(offset, second)
	})
	g.place(done)
}

// pairsOfAlternateRows fills a vector with two values each from rows 0, 2, ….
func (g gen) pairsOfAlternateRows(rows []reg.Register, offset reg.Register) vec {
	broadcast, insert := instruction(g.VBROADCASTF64X2), instruction(g.VINSERTF64X2)
	if !g.wide() {
		broadcast = func(o ...operand.Op) { g.VBROADCASTF128(o[0], o[1]) }
		insert = func(o ...operand.Op) { g.VINSERTF128(o[0], o[1], o[2], o[3]) }
	}
	pairs := g.newVec()
	broadcast(indexed(rows[0], offset), pairs.op)
	for i := 1; i < g.lanes/2; i++ {
		insert(operand.U8(i), indexed(rows[2*i], offset), pairs.op, pairs.op)
	}
	return pairs
}

// blockFor addresses the block of a tile that belongs to the value at offset in a row.
func blockFor(tile, offset reg.Register) operand.Mem {
	return operand.Mem{Base: tile, Index: offset, Scale: 8}
}

func (g gen) zeroBlock() []vec {
	block := make([]vec, g.parts())
	for part := range block {
		block[part] = g.zero()
	}
	return block
}

func (g gen) storeBlock(address operand.Mem, block []vec) {
	for part, v := range block {
		g.store(address.Offset(part*g.bytes()), v)
	}
}

func transposeRows(g gen) {
	tile, rowBytes := g.base("tile"), g.length("tile") // eight values a column, eight bytes a value
	g.eachColumn(rowBytes, func(offset reg.Register, column []vec) {
		g.storeBlock(blockFor(tile, offset), column)
	})
}

func prefixSquares(g gen) {
	origin, prefixes, sums := g.base("origin"), g.zeroBlock(), g.zeroBlock()
	g.eachColumn(g.inBytes(g.length("origin")), func(offset reg.Register, column []vec) {
		centre := g.splat(indexed(origin, offset))
		for part, prefix := range prefixes {
			g.addTo(prefix, g.sub(column[part], centre))
			g.addTo(sums[part], g.mul(prefix, prefix))
		}
	})
	g.storeBlock(at(g.integer("dst"), 0), sums)
}

func shiftTile(g gen) {
	dst, x, origin, scale, sums := g.base("dst"), g.base("x"), g.base("origin"), g.scalar("scale"), g.zeroBlock()
	g.loop(g.inBytes(g.length("origin")), 8, func(offset reg.Register) {
		centre := g.splat(indexed(origin, offset))
		for part, sum := range sums {
			moved := g.sub(mem(blockFor(x, offset).Offset(part*g.bytes())), centre)
			g.store(blockFor(dst, offset).Offset(part*g.bytes()), g.mul(moved, scale))
			g.addTo(sum, g.mul(moved, moved))
		}
	})
	g.storeBlock(at(g.integer("distance"), 0), sums)
}

// rotateTile follows the plan of a Rotation, four outputs at a time.
func rotateTile(g gen) {
	const outputs = 4
	dst, x, factors := g.base("dst"), g.base("x"), g.base("factors")
	plan, planEnd := g.base("plan"), g.length("plan")
	g.LEAQ(operand.Mem{Base: plan, Index: planEnd, Scale: 4}, planEnd)
	entry := func(i int) reg.Register {
		value := g.GP64()
		g.MOVLQSX(at(plan, 4*i), value)
		return value
	}
	g.loopFrom(plan, planEnd, 4*outputs, func() {
		var sums [outputs][]vec
		for i := range sums {
			sums[i] = g.zeroBlock()
		}
		inputsEnd := entry(0)
		g.advance(plan, 4)
		g.LEAQ(operand.Mem{Base: plan, Index: inputsEnd, Scale: 4}, inputsEnd)
		g.loopFrom(plan, inputsEnd, 4, func() {
			input, block := blockFor(x, entry(0)), make([]vec, g.parts())
			for part := range block {
				block[part] = g.load(input.Offset(part * g.bytes()))
			}
			for i := range sums {
				factor := g.splat(at(factors, 8*i))
				for part, sum := range sums[i] {
					g.addTo(sum, g.mul(block[part], factor))
				}
			}
			g.advance(factors, 8*outputs)
		})
		for i, sum := range sums {
			g.storeBlock(blockFor(dst, entry(i)), sum)
		}
	})
}

// blendTile overwrites the distances with the weights.
func blendTile(g gen) {
	dst, distances, values, decays := g.integer("dst"), g.base("distances"), g.base("values"), g.base("decays")
	size := g.inBytes(g.length("decays"))
	g.eachPart(func() {
		total, count, mean := g.zero(), g.zero(), g.zero()
		g.loop(size, 8, func(offset reg.Register) {
			d := g.load(blockFor(distances, offset))
			weight := g.div(g.exp(g.mul(d, g.splat(indexed(decays, offset)))), g.sqrt(d))
			weight = g.choose(g.compare(d, equal, g.num(0)), g.num(1e99), weight)
			g.store(blockFor(distances, offset), weight)
			g.addTo(total, weight)
			g.addTo(count, g.num(1))
		})
		none := g.compare(total, equal, g.num(0))
		total = g.choose(none, count, total)
		g.loop(size, 8, func(offset reg.Register) {
			weight := g.choose(none, g.num(1), mem(blockFor(distances, offset)))
			g.addTo(mean, g.mul(g.div(weight, total), mem(blockFor(values, offset))))
		})
		g.store(at(dst, 0), mean)
	}, dst, distances, values)
}
