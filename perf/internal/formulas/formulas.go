// Package formulas times whole solves of formulas in two builds of the command:
// the first release's and this tree's.
package formulas

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/perf/internal/sheet"
)

type problem struct {
	name       string
	dim, evals int
	flags      []string
}

func expr(text string, more ...string) []string {
	return append([]string{"--bounds=-5.12:5.12", "--expr", text}, more...)
}

// problems starts with the two whose ratio the note gives, and ends with two that gain little.
var problems = []problem{
	{"Rastrigin, built in", 30, 300_000, []string{"--func", "rastrigin"}},
	{"Rastrigin", 30, 300_000, expr("10*n + sum(x, #^2 - 10*cos(2*pi*#))")},
	{"neighbours: Rosenbrock", 30, 100_000, expr("sum(0..n-2, 100*(x[#+1] - x[#]^2)^2 + (1 - x[#])^2)")},
	{"exponentials: Ackley", 30, 100_000, expr("20 + e - 20*exp(-0.2*sqrt(sum(x, #^2)/n)) - exp(sum(x, cos(2*pi*#))/n)")},
	{"a product: Griewank", 30, 100_000, expr("1 + sum(x, #^2)/4000 - prod(map(x, cos(# / sqrt(#index + 1))))")},
	{"nested sums: Schwefel 1.2", 30, 100_000, expr("sum(0..n-1, let i = #; sum(0..i, x[#] - 1)^2)")},
	{"choices: Huber's loss", 30, 100_000, expr("sum(x, let r = abs(# - 1); r < 0.5 ? r^2/2 : 0.5*(r - 0.25))")},
	{"fractional powers", 30, 100_000, expr("sum(x, (abs(# - 1) + 0.1)^1.7)")},
	{"logarithms and `let`: Cauchy's loss", 30, 100_000, expr("let m = sum(x)/n; (m - 1)^2 + sum(x, log(1 + (# - m)^2))")},
	{"list functions: `max`, `mean`, a slice", 30, 100_000, expr("max(map(x, abs(# - 1))) + mean(x[10:])^2")},
	{"three constraints", 30, 100_000, expr("sum(x, (# - 1)^2)",
		"--constraint", "sum(x, #^2) <= 20", "--constraint", "1 <= sum(x, sin(#)) <= 10")},
	{"a table of eight rows", 3, 100_000, expr("sum([[0, 3.1], [0.5, 2.3], [1, 1.8], [1.5, 1.4], [2, 1.2], [3, 0.9], [4, 0.75], [6, 0.62]], " +
		"(#[1] - x1*exp(-x2*#[0]) - x3)^2)")},
	{"a quadratic in two variables", 2, 100_000, expr("(x1 - 1)^2 + 3*(x2 + 2)^2")},
	{"not vectorised: `median`", 30, 100_000, expr("(median(x) - 1)^2")},
}

// Measure runs each problem with each program in turn, and keeps the least time of the rounds.
func Measure(release, current string, rounds int) (sheet.Table, error) {
	least := slices.Repeat([][2]float64{{math.Inf(1), math.Inf(1)}}, len(problems))
	for range rounds {
		for i, p := range problems {
			for k, program := range []string{release, current} {
				nanos, err := p.solve(program)
				if err != nil {
					return sheet.Table{}, fmt.Errorf("%s with %s: %w", p.name, program, err)
				}
				least[i][k] = min(least[i][k], nanos)
			}
		}
	}
	return table(least), nil
}

// solve returns the nanoseconds for each evaluation, as the command itself timed them.
func (p problem) solve(program string) (float64, error) {
	args := strings.Fields("solve --json --mode paper --seed 1 --dim " + strconv.Itoa(p.dim) + " --evals " + strconv.Itoa(p.evals))
	cmd := exec.Command(program, append(args, p.flags...)...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	var result struct{ Seconds, Evals float64 }
	if err := cmp.Or(err, json.Unmarshal(out, &result)); err != nil {
		return 0, err
	}
	return 1e9 * result.Seconds / result.Evals, nil
}

func table(least [][2]float64) sheet.Table {
	t := sheet.Table{Name: "formulas", Header: []string{"", "D", "first release, ns", "now, ns", "× faster"}}
	for i, p := range problems {
		before, now := least[i][0], least[i][1]
		t.Add(p.name, strconv.Itoa(p.dim), sheet.Number(before), sheet.Number(now), sheet.Ratio(before/now))
	}
	t.Note = fmt.Sprintf("Rastrigin from a formula takes %.2f times as long as the built-in one.", least[1][1]/least[0][1])
	return t
}
