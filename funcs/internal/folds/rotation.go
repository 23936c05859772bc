package folds

import "slices"

// SparseRow is one output of a [Rotation]: the sum of Factors times the coordinates in Inputs.
type SparseRow struct {
	Output  int
	Inputs  []int
	Factors []float64
}

// Rotation multiplies the points of a tile by a sparse matrix.
//
// Rows with the same inputs go in groups, which share each load. For each
// group, plan has the number of inputs, their places in the tile and the places
// of the outputs, and factors has a value for each input and output.
type Rotation struct {
	plan            []int32
	factors         []float64
	inSize, outSize int
}

const groupRows = 4

// NewRotation plans the product. Coordinates that are no row's output are left alone.
func NewRotation(rows []SparseRow) *Rotation {
	rows = slices.Clone(rows)
	slices.SortStableFunc(rows, func(a, b SparseRow) int { return slices.Compare(a.Inputs, b.Inputs) })
	r := &Rotation{}
	for len(rows) > 0 {
		size := 1
		for size < min(groupRows, len(rows)) && slices.Equal(rows[size].Inputs, rows[0].Inputs) {
			size++
		}
		var group [groupRows]SparseRow
		for i := range group {
			group[i] = rows[min(i, size-1)] // a short group repeats its last row
		}
		r.add(group)
		rows = rows[size:]
	}
	return r
}

func (r *Rotation) add(group [groupRows]SparseRow) {
	r.plan = append(r.plan, int32(len(group[0].Inputs)))
	for j, input := range group[0].Inputs {
		r.plan = append(r.plan, int32(input*lanes))
		r.inSize = max(r.inSize, (input+1)*lanes)
		for _, row := range group {
			r.factors = append(r.factors, row.Factors[j])
		}
	}
	for _, row := range group {
		r.plan = append(r.plan, int32(row.Output*lanes))
		r.outSize = max(r.outSize, (row.Output+1)*lanes)
	}
}

// Apply writes the product of the matrix and the tile x to the tile dst, which must not overlap x.
func (r *Rotation) Apply(dst, x []float64) {
	rotateTile(dst[:r.outSize:len(dst)], x[:r.inSize:len(x)], r.plan, r.factors)
}

func rotateTileGo(dst, x []float64, plan []int32, factors []float64) {
	for len(plan) > 0 {
		inputs, outputs := plan[1:][:plan[0]], plan[1+plan[0]:][:groupRows]
		for i, output := range outputs {
			if i > 0 && output == outputs[i-1] {
				break
			}
			var s0, s1, s2, s3, s4, s5, s6, s7 float64
			for j, input := range inputs {
				v, f := (*Block)(x[input:input+lanes]), factors[j*groupRows+i]
				s0, s1, s2, s3 = s0+float64(v[0]*f), s1+float64(v[1]*f), s2+float64(v[2]*f), s3+float64(v[3]*f)
				s4, s5, s6, s7 = s4+float64(v[4]*f), s5+float64(v[5]*f), s6+float64(v[6]*f), s7+float64(v[7]*f)
			}
			*(*Block)(dst[output:]) = Block{s0, s1, s2, s3, s4, s5, s6, s7}
		}
		plan, factors = plan[1+len(inputs)+groupRows:], factors[len(inputs)*groupRows:]
	}
}
