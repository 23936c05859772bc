package experiment

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/study"
)

// ParameterNames are the parameters of a variant.
const ParameterNames = "population, partition-rate, leader-to-local, local-to-local, decay, inertia, per-coordinate, migrating"

// ModeVariants returns each mode with its defaults.
func ModeVariants(modes ...ampo.Mode) []study.Variant {
	variants := make([]study.Variant, len(modes))
	for i, mode := range modes {
		variants[i] = study.Variant{Name: mode.String(), Options: ampo.Options{Mode: mode}}
	}
	return variants
}

// IsPublishedMethod reports whether the variant is paper mode with the paper's parameters.
func IsPublishedMethod(v study.Variant) bool {
	params := v.Options.Params
	return v.Options.Mode == ampo.Paper && v.NewMigrating == nil && (params == nil || *params == *ampo.DefaultParams())
}

// ParseVariant reads changes to paper mode's parameters, such as
// "population=30,decay=0.5". The solver checks their ranges.
func ParseVariant(text string) (study.Variant, error) {
	v := study.Variant{Name: text, Options: ampo.Options{Mode: ampo.Paper, Params: ampo.DefaultParams()}}
	for setting := range strings.SplitSeq(text, ",") {
		name, value, _ := strings.Cut(setting, "=")
		if err := setParameter(&v, strings.TrimSpace(name), strings.TrimSpace(value)); err != nil {
			return study.Variant{}, fmt.Errorf("%q: %w", setting, err)
		}
	}
	return v, nil
}

func setParameter(v *study.Variant, name, value string) (err error) {
	p := v.Options.Params
	numbers := map[string]*float64{
		"partition-rate": &p.PartitionRate, "leader-to-local": &p.LeaderToLocal, "local-to-local": &p.LocalToLocal,
		"decay": &p.Decay, "inertia": &p.Inertia,
	}
	expected := ""
	switch {
	case numbers[name] != nil:
		*numbers[name], err = strconv.ParseFloat(value, 64)
		expected = "a number"
	case name == "population":
		p.Population, err = strconv.Atoi(value)
		expected = "a whole number"
	case name == "per-coordinate":
		p.PerCoordinate, err = strconv.ParseBool(value)
		expected = "true or false"
	case name == "migrating":
		v.NewMigrating, err = migratingGroup(value)
		expected = "published, de or cmaes"
	default:
		return fmt.Errorf("unknown parameter: use %s", ParameterNames)
	}
	if err != nil {
		return fmt.Errorf("%s= must be followed by %s", name, expected)
	}
	return nil
}

func migratingGroup(name string) (func() ampo.MigratingGroup, error) {
	switch strings.ToLower(name) {
	case "published":
		return nil, nil
	case "de":
		return ampo.NewDE, nil
	case "cmaes":
		return ampo.NewCMAES, nil
	}
	return nil, errors.ErrUnsupported
}

// Sweep is a table of the paper that varies one parameter.
type Sweep struct {
	Table     int
	Parameter string
	// Symbol is the parameter's name in the paper.
	Symbol string
}

// Sweeps make up the study of sensitivity.
var Sweeps = []Sweep{
	{9, "population", "N"}, {10, "inertia", "w"}, {11, "decay", "γ"}, {12, "partition-rate", "PR"},
	{13, "leader-to-local", "P(LD→LS)"}, {14, "local-to-local", "P(LS→LS)"},
}

// Values are those that the paper tries.
func (s Sweep) Values() []string { return published.Get(s.Table).Columns }

// VariantName names the variant with that value.
func (s Sweep) VariantName(value string) string { return s.Parameter + "=" + value }

func sweepVariants() []study.Variant {
	variants := ModeVariants(ampo.Paper)
	for _, sweep := range Sweeps {
		for _, value := range sweep.Values() {
			v, err := ParseVariant(sweep.VariantName(value))
			if err != nil {
				panic(fmt.Sprintf("table %d: %v", sweep.Table, err))
			}
			variants = append(variants, v)
		}
	}
	return variants
}
