package lanes

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
)

// Op is an operation on the operands a, b and c. A comparison gives 1 or 0.
type Op int32

// The generator of the kernels lists these in the same order, up to Pow.
const (
	Add Op = iota
	Sub
	Mul
	Div
	mulAdd  // a·b + c; like the next two, it rounds twice
	mulSub  // a·b − c
	subMul  // c − a·b
	Lesser  // a if a < b, else b
	Greater // a if a > b, else b
	Less
	LessEqual
	Equal
	choose // b if a ≠ 0, else c
	Abs    // −a if a < 0, else a
	Sqrt
	Floor
	Sin // of a·b, like the next two: their argument is mostly a product
	Cos
	Exp
	Log
	Pow
	call // function number c, of a and b
	input
	constant
)

// Function is an operation that has no kernel.
type Function func(a, b float64) float64

// instruction holds an Op, and the slots of its result and of a, b and c.
type instruction = [5]int32

// runOne defines the operations. It runs code on a single lane, with a value in each slot.
func runOne(code []instruction, slots []float64, functions []Function) {
	for i := runPlain(code, 0, slots); i < len(code); i = runPlain(code, i+1, slots) {
		in := &code[i]
		a, b := slots[in[2]], slots[in[3]]
		switch Op(in[0]) {
		case Floor:
			a = math.Floor(a)
		case Sin:
			a = portable.Sin(float64(a * b))
		case Cos:
			a = portable.Cos(float64(a * b))
		case Exp:
			a = portable.Exp(float64(a * b))
		case Log:
			a = portable.Log(a)
		case Pow:
			a = Power(a, b)
		case call:
			a = functions[in[4]](a, b)
		}
		slots[in[1]] = a
	}
}

// runPlain runs code from instruction i up to one that needs a call, and returns
// its number. Free of calls, the loop keeps its variables in registers.
func runPlain(code []instruction, i int, slots []float64) int {
	for ; uint(i) < uint(len(code)); i++ {
		in := &code[i]
		a, b := slots[in[2]], slots[in[3]]
		switch Op(in[0]) {
		case Add:
			a += b
		case Sub:
			a -= b
		case Mul:
			a *= b
		case Div:
			a /= b
		case mulAdd:
			a = float64(a*b) + slots[in[4]]
		case mulSub:
			a = float64(a*b) - slots[in[4]]
		case subMul:
			a = slots[in[4]] - float64(a*b)
		case Lesser:
			a = pick(a < b, a, b)
		case Greater:
			a = pick(a > b, a, b)
		case Less:
			a = pick(a < b, 1, 0)
		case LessEqual:
			a = pick(a <= b, 1, 0)
		case Equal:
			a = pick(a == b, 1, 0)
		case choose:
			a = pick(a != 0, b, slots[in[4]])
		case Abs:
			a = pick(a < 0, -a, a)
		case Sqrt:
			a = math.Sqrt(a)
		default:
			return i
		}
		slots[in[1]] = a
	}
	return len(code)
}

// pick selects among integers, for which the compiler needs no branch.
func pick(condition bool, yes, no float64) float64 {
	bits, other := math.Float64bits(no), math.Float64bits(yes)
	if condition {
		bits = other
	}
	return math.Float64frombits(bits)
}

// runGo runs code on count lanes of slots that are stride apart, up to the first
// call, and returns the number of instructions done. The vector kernels also
// stop at an argument outside their fast range.
func runGo(code []instruction, slots []float64, stride, count int) int {
	for done, in := range code {
		if Op(in[0]) == call {
			return done
		}
		column := func(field int) []float64 { return slots[int(in[field])*stride:][:count] }
		apply(Op(in[0]), column(1), column(2), column(3), column(4))
	}
	return len(code)
}

func apply(op Op, dst, a, b, c []float64) {
	a, b, c = a[:len(dst)], b[:len(dst)], c[:len(dst)]
	// The compiler inlines each and its argument, so every case is a plain loop.
	each := func(f func(i int) float64) {
		for i := range dst {
			dst[i] = f(i)
		}
	}
	switch op {
	case Add:
		each(func(i int) float64 { return a[i] + b[i] })
	case Sub:
		each(func(i int) float64 { return a[i] - b[i] })
	case Mul:
		each(func(i int) float64 { return a[i] * b[i] })
	case Div:
		each(func(i int) float64 { return a[i] / b[i] })
	case mulAdd:
		each(func(i int) float64 { return float64(a[i]*b[i]) + c[i] })
	case mulSub:
		each(func(i int) float64 { return float64(a[i]*b[i]) - c[i] })
	case subMul:
		each(func(i int) float64 { return c[i] - float64(a[i]*b[i]) })
	case Lesser:
		each(func(i int) float64 { return pick(a[i] < b[i], a[i], b[i]) })
	case Greater:
		each(func(i int) float64 { return pick(a[i] > b[i], a[i], b[i]) })
	case Less:
		each(func(i int) float64 { return pick(a[i] < b[i], 1, 0) })
	case LessEqual:
		each(func(i int) float64 { return pick(a[i] <= b[i], 1, 0) })
	case Equal:
		each(func(i int) float64 { return pick(a[i] == b[i], 1, 0) })
	case choose:
		each(func(i int) float64 { return pick(a[i] != 0, b[i], c[i]) })
	case Abs:
		each(func(i int) float64 { return pick(a[i] < 0, -a[i], a[i]) })
	case Sqrt:
		each(func(i int) float64 { return math.Sqrt(a[i]) })
	case Floor:
		each(func(i int) float64 { return math.Floor(a[i]) })
	case Sin:
		each(func(i int) float64 { return portable.Sin(float64(a[i] * b[i])) })
	case Cos:
		each(func(i int) float64 { return portable.Cos(float64(a[i] * b[i])) })
	case Exp:
		each(func(i int) float64 { return portable.Exp(float64(a[i] * b[i])) })
	case Log:
		each(func(i int) float64 { return portable.Log(a[i]) })
	case Pow:
		each(func(i int) float64 { return Power(a[i], b[i]) })
	}
}
