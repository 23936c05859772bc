package fit

import (
	"cmp"
	"slices"

	"github.com/ampo-go/ampo/internal/lanes"
	"github.com/ampo-go/ampo/soa"
)

// dataset holds the predictors, then the response, then the factor of each residual: the root of its weight.
type dataset struct {
	columns [][]float64
	// orders caches the rows in ascending order of each predictor.
	orders [][]int32
}

func newDataset(columns [][]float64) *dataset {
	return &dataset{columns: columns, orders: make([][]int32, len(columns))}
}

func (d *dataset) rows() int           { return len(d.columns[0]) }
func (d *dataset) predictors() int     { return len(d.columns) - 2 }
func (d *dataset) response() []float64 { return d.columns[d.predictors()] }
func (d *dataset) factors() []float64  { return d.columns[d.predictors()+1] }

func (d *dataset) withFactors(factors []float64) *dataset {
	return &dataset{columns: append(slices.Clone(d.columns[:len(d.columns)-1]), factors), orders: d.orders}
}

func (d *dataset) order(column int) []int32 {
	if d.orders[column] == nil {
		type entry struct {
			value float64
			row   int32
		}
		entries := make([]entry, d.rows())
		for i, v := range d.columns[column] {
			entries[i] = entry{v, int32(i)}
		}
		slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.row, b.row)) })
		d.orders[column] = make([]int32, len(entries))
		for i, e := range entries {
			d.orders[column][i] = e.row
		}
	}
	return d.orders[column]
}

// deviations returns the weighted differences of the response from its weighted mean.
func (d *dataset) deviations() []float64 {
	y, factors := d.response(), d.factors()
	sum, total := 0.0, 0.0
	for i, factor := range factors {
		sum += float64(square(factor) * (y[i] - y[0]))
		total += square(factor)
	}
	deviations := make([]float64, len(y))
	for i, factor := range factors {
		deviations[i] = factor * (y[i] - y[0] - sum/total)
	}
	return deviations
}

// runRows runs a machine, with a row of the columns in each lane and the parameters x in all,
// and stores the rows from first to end of output k in outputs[k].
func runRows(machine *lanes.Machine, x []float64, columns [][]float64, first, end int, outputs ...[]float64) {
	inputs, width := machine.Inputs(), machine.Width()
	used := min(width, soa.Pad(end-first))
	for j, v := range x {
		fill(inputs[j*width:][:used], v)
	}
	for row := first; row < end; row += width {
		count := min(width, end-row)
		for j, column := range columns {
			lane := inputs[(len(x)+j)*width:][:soa.Pad(count)]
			copy(lane, column[row:row+count])
			fill(lane[count:], lane[count-1])
		}
		machine.Run(count)
		for k, output := range outputs {
			copy(output[row-first:], machine.Output(k)[:count])
		}
	}
}

// evaluate returns a node's value in every row.
func evaluate(g *lanes.Graph, n lanes.Node, x []float64, columns [][]float64, rows int) []float64 {
	values := make([]float64, rows)
	runRows(g.Compile([]lanes.Node{n}).NewMachine(), x, columns, 0, rows, values)
	return values
}

func fill(dst []float64, v float64) {
	for i := range dst {
		dst[i] = v
	}
}
