package lanes

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/soa"
)

func TestEveryOperationHasTheBitsOfOneLane(t *testing.T) {
	for op := range call {
		kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
			n := soa.Pad(c.N)
			slots := c.Floats(4*n, 30)
			if (op == Log || op == Pow) && c.N%4 != 0 {
				for i := n; i < 2*n; i++ {
					slots[i] = math.Abs(slots[i])
				}
			}
			if op == Equal || op == LessEqual || op == choose {
				for i := range slots {
					slots[i] = math.Trunc(slots[i] / 15)
				}
			}
			code := []instruction{{int32(op), 0, 1, 2, 3}}
			if run(code, slots, n, n) == 0 {
				if op < Sin {
					t.Fatalf("the kernel gave up on operation %d", op)
				}
				runGo(code, slots, n, n)
			}
			for i, got := range slots[:n] {
				one := []float64{0, slots[n+i], slots[2*n+i], slots[3*n+i]}
				if runOne(code, one, nil); !kerneltest.Same(got, one[0]) {
					t.Fatalf("operation %d of %v is %v, want %v", op, one[1:], got, one[0])
				}
			}
			return slots
		})
	}
}

func TestPowersRunOnTheKernels(t *testing.T) {
	kerneltest.EachBackend(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		slots := make([]float64, 3*8)
		for range 5000 {
			for i := range 8 {
				slots[8+i] = math.Exp(random.NormFloat64() * 3)
				slots[16+i] = (2*random.Float64() - 1) * 699 / math.Log(slots[8+i])
			}
			if run([]instruction{{int32(Pow), 0, 1, 2, 2}}, slots, 8, 8) != 1 {
				t.Fatalf("the kernel gave up on %v", slots[8:])
			}
			for i, got := range slots[:8] {
				if want := Power(slots[8+i], slots[16+i]); got != want {
					t.Fatalf("%v^%v is %v, want %v", slots[8+i], slots[16+i], got, want)
				}
			}
		}
	})
}

func TestWholePowersAndRootsAreThoseOfPackageMath(t *testing.T) {
	for _, y := range []float64{0, 1, 2, 3, 4, 5, 6, 15, 64, 65, -1, -2, -7, 0.5, -0.5} {
		g := NewGraph(1)
		m := g.Compile([]Node{g.Binary(Pow, 0, g.Constant(y))}).NewMachine()
		for _, x := range []float64{0, math.Copysign(0, -1), 10, -1.7, 0.3, math.Inf(1), math.Inf(-1), math.NaN()} {
			m.RunOne([]float64{x})
			if want := math.Pow(x, y); !kerneltest.Same(m.OneOutput(0), want) || !kerneltest.Same(Power(x, y), want) {
				t.Errorf("%v^%v is %v and %v, want %v", x, y, m.OneOutput(0), Power(x, y), want)
			}
		}
	}
}

func TestConstantsAreFoldedAndEqualOperationsShared(t *testing.T) {
	g := NewGraph(2)
	six := g.Binary(Mul, g.Constant(2), g.Constant(3))
	first, second := g.Unary(Sin, g.Binary(Add, 0, six)), g.Unary(Sin, g.Binary(Add, g.Constant(6), 0))
	g.Unary(Exp, 1) // read by no output
	if p := g.Compile([]Node{g.Binary(Div, first, second)}); len(p.code) != 3 {
		t.Errorf("the program is %v, want a sum, a sine and a quotient", p.code)
	}
}

func TestALongSumReusesItsSlots(t *testing.T) {
	const n = 2000
	g := NewGraph(n)
	var terms []Node
	for j := range Node(n) {
		terms = append(terms, g.Unary(Abs, j))
	}
	sum := g.Constant(0)
	for _, term := range terms {
		sum = g.Binary(Add, sum, term)
	}
	p := g.Compile([]Node{sum})
	if p.slots > n+5 {
		t.Errorf("%d slots for %d inputs", p.slots, n)
	}
	kerneltest.EachBackend(t, func(t *testing.T) {
		m := p.NewMachine()
		for j := range n {
			m.Inputs()[j*m.Width()+2] = -3
		}
		if m.Run(3); m.Output(0)[2] != 3*n || m.Output(0)[1] != 0 {
			t.Errorf("the sums are %v", m.Output(0)[:3])
		}
	})
}
