package formula

import "math"

// Each function here builds the closure for one operation of the language, or
// returns the zero term if its operands do not allow that.

func unaryTerm(operator string, a term) term {
	switch {
	case operator == "+":
		return a
	case operator == "-" && a.integer != nil:
		return integerTerm(func(f *frame) int { return -a.integer(f) })
	case operator == "-" && a.number != nil:
		return term{number: func(f *frame) float64 { return -a.number(f) }}
	case (operator == "!" || operator == "not") && a.truth != nil:
		return term{truth: func(f *frame) bool { return !a.truth(f) }}
	}
	return term{}
}

func binaryTerm(operator string, a, b term) term {
	switch {
	case a.truth != nil && b.truth != nil:
		return term{truth: logic(operator, a.truth, b.truth)}
	case a.number == nil || b.number == nil:
		return term{}
	case a.integer != nil && b.integer != nil:
		if whole := integerArithmetic(operator, a.integer, b.integer); whole != nil {
			return integerTerm(whole)
		}
	}
	return term{number: arithmetic(operator, a.number, b.number), truth: compare(operator, a.number, b.number)}
}

func logic(operator string, a, b truth) truth {
	switch operator {
	case "&&", "and":
		return func(f *frame) bool { return a(f) && b(f) }
	case "||", "or":
		return func(f *frame) bool { return a(f) || b(f) }
	}
	return nil
}

func integerArithmetic(operator string, a, b integer) integer {
	switch operator {
	case "+":
		return func(f *frame) int { return a(f) + b(f) }
	case "-":
		return func(f *frame) int { return a(f) - b(f) }
	case "*":
		return func(f *frame) int {
			i, j := a(f), b(f)
			if !productFits(i, j) {
				f.failed = true
			}
			return i * j
		}
	}
	return nil
}

func arithmetic(operator string, a, b number) number {
	switch operator {
	case "+":
		return func(f *frame) float64 { return a(f) + b(f) }
	case "-":
		return func(f *frame) float64 { return a(f) - b(f) }
	case "*":
		return func(f *frame) float64 { return float64(a(f) * b(f)) }
	case "/":
		return func(f *frame) float64 { return a(f) / b(f) }
	}
	return nil
}

func compare(operator string, a, b number) truth {
	switch operator {
	case "<":
		return func(f *frame) bool { return a(f) < b(f) }
	case "<=":
		return func(f *frame) bool { return a(f) <= b(f) }
	case ">":
		return func(f *frame) bool { return a(f) > b(f) }
	case ">=":
		return func(f *frame) bool { return a(f) >= b(f) }
	case "==":
		return func(f *frame) bool { return a(f) == b(f) }
	case "!=":
		return func(f *frame) bool { return a(f) != b(f) }
	}
	return nil
}

func choiceTerm(condition truth, yes, no term) term {
	switch {
	case condition == nil || yes.number == nil || no.number == nil:
		return term{}
	case yes.integer != nil && no.integer != nil:
		return integerTerm(choose(condition, yes.integer, no.integer))
	}
	return term{number: choose(condition, yes.number, no.number)}
}

func choose[T int | float64](condition truth, yes, no func(*frame) T) func(*frame) T {
	return func(f *frame) T {
		if condition(f) {
			return yes(f)
		}
		return no(f)
	}
}

func squareTerm(a number) term {
	return term{number: func(f *frame) float64 { v := a(f); return float64(v * v) }}
}

// functionTerm relies on the type checker for the number of arguments.
func functionTerm(name string, args []term) term {
	if apply, ok := unary[name]; ok {
		a := args[0].number
		return term{number: func(f *frame) float64 { return apply(a(f)) }}
	}
	if apply, ok := binary[name]; ok {
		a, b := args[0].number, args[1].number
		return term{number: func(f *frame) float64 { return apply(a(f), b(f)) }}
	}
	switch name {
	case "float":
		return term{number: args[0].number}
	case "abs":
		return absTerm(args[0])
	case "mod":
		return modTerm(args[0], args[1])
	case "min", "max":
		result := args[0]
		for _, arg := range args[1:] {
			result = extremeTerm(name == "max", result, arg)
		}
		return result
	}
	return term{}
}

func absTerm(a term) term {
	if a.integer != nil {
		return integerTerm(absolute(a.integer))
	}
	return term{number: absolute(a.number)}
}

func absolute[T int | float64](a func(*frame) T) func(*frame) T {
	return func(f *frame) T {
		v := a(f)
		if v < 0 {
			return -v
		}
		return v
	}
}

func modTerm(a, b term) term {
	if a.integer == nil || b.integer == nil {
		return term{number: func(f *frame) float64 { return math.Mod(a.number(f), b.number(f)) }}
	}
	return integerTerm(func(f *frame) int {
		dividend, divisor := a.integer(f), b.integer(f)
		if divisor == 0 {
			f.failed = true
			return 0
		}
		return dividend % divisor
	})
}

func extremeTerm(largest bool, a, b term) term {
	if a.integer != nil && b.integer != nil {
		return integerTerm(extreme(largest, a.integer, b.integer))
	}
	return term{number: extreme(largest, a.number, b.number)}
}

// extreme keeps its first argument when either is NaN, as the machine does.
func extreme[T int | float64](largest bool, a, b func(*frame) T) func(*frame) T {
	return func(f *frame) T {
		u, v := a(f), b(f)
		if largest && u < v || !largest && u > v {
			return v
		}
		return u
	}
}

func sumTerm(l loop) term {
	switch {
	case l.body.integer != nil:
		return integerTerm(summation(l, l.body.integer))
	case l.body.number != nil:
		return term{number: summation(l, l.body.number)}
	}
	return term{}
}

func summation[T int | float64](l loop, body func(*frame) T) func(*frame) T {
	return func(f *frame) (sum T) {
		first, count := l.span(f)
		for i := range count {
			f.ints[l.slot] = first + i
			sum += body(f)
		}
		return sum
	}
}

func productTerm(l loop) term {
	if l.body.number == nil {
		return term{}
	}
	return term{number: func(f *frame) float64 {
		product := 1.0
		first, count := l.span(f)
		for i := range count {
			f.ints[l.slot] = first + i
			product *= l.body.number(f)
		}
		return product
	}}
}
