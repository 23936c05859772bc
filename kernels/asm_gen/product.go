package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	family("product",
		kernel{"matMul", "func(dst, a, b []float64, rows, stride, aRow, aColumn int, keep float64)", matMul},
		kernel{"scaleRows", "func(dst, x, weights []float64, stride int)", scaleRows},
		kernel{"columnSquares", "func(dst, x, weights []float64)", columnSquares},
		kernel{"rowSquares", "func(dst, x, weights []float64)", rowSquares},
	)
}

// matMul computes dst = keep·dst + a·b in tiles that stay in registers. The
// entry (i, k) of a is a[i·aRow + k·aColumn].
func matMul(g gen) {
	strideBytes, aRow, aColumn := g.inBytes(g.integer("stride")), g.inBytes(g.integer("aRow")), g.inBytes(g.integer("aColumn"))
	dst, a, left := g.base("dst"), g.base("a"), g.integer("rows")
	bEnd := g.inBytes(g.length("b"))
	g.ADDQ(g.sliceBase("b"), bEnd)

	tile := func(rows, vectors int, column reg.Register) {
		eachEntry := func(visit func(address operand.Mem, r, v int)) {
			address := g.clone(dst)
			for r := range rows {
				for v := range vectors {
					visit(indexed(address, column).Offset(v*g.bytes()), r, v)
				}
				g.ADDQ(strideBytes, address)
			}
		}
		var sums [4][4]vec
		keep := g.scalar("keep")
		keeps := g.compare(keep, notEqual, g.zero())
		eachEntry(func(address operand.Mem, r, v int) { sums[r][v] = g.keep(keeps, g.mul(keep, mem(address))) })

		b, upper, lower := g.base("b"), g.clone(a), g.GP64()
		g.ADDQ(column, b)
		g.LEAQ(operand.Mem{Base: a, Index: aRow, Scale: 2}, lower)
		g.loopFrom(b, bEnd, 0, func() {
			var bs [4]vec
			for v := range vectors {
				bs[v] = g.load(at(b, v*g.bytes()))
			}
			entries := []operand.Mem{at(upper, 0), indexed(upper, aRow), at(lower, 0), indexed(lower, aRow)}
			for r, entry := range entries[:rows] {
				factor := g.splat(entry)
				for v := range vectors {
					g.fmaTo(sums[r][v], factor, bs[v])
				}
			}
			g.ADDQ(aColumn, upper)
			g.ADDQ(aColumn, lower)
			g.ADDQ(strideBytes, b)
		})
		eachEntry(func(address operand.Mem, r, v int) { g.store(address, sums[r][v]) })
	}

	widths := map[isa][]int{avx512: {4, 2, 1}, avx2: {2}}[g.isa]
	for _, rows := range []int{4, 2, 1} {
		top, done := g.label("rows"), g.label("done")
		g.place(top)
		g.CMPQ(left, operand.I32(rows))
		g.JL(done)
		column := g.GP64()
		g.XORQ(column, column)
		if !g.wide() && rows < 4 {
			widths = []int{4, 2}
		}
		for _, vectors := range widths {
			end := g.clone(strideBytes)
			g.advance(end, 1-vectors*g.bytes())
			g.loopFrom(column, end, vectors*g.bytes(), func() { tile(rows, vectors, column) })
		}
		for range rows {
			g.ADDQ(strideBytes, dst)
			g.ADDQ(aRow, a)
		}
		g.advance(left, -rows)
		g.JMP(top)
		g.place(done)
	}
}

func scaleRows(g gen) {
	dst, x, strideBytes := g.base("dst"), g.base("x"), g.inBytes(g.integer("stride"))
	g.loop(g.length("weights"), 1, func(i reg.Register) {
		weight := g.splat(g.listed("weights", i, 8))
		g.eachVector(strideBytes, func(in addresser) { g.store(in(dst), g.mul(weight, mem(in(x)))) })
		g.ADDQ(strideBytes, dst)
		g.ADDQ(strideBytes, x)
	})
}

// columnSquares adds weights[i]·x[i][j]² to dst[j].
func columnSquares(g gen) {
	dst, x, strideBytes := g.base("dst"), g.base("x"), g.inBytes(g.length("dst"))
	g.loop(g.length("weights"), 1, func(i reg.Register) {
		weight := g.splat(g.listed("weights", i, 8))
		g.eachVector(strideBytes, func(in addresser) {
			v := g.load(in(x))
			g.store(in(dst), g.fma(g.mul(weight, v), v, mem(in(dst))))
		})
		g.ADDQ(strideBytes, x)
	})
}

func rowSquares(g gen) {
	x, weights, strideBytes := g.base("x"), g.base("weights"), g.inBytes(g.length("weights"))
	g.loop(g.length("dst"), 1, func(i reg.Register) {
		g.sumOfProducts(g.listed("dst", i, 8), strideBytes, func(in addresser) (a, b vec) {
			v := g.load(in(x))
			return g.mul(v, mem(in(weights))), v
		})
		g.ADDQ(strideBytes, x)
	})
}

// sumOfProducts sums a·b over a row in eight lanes, adds the lanes as a tree, and stores the total.
func (g gen) sumOfProducts(dst operand.Mem, strideBytes reg.Register, factors func(in addresser) (a, b vec)) {
	var sums []vec
	for range g.parts() {
		sums = append(sums, g.zero())
	}
	part := 0
	g.eachVector(strideBytes, func(in addresser) {
		a, b := factors(in)
		g.fmaTo(sums[part], a, b)
		part++
	})
	four, two := g.YMM(), g.XMM()
	if g.wide() {
		g.VEXTRACTF64X4(operand.U8(1), sums[0].op, four)
		g.VADDPD(sums[0].op.(reg.VecVirtual).AsY(), four, four)
	} else {
		g.VADDPD(sums[0].op, sums[1].op, four)
	}
	g.VEXTRACTF128(operand.U8(1), four, two)
	g.VADDPD(four.AsX(), two, two)
	g.VHADDPD(two, two, two)
	g.VMOVSD(two, dst)
}
