package child

import (
	"errors"
	"strings"
	"testing"
)

func mustParse(t testing.TB, command string) *Template {
	t.Helper()
	template, err := ParseTemplate(command)
	if err != nil {
		t.Fatal(err)
	}
	return template
}

func TestOnlyPlaceholdersAreFilledIn(t *testing.T) {
	for command, want := range map[string]string{
		"sim {x2} -a{x1} {x} {number}":            "sim -1e-07 -a3 3 -1e-07 42",
		`sim '{"a":{x1}}' {y} {} { x1 } {X1}`:     `sim '{"a":3}' {y} {} { x1 } {X1}`,
		`awk '{print $1}' ${x1} ${dir} {{x}} {x1`: `awk '{print $1}' ${x1} ${dir} {x} {x1`,
	} {
		if got := mustParse(t, command).fill(41, []float64{3, -1e-7}, ""); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTemplatesThatCannotWork(t *testing.T) {
	for _, command := range []string{"sim {x0}", "sim {x99999999999999999999}"} {
		if _, err := ParseTemplate(command); err == nil {
			t.Errorf("%s was accepted", command)
		}
	}
	if err := mustParse(t, "sim {x3}").Fits(2); err == nil || !strings.Contains(err.Error(), "{x3}") {
		t.Error(err)
	}
	if err := mustParse(t, "sim {x}").Fits(100_000); !errors.Is(err, ErrTooLong) {
		t.Error(err)
	}
	if err := mustParse(t, "sim {file}").Fits(100_000); err != nil {
		t.Error(err)
	}
}

func TestOmittedVariable(t *testing.T) {
	for command, want := range map[string]int{"{x1} {x3}": 2, "{x1} {x2}": 3, "{x3}{x2}{x1}": 0, "{x1} {file}": 0, "{x1} {x}": 0, "sim": 0} {
		if got := mustParse(t, command).Omitted(3); got != want {
			t.Errorf("%s: got %d", command, got)
		}
	}
}

func FuzzTemplate(f *testing.F) {
	f.Add(`cd "$(dirname '{file}')" && sim {x1} {{x}} ${x} \" {dir}`)
	f.Fuzz(func(t *testing.T, command string) {
		template, err := ParseTemplate(command)
		if err != nil || template.Fits(2) != nil {
			return
		}
		const path = "/a;b"
		filled := template.fill(0, []float64{1, 2}, path)
		if strings.Count(filled, ";") != strings.Count(command, ";") || !strings.Contains(command, "{") && filled != command {
			t.Errorf("%q became %q", command, filled)
		}
	})
}
