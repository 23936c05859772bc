package funcs

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Info describes a function in every dimension.
type Info struct {
	// ID and Name are both accepted by [New].
	ID, Name string

	// FixedDim is the only dimension of the function, or 0 if it has many.
	FixedDim int

	// MinDim and MaxDim bound the dimension.
	MinDim, MaxDim int

	// Lower and Upper bound every variable, unless translated.
	Lower, Upper float64

	// Minimum is the least value in the box, noise aside.
	Minimum float64

	// CEC is the function's number in CEC 2014, or 0 for F01 to F17.
	CEC int
}

// The largest dimensions. They also bound how long a kernel runs without a pause.
const (
	maxClassicDim = 1_000_000
	maxCECDim     = 10_000
)

type entry struct {
	Info
	formula formula // unless CEC is set
}

// paperCEC lists the CEC functions that the paper calls F18 to F28.
var paperCEC = []int{3, 5, 8, 17, 18, 23, 24, 25, 26, 27, 28}

// catalog has the paper's suite, then the CEC suite.
var catalog = func() []entry {
	entries := []entry{
		classicEntry(bartelsConn, "Bartels Conn", 500, 1),
		classicEntry(bird, "Bird", 2*math.Pi, -106.76453674926468),
		classicEntry(easom, "Easom", 100, -1),
		classicEntry(eggCrate, "Egg Crate", 5, 0),
		classicEntry(himmelblau, "Himmelblau", 6, 0),
		classicEntry(sphere, "Sphere", 5.12, 0),
		classicEntry(schwefel12, "Schwefel 1.2", 100, 0),
		classicEntry(schwefel220, "Schwefel 2.20", 100, 0),
		classicEntry(schwefel221, "Schwefel 2.21", 100, 0),
		classicEntry(schwefel222, "Schwefel 2.22", 100, 0),
		classicEntry(ackley, "Ackley", 35, 0),
		classicEntry(alpine1, "Alpine 1", 10, 0),
		classicEntry(csendes, "Csendes", 1, 0),
		classicEntry(griewank, "Griewank", 100, 0),
		classicEntry(quartic, "Quartic", 1.28, 0),
		classicEntry(rastrigin, "Rastrigin", 5.12, 0),
		classicEntry(salomon, "Salomon", 100, 0),
	}
	for _, number := range paperCEC {
		entries = append(entries, cecEntry(paperID(len(entries)+1), number))
	}
	for number := 1; number <= cecCount; number++ {
		entries = append(entries, cecEntry(cecID(number), number))
	}
	return entries
}()

func paperID(number int) string { return fmt.Sprintf("F%02d", number) }
func cecID(number int) string   { return fmt.Sprintf("cec%d", number) }

func classicEntry(f formula, name string, bound, minimum float64) entry {
	info := Info{ID: paperID(int(f)), Name: name, MinDim: 1, MaxDim: maxClassicDim, Lower: -bound, Upper: bound, Minimum: minimum}
	if f.planar() {
		info.FixedDim, info.MinDim, info.MaxDim = 2, 2, 2
	}
	return entry{info, f}
}

func cecEntry(id string, number int) entry {
	d := cecDefinitions[number]
	return entry{Info: Info{ID: id, Name: d.name, MinDim: d.minDim(), MaxDim: maxCECDim,
		Lower: -100, Upper: 100, Minimum: cecMinimum(number), CEC: number}}
}

// List returns F01 to F28, then cec1 to cec30.
func List() []Info { return infos(catalog) }

// Suite returns the functions of "paper" (F01 to F28) or of "cec2014" (cec1 to cec30).
func Suite(name string) ([]Info, error) {
	paperCount := len(catalog) - cecCount
	switch simplify(name) {
	case "paper":
		return infos(catalog[:paperCount]), nil
	case "cec2014":
		return infos(catalog[paperCount:]), nil
	}
	return nil, fmt.Errorf("unknown suite %q: use paper or cec2014", name)
}

func infos(entries []entry) []Info {
	list := make([]Info, len(entries))
	for i, e := range entries {
		list[i] = e.Info
	}
	return list
}

// lookUp searches from the end, so that a name shared by two IDs means the CEC one.
func lookUp(name string) (entry, error) {
	key := simplify(name)
	for prefix, id := range map[string]func(int) string{"f": paperID, "cec": cecID} {
		if digits, ok := strings.CutPrefix(key, prefix); ok {
			if number, err := strconv.Atoi(digits); err == nil {
				key = simplify(id(number))
			}
		}
	}
	for _, e := range slices.Backward(catalog) {
		if key == simplify(e.ID) || key == simplify(e.Name) {
			return e, nil
		}
	}
	return entry{}, fmt.Errorf("unknown function %q: use F01 to F28, cec1 to cec30, or a name such as rastrigin", name)
}

// simplify drops letter case, spaces and punctuation.
func simplify(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func (i Info) checkDim(dim int) error {
	switch {
	case i.FixedDim != 0 && dim != i.FixedDim:
		return fmt.Errorf("%s (%s) has %d variables, not %d", i.ID, i.Name, i.FixedDim, dim)
	case dim < i.MinDim || dim > i.MaxDim:
		return fmt.Errorf("%s (%s) takes %d to %d variables, not %d", i.ID, i.Name, i.MinDim, i.MaxDim, dim)
	}
	return nil
}
