package lanes

import "math"

// Program is the part of a graph that some outputs need, in order. It is safe for concurrent use.
//
// Its slots hold the inputs, then the constants and the results. No instruction
// writes to one of its own operands, so one that a kernel gave up on can start again.
type Program struct {
	code      []instruction
	functions []Function
	constants map[int32]float64
	outputs   []int32
	slots     int
	// elementary counts the instructions from Sin to Pow, on which the kernels gain most.
	elementary int
}

// Compile returns the program that computes the outputs.
func (g *Graph) Compile(outputs []Node) *Program {
	c := compiler{
		Program: Program{functions: g.functions, constants: map[int32]float64{}, slots: max(g.inputs, 1)},
		nodes:   g.nodes, uses: make([]int32, len(g.nodes)), slotOf: make([]int32, len(g.nodes)),
	}
	for _, output := range outputs {
		c.uses[output]++ // never released, so it keeps its slot
	}
	for id := len(g.nodes) - 1; id >= 0; id-- {
		if c.slotOf[id] = -1; c.uses[id] > 0 {
			operands, count := g.nodes[id].operands()
			for _, operand := range operands[:count] {
				c.uses[operand]++
			}
		}
	}
	for _, output := range outputs {
		c.outputs = append(c.outputs, c.emit(output))
	}
	return new(c.Program)
}

func (n node) operands() (_ [3]Node, count int) {
	switch n.op {
	case input, constant:
		count = 0
	case Abs, Sqrt, Floor, Log:
		count = 1
	case choose, mulAdd, mulSub, subMul:
		count = 3
	default:
		count = 2
	}
	return [3]Node{n.a, n.b, n.c}, count
}

type compiler struct {
	Program
	nodes []node
	// uses counts the readers of each node that are still to be emitted.
	uses   []int32
	slotOf []int32
	free   []int32
}

// emit works depth first, which keeps few results alive and so the slots in cache.
func (c *compiler) emit(id Node) int32 {
	if c.slotOf[id] >= 0 {
		return c.slotOf[id]
	}
	switch n := c.nodes[id]; n.op {
	case input:
		c.slotOf[id] = int32(id)
	case constant:
		c.slotOf[id] = c.newSlot()
		c.constants[c.slotOf[id]] = math.Float64frombits(n.bits)
	default:
		c.slotOf[id] = c.emitOperation(c.withProduct(n))
	}
	return c.slotOf[id]
}

func (c *compiler) emitOperation(n node) int32 {
	in := instruction{int32(n.op)}
	operands, count := n.operands()
	// The running total of a sum goes first, so that its terms do not pile up.
	if n.op == mulAdd || n.op == mulSub || n.op == subMul {
		c.emit(n.c)
	} else if count == 2 && c.continues(n, n.b) {
		c.emit(n.b)
	}
	for i, operand := range operands[:count] {
		in[2+i] = c.emit(operand)
	}
	if n.op == call {
		in[4] = int32(n.c)
	}
	if last := len(c.free) - 1; last >= 0 {
		in[1], c.free = c.free[last], c.free[:last]
	} else {
		in[1] = c.newSlot()
	}
	for _, operand := range operands[:count] {
		if c.uses[operand]--; c.uses[operand] == 0 && c.nodes[operand].op < input {
			c.free = append(c.free, c.slotOf[operand])
		}
	}
	if Sin <= n.op && n.op <= Pow {
		c.elementary++
	}
	c.code = append(c.code, in)
	return in[1]
}

// continues reports whether the operand is the same operation as n, and n's first is not.
func (c *compiler) continues(n node, operand Node) bool {
	return c.nodes[operand].op == n.op && c.nodes[n.a].op != n.op
}

func (c *compiler) newSlot() int32 {
	c.slots++
	return int32(c.slots - 1)
}

// withProduct takes a product that nothing else reads into a sum or difference, which saves a store.
func (c *compiler) withProduct(n node) node {
	if n.op != Add && n.op != Sub {
		return n
	}
	lone := func(id Node) bool { return c.nodes[id].op == Mul && c.uses[id] == 1 && c.slotOf[id] < 0 }
	a, b := c.nodes[n.a], c.nodes[n.b]
	switch {
	case lone(n.b) && n.op == Add:
		return node{op: mulAdd, a: b.a, b: b.b, c: n.a}
	case lone(n.b):
		return node{op: subMul, a: b.a, b: b.b, c: n.a}
	case lone(n.a) && n.op == Add:
		return node{op: mulAdd, a: a.a, b: a.b, c: n.b}
	case lone(n.a):
		return node{op: mulSub, a: a.a, b: a.b, c: n.b}
	}
	return n
}
