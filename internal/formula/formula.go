// Package formula turns text in the language of github.com/expr-lang/expr into
// objectives and constraints.
//
// A [Set] runs them on the vector kernels. What it cannot run there, and every
// error, comes from the interpreter: closures if they suffice, or else the
// language's own machine. All three apply the same functions in the same order.
package formula

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"sync"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/checker"
	"github.com/expr-lang/expr/compiler"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"

	"github.com/ampo-go/ampo/internal/pointtext"
)

const (
	// maxNodes limits the numbers, names and operators in a formula.
	maxNodes = 200_000
	// maxElements limits the list elements that one evaluation makes.
	maxElements = 20_000_000
)

// Formula is a number that depends on a point. It is safe for concurrent use.
type Formula struct {
	root ast.Node
	// family is set for a list of count constraints. Otherwise count is 1.
	family  bool
	count   int
	program *vm.Program
	// direct, unless nil, gives the program's value without its machine.
	direct number
	states sync.Pool
}

// state is the memory of one evaluation.
type state struct {
	frame   frame
	machine vm.VM
	env     environment
}

// Error is a formula's failure at one point, such as an index out of range.
type Error struct {
	// Point is the point as text.
	Point string
	Cause error
}

func (e *Error) Error() string { return fmt.Sprintf("at x = %s: %v", e.Point, e.Cause) }

func (e *Error) Unwrap() error { return e.Cause }

// Compile reads a formula in dim variables.
func Compile(text string, dim int) (*Formula, error) {
	tree, err := parse(text)
	if err != nil {
		return nil, err
	}
	return compile(tree, dim, false)
}

func parse(text string) (*parser.Tree, error) {
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("the formula is empty")
	}
	config := newConfig()
	if err := refuseCommentedDivisor(text, config); err != nil {
		return nil, shorten(err)
	}
	tree, err := parser.ParseWithConfig(text, config)
	if err != nil {
		return nil, shorten(withHint(err))
	}
	new(unsharer).visit(&tree.Node)
	return tree, shorten(refuseSequence(tree))
}

func newConfig() *conf.Config {
	config := conf.New(&environment{})
	config.MaxNodes = maxNodes
	config.Functions = functions
	// A value must depend on the point alone.
	config.Disabled["now"] = true
	delete(config.Builtins, "now")
	return config
}

func compile(tree *parser.Tree, dim int, family bool) (*Formula, error) {
	if err := rewrite(tree, dim); err != nil {
		return nil, shorten(err)
	}
	config := newConfig()
	result, err := checker.Check(tree, config)
	if err == nil && guardProducts(&tree.Node) {
		result, err = checker.Check(tree, config)
	}
	if err != nil {
		return nil, shorten(withHint(err))
	}
	if result != nil && !family && !mayBeNumber(result) {
		return nil, fmt.Errorf("the formula gives %s, not a number", describe(result))
	}
	f := &Formula{root: tree.Node, family: family, count: 1}
	if f.program, err = compiler.Compile(tree, config); err != nil {
		return nil, err
	}
	var slots int
	f.direct, slots = translate(tree.Node, dim)
	f.states.New = func() any {
		return &state{frame: newFrame(slots), machine: vm.VM{MemoryBudget: maxElements}, env: newEnvironment(dim)}
	}
	return f, nil
}

func describe(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Bool:
		return "true or false"
	case reflect.Slice:
		return "a list"
	default:
		return "a " + t.Kind().String()
	}
}

const equalityHint = "; write == for an equality"

// withHint adds the remedy to the language's words for the commonest slips.
func withHint(err error) error {
	if located, ok := errors.AsType[*file.Error](err); ok {
		switch {
		case strings.HasPrefix(located.Message, "unknown name "):
			located.Message += "; the variables are x1, x2 and so on, and all names are in lower case"
		case located.Message == `unexpected token Operator("=")`:
			located.Message += equalityHint
		}
	}
	return err
}

// shorten drops the quoted line from an error in a formula too long to show.
func shorten(err error) error {
	const limit = 1000
	if located, ok := errors.AsType[*file.Error](err); ok && len(located.Snippet) > limit {
		return fmt.Errorf("%s (%d:%d)", located.Message, located.Line, located.Column+1)
	}
	return err
}

func errorAt(tree *parser.Tree, node ast.Node, format string, args ...any) error {
	return (&file.Error{Location: node.Location(), Message: fmt.Sprintf(format, args...)}).Bind(tree.Source)
}

// Eval returns the value at x. An error is an [*Error].
func (f *Formula) Eval(x []float64) (float64, error) {
	s := f.states.Get().(*state)
	defer f.states.Put(s)
	if f.direct != nil {
		s.frame.x, s.frame.failed = x, false
		if v := f.direct(&s.frame); !s.frame.failed {
			return v, nil
		}
	}
	var v [1]float64
	err := f.interpret(s, v[:], x)
	return v[0], err
}

// evalInto is Eval for a formula that may be a family.
func (f *Formula) evalInto(dst, x []float64) (err error) {
	if !f.family {
		dst[0], err = f.Eval(x)
		return err
	}
	s := f.states.Get().(*state)
	defer f.states.Put(s)
	return f.interpret(s, dst, x)
}

func (f *Formula) interpret(s *state, dst, x []float64) error {
	s.env.X = x
	result, err := s.machine.Run(f.program, &s.env)
	switch {
	case err != nil:
	case f.family:
		var numbers []float64
		if numbers, err = appendNumbers(dst[:0:len(dst)], result); err == nil && len(numbers) != len(dst) {
			err = errors.New("expected a number for each element of all(...), got a list")
		}
	default:
		dst[0], err = toFloat(result)
	}
	if err != nil {
		return &Error{Point: pointtext.Brief(x), Cause: shorten(err)}
	}
	return nil
}

// appendNumbers flattens the machine's nested lists.
func appendNumbers(dst []float64, result any) (_ []float64, err error) {
	items, ok := result.([]any)
	if !ok {
		v, err := toFloat(result)
		return append(dst, v), err
	}
	for _, item := range items {
		if dst, err = appendNumbers(dst, item); err != nil {
			break
		}
	}
	return dst, err
}

// MustEval is Eval for callers that take a plain function: it panics with the [*Error].
func (f *Formula) MustEval(x []float64) float64 {
	v, err := f.Eval(x)
	if err != nil {
		panic(err)
	}
	return v
}
