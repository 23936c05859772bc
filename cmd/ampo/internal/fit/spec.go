package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/formula"
	"github.com/ampo-go/ampo/internal/lanes"
)

// The limits of a model.
const (
	MaxParameters = 64
	maxOperations = 20_000
)

// Table is the user's data.
type Table interface {
	Rows() int
	// Column returns NaN for a gap.
	Column(j int) ([]float64, error)
	// Line is where a row is in the user's file.
	Line(row int) int
}

// Spec says what to fit.
type Spec struct {
	// Columns names the table's columns.
	Columns []string
	// Model is a formula in columns and parameters. The others are a column's name or a formula in columns.
	// An empty Y means the only column that nothing else uses. At most one of Weights and Sigma is set.
	Model, Y, Weights, Sigma string
	// Settings holds those of the parameters that have any.
	Settings []Setting
}

// Setting is what the user knows about a parameter. Equal bounds fix it.
type Setting struct {
	Name         string
	Lower, Upper float64
	// Start is NaN if there is none.
	Start float64
}

// NewSetting has no bounds and no start.
func NewSetting(name string) Setting {
	return Setting{Name: name, Lower: math.Inf(-1), Upper: math.Inf(1), Start: math.NaN()}
}

func (s Setting) hasStart() bool          { return !math.IsNaN(s.Start) }
func (s Setting) isFixed() bool           { return s.Lower == s.Upper }
func (s Setting) clamp(v float64) float64 { return min(max(v, s.Lower), s.Upper) }

// SpecError is a fault in a [Spec], as opposed to one in the data.
type SpecError struct{ error }

func specErrorf(format string, args ...any) error { return SpecError{fmt.Errorf(format, args...)} }

// column returns the place of the named column, or −1.
func (s *Spec) column(name string) (int, error) {
	j := slices.Index(s.Columns, name)
	if j >= 0 && slices.Contains(s.Columns[j+1:], name) {
		return j, fmt.Errorf("two columns are called %q: rename one", name)
	}
	return j, nil
}

func (s *Spec) isColumn(name string) bool { return slices.Contains(s.Columns, name) }

func (s *Spec) noSuchColumn(flag, name string) error {
	return specErrorf("%s: there is no column %q; the columns are %s", flag, name, listColumns(s.Columns))
}

func listColumns(names []string) string {
	const most = 20
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%q", name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("%d more", len(names)-most))
	}
	return list(quoted)
}

// list joins words as a sentence does.
func list(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// boundModel is a model with its names sorted into columns and parameters.
type boundModel struct {
	*model
	// settings includes the fixed parameters, in the formula's order.
	settings []Setting
	// columns holds the table's column for each predictor.
	columns []int
}

func (s *Spec) bindModel() (*boundModel, error) {
	setting := func(name string) int {
		return slices.IndexFunc(s.Settings, func(s Setting) bool { return s.Name == name })
	}
	parsed, err := formula.ParseModel(s.Model, func(name string) bool { return s.isColumn(name) || name == "pi" && setting(name) >= 0 })
	if err != nil {
		return nil, specErrorf("--model: %w", err)
	}
	b := &boundModel{model: &model{}}
	for _, name := range parsed.Names {
		j, err := s.column(name.Text)
		switch k := setting(name.Text); {
		case k >= 0: // a setting makes it a parameter, even if a column has its name
			b.settings = append(b.settings, s.Settings[k])
		case err != nil:
			return nil, err
		case j >= 0:
			b.columns = append(b.columns, j)
		case name.Quoted:
			return nil, s.noSuchColumn("--model", name.Text)
		default:
			b.settings = append(b.settings, NewSetting(name.Text))
		}
	}
	b.parameters, b.predictors = slices.DeleteFunc(slices.Clone(b.settings), Setting.isFixed), len(b.columns)
	if err := s.check(b); err != nil {
		return nil, err
	}
	return b, b.lower(parsed)
}

func settingNames(settings []Setting) []string {
	var names []string
	for _, s := range settings {
		names = append(names, s.Name)
	}
	return names
}

func (s *Spec) check(b *boundModel) error {
	names := settingNames(b.settings)
	switch {
	case len(names) == 0:
		return specErrorf("the model has no parameters: every name in it is a column or a constant")
	case len(b.parameters) > MaxParameters:
		return specErrorf("the model has %d free parameters, and the limit is %d", len(b.parameters), MaxParameters)
	case b.predictors == 0 && len(names) > 1:
		return specErrorf("the model uses no column, so %s would all be parameters; the columns are %s", list(names), listColumns(s.Columns))
	}
	for _, setting := range s.Settings {
		switch {
		case !slices.Contains(names, setting.Name):
			return specErrorf("the model has no parameter %q; its parameters are %s", setting.Name, list(names))
		case setting.hasStart() && setting.clamp(setting.Start) != setting.Start:
			return specErrorf("the start of %s, %v, is outside its bounds, %v to %v", setting.Name, setting.Start, setting.Lower, setting.Upper)
		}
	}
	return nil
}

func (b *boundModel) lower(parsed *formula.Model) (err error) {
	g := lanes.NewGraph(int(b.weight()) + 1)
	b.Algebra = formula.NewAlgebra(g)
	var variables []lanes.Node
	parameter, column := lanes.Node(0), lanes.Node(len(b.parameters))
	for _, name := range parsed.Names {
		switch k := slices.IndexFunc(b.settings, func(s Setting) bool { return s.Name == name.Text }); {
		case k < 0:
			variables, column = append(variables, column), column+1
		case b.settings[k].isFixed():
			variables = append(variables, g.Constant(b.settings[k].Lower))
		default:
			variables, parameter = append(variables, parameter), parameter+1
		}
	}
	if b.root, err = parsed.Lower(g, variables); err != nil {
		return specErrorf("--model: %w", err)
	}
	if g.Size() > maxOperations {
		return specErrorf("the model has %d operations, and the limit is %d", g.Size(), maxOperations)
	}
	b.root = b.Substitute(b.root, nil)
	return nil
}

// derived is a column, or a formula in columns.
type derived struct {
	// model is nil for a single column.
	model   *formula.Model
	columns []int
}

func (s *Spec) bindDerived(flag, text string) (derived, error) {
	names := []formula.Name{{Text: strings.TrimSpace(text)}}
	var d derived
	if !s.isColumn(names[0].Text) {
		var err error
		if d.model, err = formula.ParseModel(text, s.isColumn); err != nil {
			return d, specErrorf("%w, and it is no formula either: %w", s.noSuchColumn(flag, text), err)
		}
		names = d.model.Names
	}
	for _, name := range names {
		j, err := s.column(name.Text)
		if err != nil {
			return d, err
		}
		if j < 0 {
			return d, s.noSuchColumn(flag, name.Text)
		}
		d.columns = append(d.columns, j)
	}
	return d, nil
}

// values computes it from its columns.
func (d derived) values(columns [][]float64, rows int) ([]float64, error) {
	if d.model == nil {
		return columns[0], nil
	}
	g, inputs := lanes.NewGraph(len(columns)), make([]lanes.Node, len(columns))
	for j := range inputs {
		inputs[j] = lanes.Node(j)
	}
	root, err := d.model.Lower(g, inputs)
	if err != nil {
		return nil, SpecError{err}
	}
	return evaluate(g, root, nil, columns, rows), nil
}
