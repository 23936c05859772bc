package formula

import (
	"fmt"
	"math"
	"reflect"

	"github.com/expr-lang/expr/builtin"
	"github.com/expr-lang/expr/conf"

	"github.com/ampo-go/ampo/internal/lanes"
	"github.com/ampo-go/ampo/internal/portable"
)

// environment holds the names that a formula can use, besides x1 to xn.
type environment struct {
	X  []float64 `expr:"x"`
	N  int       `expr:"n"`
	Pi float64   `expr:"pi"`
	E  float64   `expr:"e"`
}

func newEnvironment(dim int) environment { return environment{N: dim, Pi: math.Pi, E: math.E} }

var unary = map[string]func(float64) float64{
	"sin": portable.Sin, "cos": portable.Cos, "tan": math.Tan,
	"asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
	"asinh": math.Asinh, "acosh": math.Acosh, "atanh": math.Atanh,
	"exp": portable.Exp, "exp2": math.Exp2, "expm1": math.Expm1,
	"log": portable.Log, "ln": portable.Log, "log2": math.Log2, "log10": math.Log10, "log1p": math.Log1p,
	"sqrt": math.Sqrt, "cbrt": math.Cbrt,
	"erf": math.Erf, "erfc": math.Erfc, "gamma": math.Gamma, "lgamma": logGamma,
	"floor": math.Floor, "ceil": math.Ceil, "round": math.Round, "trunc": math.Trunc, "sign": sign,
}

var binary = map[string]func(a, b float64) float64{
	"pow": lanes.Power, "atan2": math.Atan2, "hypot": math.Hypot,
}

func logGamma(v float64) float64 {
	size, _ := math.Lgamma(v)
	return size
}

func sign(v float64) float64 {
	if v == 0 || math.IsNaN(v) {
		return v
	}
	return math.Copysign(1, v)
}

var (
	floatType = reflect.TypeFor[float64]()
	intType   = reflect.TypeFor[int]()
	anyType   = reflect.TypeFor[any]()
)

var functions = newFunctions()

func newFunctions() conf.FunctionsTable {
	table := conf.FunctionsTable{
		"mod":  {Name: "mod", Func: mod, Validate: modType},
		"prod": {Name: "prod", Func: prod, Validate: prodType},

		timesName: {Name: timesName, Func: times, Validate: timesType},
	}
	for name, f := range unary {
		table[name] = numeric(name, 1, func(a, _ float64) float64 { return f(a) })
	}
	for name, f := range binary {
		table[name] = numeric(name, 2, f)
	}
	return table
}

func numeric(name string, arity int, f func(a, b float64) float64) *builtin.Function {
	return &builtin.Function{
		Name:     name,
		Validate: func(args []reflect.Type) (reflect.Type, error) { return floatType, checkNumbers(name, arity, args) },
		Func: func(args ...any) (_ any, err error) {
			var values [2]float64
			for i, arg := range args {
				if values[i], err = toFloat(arg); err != nil {
					return nil, fmt.Errorf("%s: %w", name, err)
				}
			}
			return f(values[0], values[1]), nil
		},
	}
}

func checkNumbers(name string, arity int, args []reflect.Type) error {
	if len(args) != arity {
		return fmt.Errorf("%s takes %d argument(s), not %d", name, arity, len(args))
	}
	for _, arg := range args {
		if arg != nil && arg.Kind() == reflect.Slice {
			return fmt.Errorf("%s takes a number, not a list; for each coordinate write sum(x, ...) with # in its place", name)
		}
		if arg == nil || !mayBeNumber(arg) {
			return fmt.Errorf("%s takes numbers only", name)
		}
	}
	return nil
}

func mayBeNumber(t reflect.Type) bool {
	return t == floatType || t == intType || t.Kind() == reflect.Interface
}

func toFloat(value any) (float64, error) {
	switch v := value.(type) {
	case float64:
		return v, nil
	case int:
		return float64(v), nil
	}
	return 0, fmt.Errorf("expected a number, got %T", value)
}

// mod is the remainder with the sign of the dividend. Integers give an integer, fit for an index.
func mod(args ...any) (any, error) {
	if a, ok := args[0].(int); ok {
		if b, ok := args[1].(int); ok && b != 0 {
			return a % b, nil
		}
	}
	a, err := toFloat(args[0])
	if err != nil {
		return nil, err
	}
	b, err := toFloat(args[1])
	return math.Mod(a, b), err
}

func modType(args []reflect.Type) (reflect.Type, error) { return anyType, checkNumbers("mod", 2, args) }

func prod(args ...any) (any, error) {
	list := reflect.ValueOf(args[0])
	if list.Kind() != reflect.Slice {
		return nil, fmt.Errorf("prod takes a list, not %T", args[0])
	}
	product := 1.0
	for i := range list.Len() {
		v, err := toFloat(list.Index(i).Interface())
		if err != nil {
			return nil, fmt.Errorf("prod: %w", err)
		}
		product *= v
	}
	return product, nil
}

func prodType(args []reflect.Type) (reflect.Type, error) {
	if len(args) != 1 {
		return nil, fmt.Errorf("prod takes one list, as in prod(map(x, cos(#))), not %d arguments", len(args))
	}
	return floatType, nil
}
