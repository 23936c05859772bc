package lanes

import (
	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/soa"
)

const (
	// A machine has the most lanes unless its slots would then take more than maxValues.
	maxLanes  = 64
	maxValues = 1 << 17
	// maxRun bounds the instructions in one assembly call, which cannot be preempted.
	maxRun = 512
)

// Machine is the memory in which one goroutine runs a program.
type Machine struct {
	program *Program
	width   int
	// wide has width values for each slot and single has one. Each is made when first needed.
	wide, single []float64
}

// NewMachine returns a machine for p.
func (p *Program) NewMachine() *Machine {
	return &Machine{program: p, width: min(maxLanes, soa.Pad(maxValues/p.slots+1))}
}

// Width is the number of lanes, a multiple of [soa.Lanes].
func (m *Machine) Width() int { return m.width }

func (m *Machine) newSlots(width int) []float64 {
	slots := soa.NewVector(m.program.slots * width)
	for slot, v := range m.program.constants {
		for i := range width {
			slots[int(slot)*width+i] = v
		}
	}
	return slots
}

// Inputs is where the caller puts lane i of input j, at j*Width()+i. Run leaves them as they are.
func (m *Machine) Inputs() []float64 {
	if m.wide == nil {
		m.wide = m.newSlots(m.width)
	}
	return m.wide
}

// Run computes the first count lanes. It is fastest if the rest of their last
// vector holds ordinary inputs too, such as copies of the last lane's.
func (m *Machine) Run(count int) {
	slots, padded := m.Inputs(), soa.Pad(count)
	if backend.Active == backend.Go {
		padded = count
	}
	for code := m.program.code; len(code) > 0; {
		part := code[:min(len(code), maxRun)]
		done := run(part, slots, m.width, padded)
		if done < len(part) {
			m.runInGo(part[done:done+1], count, padded)
			done++
		}
		code = code[done:]
	}
}

// runInGo runs the one instruction at which a kernel stopped.
func (m *Machine) runInGo(code []instruction, count, padded int) {
	in := code[0]
	column := func(field int) []float64 { return m.wide[int(in[field])*m.width:][:padded] }
	dst, a, b := column(1), column(2), column(3)
	if Op(in[0]) == call {
		f := m.program.functions[in[4]]
		for i := range count {
			dst[i] = f(a[i], b[i])
		}
	} else {
		runGo(code, m.wide, m.width, count)
	}
	for i := count; i < padded; i++ {
		dst[i] = dst[count-1]
	}
}

// Output returns the lanes of output k after Run.
func (m *Machine) Output(k int) []float64 {
	return m.wide[int(m.program.outputs[k])*m.width:][:m.width]
}

// RunOne computes a single lane, with the bits that Run gives and none of its set-up.
func (m *Machine) RunOne(inputs []float64) {
	if m.single == nil {
		m.single = m.newSlots(1)
	}
	copy(m.single, inputs)
	runOne(m.program.code, m.single, m.program.functions)
}

// OneOutput returns output k after RunOne.
func (m *Machine) OneOutput(k int) float64 { return m.single[m.program.outputs[k]] }

// FewLanes is the most lanes that are faster through RunOne than through Run. It may be 0.
func (m *Machine) FewLanes() int {
	switch {
	case backend.Active == backend.Go:
		return 3
	case m.program.elementary >= 4:
		return 0
	}
	return 1
}
