package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// funcsKernels is the folder, from package kernels, of the benchmark functions'
// own kernels. They live apart so that they need no public names.
const funcsKernels = "../funcs/internal/kernels/"

func init() {
	const signature = "func(dst, x, origin, weights []float64, live *[8]int64)"
	family(funcsKernels+"rows",
		kernel{"squareRows", signature, foldRows(sumOf(squareTerm))},
		kernel{"absRows", signature, foldRows(sumOf(absTerm))},
		kernel{"maxAbsRows", signature, foldRows(fold{byMaximum, absTerm, 0})},
		kernel{"productAbsRows", signature, foldRows(fold{byProduct, absTerm, 1})},
		kernel{"versineRows", signature, foldRows(sumOf(versineTerm))},
		kernel{"alpineRows", signature, foldRows(sumOf(alpineTerm))},
		kernel{"csendesRows", signature, foldRows(sumOf(csendesTerm))},
		kernel{"griewankRows", signature, foldRows(productOf(griewankTerm))},
		kernel{"quarticRows", signature, foldRows(sumOf(quarticTerm))},
		kernel{"rastriginRows", signature, foldRows(sumOf(rastriginTerm))},
	)
}

// foldRows folds each row of x, less the origin, in eight lanes, and then the
// lanes. Of a row's last block it reads only the lanes that are negative in live.
func foldRows(f fold) func(gen) {
	return func(g gen) {
		dst, row, origin, weights := g.base("dst"), g.base("x"), g.base("origin"), g.base("weights")
		lastBlock := g.inBytes(g.length("origin"))
		g.DECQ(lastBlock)
		g.ANDQ(operand.I32(-blockBytes), lastBlock)
		live, liveLanes := make([]mask, g.parts()), g.integer("live")
		for part := range live {
			live[part] = g.signMask(g.load(at(liveLanes, part*g.bytes())))
		}
		g.loop(g.inBytes(g.length("dst")), 8, func(result reg.Register) {
			lanes := make([]vec, g.parts())
			for part := range lanes {
				lanes[part] = g.fresh(g.num(f.identity))
			}
			g.loop(lastBlock, blockBytes, func(offset reg.Register) {
				for part, partial := range lanes {
					in := func(base reg.Register) vec { return mem(indexed(base, offset).Offset(part * g.bytes())) }
					g.moveTo(partial, f.combine(g, partial, f.term(g, g.sub(in(row), in(origin)), in(weights))))
				}
			})
			for part, partial := range lanes {
				in := func(base reg.Register) vec { return mem(indexed(base, lastBlock).Offset(part * g.bytes())) }
				x := g.sub(g.loadWhere(live[part], in(row)), in(origin))
				if f.padding != 0 {
					x = g.choose(live[part], x, g.num(f.padding))
				}
				lanes[part] = f.combine(g, partial, f.term(g, x, in(weights)))
			}
			g.VMOVSD(g.acrossLanes(f.combiner, lanes).op.(reg.VecVirtual).AsX(), indexed(dst, result))
			g.LEAQ(indexed(row, lastBlock).Offset(blockBytes), row)
		})
	}
}

// loadWhere reads the lanes of v where m is true, and is 0 in the others, whose memory need not exist.
func (g gen) loadWhere(m mask, v vec) vec {
	loaded := g.newVec()
	if g.wide() {
		g.VMOVUPD_Z(v.op, m.op, loaded.op)
	} else {
		g.VMASKMOVPD(v.op, m.op, loaded.op)
	}
	return loaded
}

// acrossLanes combines lanes four apart, then two apart, then neighbours.
func (g gen) acrossLanes(c combiner, parts []vec) vec {
	v := parts[0]
	with := func(shuffle instruction, control uint8, sources ...operand.Op) {
		swapped := g.newVec()
		shuffle(append(append([]operand.Op{operand.U8(control)}, sources...), swapped.op)...)
		v = c.combine(g, v, swapped)
	}
	if g.wide() {
		with(g.VSHUFF64X2, 0b01_00_11_10, v.op, v.op)
	} else {
		v = c.combine(g, v, parts[1])
	}
	with(g.VPERMPD, 0b01_00_11_10, v.op)
	with(g.VPERMILPD, 0b0101_0101, v.op)
	return v
}
