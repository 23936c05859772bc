package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	for _, rows := range []int{1, 2, 4, 8} {
		family("sharpe", kernel{
			fmt.Sprintf("panelProduct%d", rows),
			"func(dst []float64, dstStride int, x []float64, xStride int, panel []float64, used []int32)",
			func(g gen) { panelProduct(g, rows) },
		})
	}
	family("sharpe",
		kernel{"nonzeroColumns", "func(masks []uint8, x []float64, stride int)", nonzeroColumns},
		kernel{"dotAndNormLanes", "func(sums *[2][8]float64, x, y []float64)", dotAndNormLanes},
		kernel{"softThreshold", "func(dst, x, scale []float64, low, high float64)", softThreshold},
	)
}

// panelColumns is the width of a panel: three 512-bit vectors.
const panelColumns = 24

// panelProduct multiplies rows of x by a panel. A pass keeps three vectors of
// sums for each of as many rows as the registers hold: eight on AVX-512, four on AVX2.
func panelProduct(g gen, rows int) {
	const vectors = 3
	dstStride, xStride := g.inBytes(g.integer("dstStride")), g.inBytes(g.integer("xStride"))
	xStride3 := g.GP64()
	g.LEAQ(operand.Mem{Base: xStride, Index: xStride, Scale: 2}, xStride3)
	used, count := g.base("used"), g.length("used")

	for firstRow := 0; firstRow < rows; firstRow += g.lanes {
		for column := 0; column < panelColumns; column += vectors * g.lanes {
			dst, x, panel := g.base("dst"), g.base("x"), g.base("panel")
			if firstRow > 0 {
				g.LEAQ(operand.Mem{Base: dst, Index: dstStride, Scale: uint8(firstRow)}, dst)
				g.LEAQ(operand.Mem{Base: x, Index: xStride, Scale: uint8(firstRow)}, x)
			}
			sums := make([][vectors]vec, min(rows, g.lanes))
			for r := range sums {
				sums[r] = [vectors]vec{g.zero(), g.zero(), g.zero()}
			}
			g.loop(count, 1, func(k reg.Register) {
				index, weights := g.GP64(), g.GP64()
				g.MOVLQSX(operand.Mem{Base: used, Index: k, Scale: 4}, index)
				g.LEAQ(operand.Mem{Base: x, Index: index, Scale: 8}, weights)
				g.IMUL3Q(operand.U32(8*panelColumns), index, index)
				var entries [vectors]vec
				for v := range entries {
					entries[v] = g.load(indexed(panel, index).Offset(8*column + v*g.bytes()))
				}
				fourRows := [4]operand.Mem{
					at(weights, 0), indexed(weights, xStride),
					{Base: weights, Index: xStride, Scale: 2}, indexed(weights, xStride3),
				}
				for r := range sums {
					if r == len(fourRows) {
						g.LEAQ(operand.Mem{Base: weights, Index: xStride, Scale: 4}, weights)
					}
					weight := g.splat(fourRows[r%len(fourRows)])
					for v, entry := range entries {
						g.fmaTo(sums[r][v], weight, entry)
					}
				}
			})
			for _, row := range sums {
				for v, sum := range row {
					g.store(at(dst, 8*column+v*g.bytes()), sum)
				}
				g.ADDQ(dstStride, dst)
			}
		}
	}
}

// nonzeroColumns sets a bit for each column in which some row of x is not ±0.
func nonzeroColumns(g gen) {
	masks, x := g.base("masks"), g.base("x")
	size, stride := g.inBytes(g.length("x")), g.inBytes(g.integer("stride"))
	zero := g.zero()
	g.loop(g.length("masks"), 1, func(block reg.Register) {
		seen := make([]vec, g.parts())
		for part := range seen {
			seen[part] = g.zero()
		}
		row, nextRow := g.GP64(), g.label("row")
		g.XORQ(row, row)
		g.place(nextRow)
		for part, bits := range seen {
			g.VORPD(indexed(x, row).Offset(part*g.bytes()), bits.op, bits.op)
		}
		g.ADDQ(stride, row)
		g.CMPQ(row, size)
		g.JL(nextRow)

		found := g.maskBits(g.compare(seen[0], notEqual, zero))
		if !g.wide() {
			upper := g.maskBits(g.compare(seen[1], notEqual, zero))
			g.SHLQ(operand.U8(4), upper)
			g.ORQ(upper, found)
		}
		g.MOVB(found.(reg.GP).As8(), indexed(masks, block))
		g.advance(x, blockBytes)
	})
}

func dotAndNormLanes(g gen) {
	sums, x, y := g.integer("sums"), g.base("x"), g.base("y")
	dots, norms := make([]vec, g.parts()), make([]vec, g.parts())
	for part := range dots {
		dots[part], norms[part] = g.zero(), g.zero()
	}
	g.loop(g.inBytes(g.length("x")), blockBytes, func(offset reg.Register) {
		for part := range dots {
			value := g.load(indexed(x, offset).Offset(part * g.bytes()))
			g.fmaTo(dots[part], value, mem(indexed(y, offset).Offset(part*g.bytes())))
			g.addTo(norms[part], g.abs(value))
		}
	})
	for part := range dots {
		g.store(at(sums, part*g.bytes()), dots[part])
		g.store(at(sums, blockBytes+part*g.bytes()), norms[part])
	}
}

func softThreshold(g gen) {
	dst, x, scale := g.base("dst"), g.base("x"), g.base("scale")
	low, high := g.scalar("low"), g.scalar("high")
	g.eachVector(g.inBytes(g.length("dst")), func(in addresser) {
		value := g.load(in(x))
		beyond := g.sub(value, g.lesser(g.greater(value, low), high))
		g.store(in(dst), g.mul(beyond, mem(in(scale))))
	})
}
