package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// foldsDir is the folder, from package kernels, of the benchmark functions'
// own kernels. They live apart so that they need no public names.
const foldsDir = "../funcs/internal/folds/"

func init() {
	const signature = "func(dst, x, origin, weights []float64, live []int64)"
	family(foldsDir+"rows",
		kernel{"squareRows", signature, byLive(foldRows(sumOf(squareTerm), overlap{2, 4}))},
		kernel{"absRows", signature, foldRows(sumOf(absTerm), overlap{2, 2})},
		kernel{"maxAbsRows", signature, foldRows(fold{byMaximum, absTerm, 0}, overlap{1, 2})},
		kernel{"productAbsRows", signature, foldRows(fold{byProduct, absTerm, 1}, overlap{1, 2})},
		kernel{"versineRows", signature, foldRows(sumOf(versineTerm), overlap{2, 4})},
		kernel{"alpineRows", signature, foldRows(sumOf(alpineTerm), overlap{1, 3})},
		kernel{"csendesRows", signature, foldRows(sumOf(csendesTerm), overlap{1, 2})},
		kernel{"griewankRows", signature, foldRows(productOf(griewankTerm), overlap{1, 3})},
		kernel{"quarticRows", signature, foldRows(sumOf(quarticTerm), overlap{1, 2})},
		kernel{"rastriginRows", signature, foldRows(sumOf(rastriginTerm), overlap{2, 5})},
	)
}

// byLive is forShortRows for a fold whose term is so cheap that the loop counts.
func byLive(body func(gen)) func(gen) {
	return forShortRows(func(g gen) reg.Register { return g.inBytes(g.length("live")) }, body)
}

// foldRows folds each row of x, less the origin, in eight lanes, and then the
// lanes. It reads only the columns that are negative in live.
func foldRows(f fold, rowsAtOnce overlap) func(gen) {
	return func(g gen) {
		origin, weights, live, stride := g.base("origin"), g.base("weights"), g.base("live"), g.inBytes(g.length("live"))
		dst, x, left := g.base("dst"), g.base("x"), g.length("dst")
		count, parts := rowsAtOnce.on(g), g.parts()
		top, done := g.label("rows"), g.label("done")
		g.place(top)
		lastRow := g.GP64()
		g.LEAQ(at(left, -1), lastRow)
		rows := g.rowsFrom(x, stride, lastRow, count)
		partials := g.interleave(count*parts, func(int) vec { return g.fresh(g.num(f.identity)) })
		block := func(address addresser, full bool) {
			in := func(base reg.Register, i int) vec { return mem(address(base).Offset(i % parts * g.bytes())) }
			var masks []mask
			for part := 0; part < parts && !full; part++ {
				masks = append(masks, g.signMask(g.inRegister(in(live, part))))
			}
			g.interleave(len(partials), func(i int) vec {
				if full {
					return f.combine(g, partials[i], f.term(g, g.sub(in(rows[i/parts], i), in(origin, i)), in(weights, i)))
				}
				x := g.sub(g.loadWhere(masks[i%parts], in(rows[i/parts], i)), in(origin, i))
				if f.padding != 0 {
					x = g.choose(masks[i%parts], x, g.num(f.padding))
				}
				return f.combine(g, partials[i], f.term(g, x, in(weights, i)))
			})
		}
		if g.rowBytes == 0 {
			g.loop(stride, blockBytes, func(offset reg.Register) {
				block(func(base reg.Register) operand.Mem { return indexed(base, offset) }, false)
			})
		}
		// Only a row's last block has padding.
		for offset := 0; offset < g.rowBytes; offset += blockBytes {
			block(func(base reg.Register) operand.Mem { return at(base, offset) }, offset+blockBytes < g.rowBytes)
		}
		next := g.label("next")
		if g.wide() && count == 4 {
			singly := g.label("singly")
			g.CMPQ(left, operand.I8(4))
			g.JLE(singly)
			g.storeAcrossFour(dst, f.combiner, partials)
			g.advance(left, -4)
			g.JMP(next)
			g.place(singly)
		}
		for i := range count {
			result := g.acrossLanes(f.combiner, partials[i*parts:][:parts])
			g.VMOVSD(result.op.(reg.VecVirtual).AsX(), at(dst, 8*i))
			g.DECQ(left)
			g.JEQ(done)
		}
		g.place(next)
		g.advance(dst, 8*count)
		g.LEAQ(indexed(rows[count-1], stride), x)
		g.JMP(top)
		g.place(done)
	}
}

// rowsFrom returns the addresses of count rows. The row numbered last stands in
// for any beyond it, and that register is overwritten.
func (g gen) rowsFrom(first, strideBytes, last reg.Register, count int) []reg.Register {
	g.IMULQ(strideBytes, last)
	g.ADDQ(first, last)
	rows := []reg.Register{first}
	for i := range count - 1 {
		next := g.GP64()
		g.LEAQ(indexed(rows[i], strideBytes), next)
		g.CMPQ(next, last)
		g.CMOVQHI(last, next)
		rows = append(rows, next)
	}
	return rows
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

// acrossLanes combines lanes four apart, then two apart, then neighbours. It overwrites parts.
func (g gen) acrossLanes(c combiner, parts []vec) vec {
	v := parts[0]
	with := func(shuffle instruction, control uint8, sources ...operand.Op) {
		swapped := g.newVec()
		shuffle(append(append([]operand.Op{operand.U8(control)}, sources...), swapped.op)...)
		c.combine(g, v, swapped)
	}
	if g.wide() {
		with(g.VSHUFF64X2, 0b01_00_11_10, v.op, v.op)
	} else {
		c.combine(g, v, parts[1])
	}
	with(g.VPERMPD, 0b01_00_11_10, v.op)
	with(g.VPERMILPD, 0b0101_0101, v.op)
	return v
}

// storeAcrossFour is acrossLanes for four AVX-512 rows, which share their
// shuffles, and stores the results.
func (g gen) storeAcrossFour(dst reg.Register, c combiner, rows []vec) {
	// merge combines the quarters of a and b that first selects with those that second does.
	merge := func(a, b vec, first, second uint8) vec {
		kept, other := g.newVec(), g.newVec()
		g.VSHUFF64X2(operand.U8(first), b.op, a.op, kept.op)
		g.VSHUFF64X2(operand.U8(second), b.op, a.op, other.op)
		c.combine(g, kept, other)
		return kept
	}
	const lowHalves, highHalves, evenQuarters, oddQuarters = 0b01_00_01_00, 0b11_10_11_10, 0b10_00_10_00, 0b11_01_11_01
	pairs := merge(merge(rows[0], rows[1], lowHalves, highHalves), merge(rows[2], rows[3], lowHalves, highHalves), evenQuarters, oddQuarters)
	swapped, evenLanes, bits := g.newVec(), g.K(), g.GP32()
	g.VPERMILPD(operand.U8(0b0101_0101), pairs.op, swapped.op)
	c.combine(g, pairs, swapped)
	g.MOVL(operand.U32(0b0101_0101), bits)
	g.KMOVB(bits, evenLanes)
	g.VCOMPRESSPD_Z(pairs.op, evenLanes, swapped.op)
	g.VMOVUPD(swapped.op.(reg.VecVirtual).AsY(), at(dst, 0))
}
