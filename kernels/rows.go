package kernels

import "github.com/ampo-go/ampo/soa"

// Copy copies src into the first rows of dst. They must not overlap.
func Copy(dst, src soa.Matrix) {
	checkStrides(dst.Cols, src.Cols)
	values := matrixValues(&src)
	copyValues(dst.Data[:len(values):len(dst.Data)], values)
}

func copyValuesGo(dst, src []float64) { copy(dst, src) }

// CopyRows copies row from[i] of src to row to[i] of dst, for each i in turn.
func CopyRows(dst, src soa.Matrix, to, from []int32) {
	from = from[:len(to):len(from)]
	checkStrides(dst.Cols, src.Cols)
	checkRows(to, dst.Rows)
	checkRows(from, src.Rows)
	copyRows(matrixValues(&dst), matrixValues(&src), to, from, soa.Pad(dst.Cols))
}

func copyRowsGo(dst, src []float64, to, from []int32, stride int) {
	for i := range to {
		copy(rowOf(dst, to[i], stride), rowOf(src, from[i], stride))
	}
}

// KeepWinners is DE's selection: where trialCosts[i] ≤ costs[i], row i of trials
// and its cost replace those of x.
func KeepWinners(x soa.Matrix, costs []float64, trials soa.Matrix, trialCosts []float64) {
	checkStrides(x.Cols, trials.Cols)
	n, values := trials.Rows, matrixValues(&trials)
	keepWinners(x.Data[:len(values):len(x.Data)], costs[:n:len(costs)], values, trialCosts[:n:len(trialCosts)], soa.Pad(x.Cols))
}

func keepWinnersGo(x, costs, trials, trialCosts []float64, stride int) {
	for i, cost := range trialCosts {
		if cost <= costs[i] {
			costs[i] = cost
			copy(rowOf(x, int32(i), stride), rowOf(trials, int32(i), stride))
		}
	}
}

// CrossRows is single-side crossover: row to[i] takes each coordinate from row
// from[i] with probability ½. It uses a word for eight coordinates of a padded row.
func CrossRows(x soa.Matrix, to, from []int32, words []uint64) {
	from = from[:len(to):len(from)]
	checkRows(to, x.Rows)
	checkRows(from, x.Rows)
	crossRows(matrixValues(&x), to, from, words[:len(to)*soa.Pad(x.Cols)/8:len(words)], soa.Pad(x.Cols))
}

func crossRowsGo(x []float64, to, from []int32, words []uint64, stride int) {
	for i := range to {
		dst, src, coins := rowOf(x, to[i], stride), rowOf(x, from[i], stride), words[i*stride/8:]
		for j := range dst {
			// Indexing avoids a branch that no predictor can learn.
			dst[j] = [2]float64{dst[j], src[j]}[coins[j>>3]>>(j&7*8+7)&1]
		}
	}
}

// matrixValues takes a pointer because copying a Matrix that was just passed in stalls the CPU.
func matrixValues(x *soa.Matrix) []float64 { return x.Data[: x.Rows*soa.Pad(x.Cols) : len(x.Data)] }

func rowOf(x []float64, row int32, stride int) []float64 { return x[int(row)*stride:][:stride] }

func checkStrides(a, b int) {
	if soa.Pad(a) != soa.Pad(b) {
		panic("kernels: the rows differ in length")
	}
}

func checkRows(rows []int32, count int) {
	for _, row := range rows {
		if uint(row) >= uint(count) {
			panic("kernels: row index out of range")
		}
	}
}
