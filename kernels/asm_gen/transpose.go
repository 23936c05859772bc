package main

import "github.com/mmcloughlin/avo/reg"

func init() {
	family("../internal/transpose/block",
		kernel{"block", "func(dst, x []float64, dstStride, stride, rows, cols int)", transposeBlock})
}

func transposeBlock(g gen) {
	dst, dstStride := g.base("dst"), g.inBytes(g.integer("dstStride"))
	g.eachColumn(g.inBytes(g.integer("cols")), func(_ reg.Register, column []vec) {
		g.storeBlock(at(dst, 0), column)
		g.ADDQ(dstStride, dst)
	})
}
