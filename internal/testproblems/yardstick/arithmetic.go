package yardstick

import "slices"

func sq(v float64) float64   { return v * v }
func cube(v float64) float64 { return v * v * v }

// all returns n copies of v.
func all(n int, v float64) vector { return slices.Repeat(vector{v}, n) }

// sum adds the terms 0 to n − 1.
func sum(n int, term func(i int) float64) (total float64) {
	for i := range n {
		total += term(i)
	}
	return total
}

// squares adds the squares of the residuals 1 to m, numbered as in the papers.
func squares(m int, residual func(i float64) float64) float64 {
	return sum(m, func(i int) float64 { return sq(residual(float64(i + 1))) })
}

func total(x vector) float64 { return sum(len(x), func(i int) float64 { return x[i] }) }

func dot(a, b vector) float64 { return sum(len(a), func(i int) float64 { return a[i] * b[i] }) }

func squaredDistance(a, b vector) float64 {
	return sum(len(a), func(i int) float64 { return sq(a[i] - b[i]) })
}

// tabulate returns the values 0 to n − 1.
func tabulate(n int, value func(i int) float64) vector {
	values := make(vector, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

// linear returns the function a·x + b.
func linear(b float64, a ...float64) function {
	return func(x vector) float64 { return dot(a, x) + b }
}
