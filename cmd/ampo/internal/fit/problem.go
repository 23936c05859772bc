package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/termtext"
)

// evenWeight is a formula for 1 that no column is likely to be called.
const evenWeight = "(1.0)"

// Problem is a model with the rows that it is fitted to.
type Problem struct {
	// Response is the column or formula that the model is fitted to.
	Response string
	// Predictors names the columns in the model.
	Predictors []string
	// Used lists the table's rows that are fitted.
	Used    []int32
	Dropped Dropped

	*boundModel
	table    Table
	data     *dataset
	warnings []string
}

// Dropped counts the rows that were left out, by cause.
type Dropped struct {
	// Gaps are empty cells in a column that is used.
	Gaps int `json:"gaps"`
	// Undefined rows are those where the formula of the response is not finite.
	Undefined  int `json:"undefined"`
	ZeroWeight int `json:"zero_weight"`
}

// String is empty if no row was dropped.
func (d Dropped) String() string {
	var causes []string
	for _, cause := range []struct {
		rows int
		text string
	}{{d.Gaps, "with gaps"}, {d.Undefined, "where --y is not finite"}, {d.ZeroWeight, "of weight 0"}} {
		if cause.rows > 0 {
			causes = append(causes, termtext.Count(cause.rows, "row")+" "+cause.text)
		}
	}
	return list(causes)
}

// NewProblem binds a spec to a table. The error is a [SpecError] if the fault is the spec's.
func NewProblem(spec Spec, table Table) (*Problem, error) {
	b, err := spec.bindModel()
	if err != nil {
		return nil, err
	}
	p := &Problem{Response: strings.TrimSpace(spec.Y), boundModel: b, table: table}
	weightFlag := "--weights"
	if spec.Sigma != "" {
		weightFlag = "--sigma"
	}
	weights, err := spec.bindDerived(weightFlag, cmp.Or(spec.Sigma, spec.Weights, evenWeight))
	if err != nil {
		return nil, err
	}
	if p.Response == "" {
		unused := spec.unused(b.columns, weights.columns)
		if len(unused) != 1 {
			return nil, specErrorf("say with --y what the model is fitted to; the columns are %s", listColumns(spec.Columns))
		}
		p.Response = unused[0]
	}
	response, err := spec.bindDerived("--y", p.Response)
	if err != nil {
		return nil, err
	}
	for _, j := range b.columns {
		p.Predictors = append(p.Predictors, spec.Columns[j])
	}
	p.warnAboutNames(&spec, response, spec.unused(b.columns, weights.columns, response.columns))
	if err := p.load(response, weights, weightFlag); err != nil {
		return nil, err
	}
	if rows := len(p.Used); rows < max(len(b.parameters), 1) {
		cause := ""
		if dropped := p.Dropped.String(); dropped != "" {
			cause = ", after dropping " + dropped
		}
		return nil, fmt.Errorf("too few rows: %d for %s (%s)%s",
			rows, termtext.Count(len(b.parameters), "parameter"), list(settingNames(b.parameters)), cause)
	}
	return p, nil
}

func (s *Spec) unused(used ...[]int) []string {
	var names []string
	all := slices.Concat(used...)
	for j, name := range s.Columns {
		if !slices.Contains(all, j) {
			names = append(names, name)
		}
	}
	return names
}

// warnAboutNames points out where a name may not mean what the user meant.
func (p *Problem) warnAboutNames(spec *Spec, response derived, unused []string) {
	warn := func(format string, args ...any) { p.warnings = append(p.warnings, fmt.Sprintf(format, args...)) }
	for _, s := range p.settings {
		similar := slices.IndexFunc(unused, func(column string) bool { return areSimilar(s.Name, column) })
		if similar >= 0 && !slices.Contains(settingNames(spec.Settings), s.Name) {
			warn("%s was fitted as a parameter; if you meant the column %q, spell it as the file does", s.Name, unused[similar])
		}
	}
	for _, name := range p.Predictors {
		if name == "e" || name == "pi" {
			warn("%s in the model is the file's column, not the constant or a parameter", name)
		}
		if name == p.Response && response.model == nil {
			warn("the model uses %s, the column that it is fitted to", name)
		}
	}
}

// areSimilar reports whether a name is a column's but for its case, its unit or one slip.
func areSimilar(name, column string) bool {
	if end := strings.IndexAny(column, "([/"); end > 0 {
		column = strings.TrimSpace(column[:end])
	}
	a, b := []rune(strings.ToLower(name)), []rune(strings.ToLower(strings.ReplaceAll(column, " ", "_")))
	isLong := max(len(a), len(b)) >= 4
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	swapped := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	return len(a)+len(b) == 0 || isLong && (max(len(a), len(b)) == 1 || swapped)
}

// load fills the dataset with the rows that can be used.
func (p *Problem) load(response, weights derived, weightFlag string) error {
	rows := p.table.Rows()
	hasGap := make([]bool, rows)
	var groups [3][][]float64
	for i, places := range [][]int{p.columns, response.columns, weights.columns} {
		for _, j := range places {
			column, err := p.table.Column(j)
			if err != nil {
				return err
			}
			for row, v := range column {
				hasGap[row] = hasGap[row] || math.IsNaN(v)
			}
			groups[i] = append(groups[i], column)
		}
	}
	y, err := response.values(groups[1], rows)
	if err != nil {
		return err
	}
	given, err := weights.values(groups[2], rows)
	if err != nil {
		return err
	}
	p.Used = make([]int32, 0, rows)
	factors, largest := make([]float64, 0, rows), 0.0
	for row := range rows {
		factor := math.Sqrt(given[row])
		if weightFlag == "--sigma" {
			factor = 1 / given[row]
		}
		switch {
		case hasGap[row]:
			p.Dropped.Gaps++
		case !isFinite(y[row]):
			p.Dropped.Undefined++
		case !isFinite(factor) || factor < 0:
			return fmt.Errorf("row %d: %s is %v, but must be a positive number", p.table.Line(row), weightFlag, given[row])
		case factor == 0:
			p.Dropped.ZeroWeight++
		default:
			largest = max(largest, math.Abs(y[row]*factor))
			p.Used, factors = append(p.Used, int32(row)), append(factors, factor)
		}
	}
	if largest > 1e140 || 0 < largest && largest < 1e-130 { // the squares of its residuals would overflow or vanish
		return fmt.Errorf("the largest weighted response is %.3g, outside 1e-130 to 1e140; rescale it in --y, or fit its logarithm", largest)
	}
	columns := append(groups[0], y)
	for j, column := range columns {
		if len(p.Used) < rows {
			columns[j] = make([]float64, len(p.Used))
			for i, row := range p.Used {
				columns[j][i] = column[row]
			}
		}
	}
	p.data = newDataset(append(columns, factors))
	return nil
}

// Predictor returns the values of Predictors[j] in the rows that are fitted.
func (p *Problem) Predictor(j int) []float64 { return p.data.columns[j] }

// Observed returns the response in the rows that are fitted.
func (p *Problem) Observed() []float64 { return p.data.response() }

// Factors returns the root of the weight of each row that is fitted.
func (p *Problem) Factors() []float64 { return p.data.factors() }
