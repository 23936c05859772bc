package formula

import (
	"context"
	"slices"
	"sync"

	"github.com/ampo-go/ampo/internal/lanes"
	"github.com/ampo-go/ampo/internal/transpose"
	"github.com/ampo-go/ampo/soa"
)

// Set evaluates an objective and constraints together, a batch at a time, so
// that they share their common parts. It is safe for concurrent use.
type Set struct {
	// Inequalities and Equalities count the values of each kind at a point.
	Inequalities, Equalities int

	members []member
	// lazy is set if a lone point goes to the closures, which compute only the side of a choice that is taken.
	lazy bool
	// plain is set for an objective alone that never needs the interpreter.
	plain    bool
	machines sync.Pool
}

// Values is the room for what a [Set] gives, with an entry or a row for each point.
type Values struct {
	F                        []float64
	Inequalities, Equalities *soa.Matrix
}

type role uint8

const (
	objective role = iota
	inequality
	equality
)

// member is a formula with its places among the values and the program's outputs.
type member struct {
	*Formula
	role   role
	strict bool
	column int
	// output is the first of the formula's own, and valid says where they hold. Either may be absent.
	output, valid int
}

const absent = -1

// NewSet takes formulas in dim variables. The objective may be nil.
func NewSet(dim int, f *Formula, constraints []Constraint) *Set {
	s := &Set{}
	if f != nil {
		s.members = append(s.members, member{Formula: f, role: objective})
	}
	for _, c := range constraints {
		if !c.Equality {
			s.members = append(s.members, member{Formula: c.formula, role: inequality, strict: c.strict, column: s.Inequalities})
			s.Inequalities += c.Count()
		}
	}
	for _, c := range constraints {
		if c.Equality {
			s.members = append(s.members, member{Formula: c.formula, role: equality, column: s.Equalities})
			s.Equalities += c.Count()
		}
	}
	program := s.compile(dim)
	s.plain = f != nil && !s.lazy && len(constraints) == 0 && s.members[0].output != absent && s.members[0].valid == absent
	s.machines.New = func() any { return program.NewMachine() }
	return s
}

func (s *Set) compile(dim int) *lanes.Program {
	l := newLowering(dim)
	var outputs []lanes.Node
	for i := range s.members {
		m := &s.members[i]
		m.output, m.valid = absent, absent
		numbers, ok := l.formula(m.root, m.family)
		if !ok || l.incomplete || len(numbers) != m.count {
			continue
		}
		m.output = len(outputs)
		for _, n := range numbers {
			if m.strict {
				n = l.Choose(l.Binary(lanes.Equal, n, l.Constant(0)), l.Constant(strictMiss), n)
			}
			outputs = append(outputs, n)
		}
		if l.valid != l.Constant(1) {
			m.valid, outputs = len(outputs), append(outputs, l.valid)
		}
	}
	s.lazy = l.branches && !l.retyped && !slices.ContainsFunc(s.members, func(m member) bool { return m.direct == nil })
	return l.Compile(outputs)
}

// Vectorised reports whether the objective, if there is one, runs on the kernels.
func (s *Set) Vectorised() bool {
	return len(s.members) == 0 || s.members[0].role != objective || s.members[0].output != absent
}

// Eval stores the values for each row of x, and returns the number of rows that
// it completed. An error is an [*Error], or that of ctx.
func (s *Set) Eval(ctx context.Context, x *soa.Matrix, v *Values) (done int, err error) {
	if x.Rows == 1 && s.lazy {
		return s.evalLazily(x.Row(0), v)
	}
	machine := s.machines.Get().(*lanes.Machine)
	if x.Rows == 1 && s.plain && machine.FewLanes() > 0 { // a local search asks for little else
		machine.RunOne(x.Data[:x.Cols])
		v.F[0], done = machine.OneOutput(0), 1
	}
	for done < x.Rows && err == nil {
		var count int
		if rest := x.Rows - done; rest <= machine.FewLanes() {
			count, err = s.evalOne(ctx, machine, x.Row(done), v, done)
		} else {
			count, err = s.evalLanes(ctx, machine, x.Slice(done, done+min(rest, machine.Width())), v, done)
		}
		done += count
	}
	s.machines.Put(machine)
	return done, err
}

func (m *member) place(v *Values, row int) []float64 {
	switch m.role {
	case inequality:
		return v.Inequalities.Row(row)[m.column:][:m.count]
	case equality:
		return v.Equalities.Row(row)[m.column:][:m.count]
	}
	return v.F[row : row+1]
}

func (s *Set) evalLazily(x []float64, v *Values) (done int, err error) {
	for i := range s.members {
		m := &s.members[i]
		if err := m.interpretInto(context.Background(), m.place(v, 0), x); err != nil {
			return 0, err
		}
	}
	return 1, nil
}

func (s *Set) evalOne(ctx context.Context, machine *lanes.Machine, x []float64, v *Values, row int) (done int, err error) {
	machine.RunOne(x)
	for i := range s.members {
		m := &s.members[i]
		place := m.place(v, row)
		if m.output == absent || m.valid != absent && machine.OneOutput(m.valid) == 0 {
			if err := m.interpretInto(ctx, place, x); err != nil {
				return 0, err
			}
			continue
		}
		for k := range place {
			place[k] = machine.OneOutput(m.output + k)
		}
	}
	return 1, nil
}

// evalLanes evaluates x, whose first row is that row of the values.
func (s *Set) evalLanes(ctx context.Context, machine *lanes.Machine, x soa.Matrix, v *Values, first int) (done int, err error) {
	transpose.Columns(machine.Inputs(), machine.Width(), x)
	machine.Run(x.Rows)
	complete := true
	for i := range s.members {
		m := &s.members[i]
		complete = complete && m.output != absent && m.valid == absent
		if m.output != absent {
			m.store(machine, v, first, x.Rows)
		}
	}
	// Going point by point makes the error that of the first point to fail.
	for row := 0; row < x.Rows && !complete; row++ {
		for i := range s.members {
			if m := &s.members[i]; m.output == absent || m.valid != absent && machine.Output(m.valid)[row] == 0 {
				if err := m.interpretInto(ctx, m.place(v, first+row), x.Row(row)); err != nil {
					return row, err
				}
			}
		}
	}
	return x.Rows, nil
}

func (m *member) store(machine *lanes.Machine, v *Values, first, rows int) {
	if m.role == objective {
		copy(v.F[first:], machine.Output(m.output)[:rows])
		return
	}
	table := v.Inequalities
	if m.role == equality {
		table = v.Equalities
	}
	stride := table.Stride()
	for k := range m.count {
		for i, number := range machine.Output(m.output + k)[:rows] {
			table.Data[(first+i)*stride+m.column+k] = number
		}
	}
}

func (m *member) interpretInto(ctx context.Context, dst, x []float64) error {
	if err := ctx.Err(); err != nil { // the interpreter can be slow
		return err
	}
	err := m.evalInto(dst, x)
	for k, v := range dst {
		if m.strict && v == 0 {
			dst[k] = strictMiss
		}
	}
	return err
}
