package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/refdata"
)

// solveArgs splits flags at spaces, and leaves whole any arguments after them.
func solveArgs(flags string, more ...string) []string {
	return slices.Concat([]string{"solve", "--json"}, strings.Fields(flags), more)
}

func solved(t *testing.T, flags string, more ...string) solveReport {
	t.Helper()
	return decodeJSON[solveReport](t, runAmpo(t, solveArgs(flags, more...)...).expect(t, exitOK))
}

func expectSameRun(t *testing.T, got, want solveReport) {
	t.Helper()
	if got.F != want.F || !slices.Equal(got.X, want.X) || got.Evals != want.Evals || got.Iterations != want.Iterations {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func inBothModes(t *testing.T, test func(t *testing.T, modeFlag string)) {
	for _, mode := range []string{"adaptive", "paper"} {
		t.Run(mode, func(t *testing.T) { test(t, " --mode "+mode) })
	}
}

func TestSolveGivesTheLibrarysBits(t *testing.T) {
	function, err := funcs.New("F16", funcs.Options{Dim: 5, Translate: true})
	if err != nil {
		t.Fatal(err)
	}
	params := &ampo.Params{Population: 30, PartitionRate: 0.5, LeaderToLocal: 0.7, LocalToLocal: 0.6, Decay: 0.95, Inertia: 0.2, PerCoordinate: true}
	withGroup := func(group ampo.MigratingGroup) *ampo.Params {
		p := ampo.DefaultParams()
		p.Migrating = group
		return p
	}
	for flags, options := range map[string]ampo.Options{
		"--mode paper --migrating de":    {Mode: ampo.Paper, Params: withGroup(ampo.NewDE())},
		"--mode paper --migrating CMAES": {Mode: ampo.Paper, Params: withGroup(ampo.NewCMAES())},
		"--min-batch 64 --workers 3":     {MinBatch: 64},
		"--mode paper --population 30 --partition-rate 0.5 --leader-to-local 0.7 --local-to-local 0.6 --decay 0.95 --inertia 0.2 --per-coordinate": {
			Mode: ampo.Paper, Params: params,
		},
	} {
		options.Seed, options.MaxEvals = 7, 2001
		want, err := ampo.Minimize(t.Context(), ampo.Problem{Lower: function.Lower, Upper: function.Upper, Func: function.Eval}, options)
		if err != nil {
			t.Fatal(err)
		}
		expectSameRun(t, solved(t, "--func f16 --dim 5 --translate --seed 7 --evals 2001 "+flags),
			solveReport{F: jsonFloat(want.F), X: jsonFloats(want.X), Evals: 2001, Iterations: want.Iterations})
	}
}

func TestSolveReportKeepsTheFieldsOfVersion1(t *testing.T) {
	fixture, err := os.ReadFile("testdata/solve_v1.json")
	if err != nil {
		t.Fatal(err)
	}
	old := decodeJSON[map[string]any](t, outcome{stdout: string(fixture)})
	current := decodeJSON[map[string]any](t, runAmpo(t, solveArgs("--func cec1 --dim 2 --mode paper --seed 1 --evals 500")...))
	for field, value := range old {
		if reflect.TypeOf(current[field]) != reflect.TypeOf(value) {
			t.Errorf("%s was like %v and is now %v", field, value, current[field])
		}
	}
	for _, field := range []string{"version", "evals", "reason", "mode", "seed", "function", "minimum", "cec_data"} {
		if current[field] != old[field] {
			t.Errorf("%s was %v and is now %v", field, old[field], current[field])
		}
	}
}

func TestSolveAMixedConstrainedMaximum(t *testing.T) {
	inBothModes(t, func(t *testing.T, mode string) {
		r := solved(t, "--expr x1*x2 --maximize --bounds 0:10,0.5:9.5 --integer 2 --constraint 2*x1+x2<=7.2 --workers 2"+mode)
		if !r.Feasible || r.X[1] != 4 || math.Abs(float64(r.F)-6.4) > 1e-3 || r.F != r.X[0]*r.X[1] {
			t.Errorf("got %+v", r)
		}
	})
}

func TestSolveAnEquality(t *testing.T) {
	r := solved(t, "--expr x1 --bounds 0:3 --constraint x1==2 --equality-tolerance 0.25")
	if math.Abs(float64(r.F)-1.75) > 1e-3 {
		t.Errorf("got %+v", r)
	}
}

func TestSolveStops(t *testing.T) {
	inBothModes(t, func(t *testing.T, mode string) {
		for flags, want := range map[string]ampo.StopReason{
			"--expr x1 --evals 1":               ampo.BudgetSpent,
			"--expr x1 --target 0":              ampo.TargetReached,
			"--expr x1 --target 2":              ampo.TargetReached,
			"--expr x1 --target 2 --maximize":   ampo.BudgetSpent,
			"--expr x1 --target 0.5 --maximize": ampo.TargetReached,
			"--expr 1 --stall 200":              ampo.Stalled,
			"--expr x1 --time 20ms":             ampo.TimeUp,
			"--expr log(0*x1^2)":                ampo.Unbounded,
			"--expr 1/0 --maximize":             ampo.Unbounded,
		} {
			if r := solved(t, "--bounds -1:1 "+flags+mode); r.Reason != want {
				t.Errorf("%s: stopped by %q, want %q", flags, r.Reason, want)
			}
		}
	})
}

func TestSolveFromStartPoints(t *testing.T) {
	r := solved(t, "--expr abs(x1-0.123)+abs(x2+4) --bounds=-5:5 --dim 2 --evals 2 --start 1,1", "--start", "[0.123, -4]")
	if r.F != 0 {
		t.Errorf("got %+v", r)
	}
}

func TestDimensionWhenNoneIsGiven(t *testing.T) {
	for flags, want := range map[string]int{
		"--func F03": 2, "--func F06": 30, "--func F06 --bounds 0:1": 30, "--expr x1+x3 --bounds 0:1": 3, "--expr x1 --bounds 0:1,0:1": 2,
	} {
		if r := solved(t, flags+" --evals 1"); len(r.X) != want {
			t.Errorf("%s: got %v", flags, r.X)
		}
	}
}

func TestBoundsReplaceThoseOfABuiltInFunction(t *testing.T) {
	if r := solved(t, "--func sphere --bounds 1:2,3:4"); math.Abs(float64(r.F)-10) > 1e-6 || r.Minimum != nil {
		t.Errorf("got %+v", r)
	}
}

func TestSolveSaysWhenNothingIsFeasible(t *testing.T) {
	args := strings.Fields("solve --expr x1 --bounds 0:1 --constraint x1>=3")
	if out := runAmpo(t, args...).expect(t, exitFailed, "no feasible point").stdout; !strings.Contains(out, "missed by 2") {
		t.Error(out)
	}
	if r := decodeJSON[solveReport](t, runAmpo(t, append(args, "--json")...)); r.Feasible || math.Abs(float64(r.Violation)-2) > 1e-6 {
		t.Errorf("got %+v", r)
	}
}

func TestSolveWithoutAnyValueFails(t *testing.T) {
	r := decodeJSON[solveReport](t, runAmpo(t, solveArgs("--expr sqrt(x1) --bounds=-2:-1")...).expect(t, exitFailed, "NaN"))
	if !math.IsNaN(float64(r.F)) || len(r.X) != 0 || r.Failure == "" {
		t.Errorf("got %+v", r)
	}
}

func TestFailingFormulaKeepsTheBestPoint(t *testing.T) {
	o := runAmpo(t, solveArgs("--expr x1<0.9?x1:x[n] --bounds 0:1 --start 0.5")...).expect(t, exitUsage, "index out of range", "at x = [")
	if r := decodeJSON[solveReport](t, o); r.F > 0.5 || r.Reason != ampo.Failed || strings.Contains(o.stderr, "goroutine") {
		t.Errorf("got %+v\n%s", r, o.stderr)
	}
}

func TestSolveSaysWhichCECDataItUsed(t *testing.T) {
	args := strings.Fields("solve --func cec3 --dim 10 --evals 100")
	if out := runAmpo(t, args...).expect(t, exitOK).stdout; !strings.Contains(out, "generated") {
		t.Error(out)
	}
	t.Setenv("AMPO_CEC_DATA", filepath.Join(t.TempDir(), "missing"))
	runAmpo(t, args...).expect(t, exitUsage, "missing")
	t.Setenv("AMPO_CEC_DATA", refdata.Path(t, "cec2014/input_data"))
	if out := runAmpo(t, args...).expect(t, exitOK).stdout; !strings.Contains(out, "official") {
		t.Error(out)
	}
}

func TestSolveRefusesBadUsage(t *testing.T) {
	const box = " --bounds 0:1 --dim 2"
	for flags, phrase := range map[string]string{
		"":                                        "give one of --func",
		"--func F06 --expr x1":                    "cannot be combined",
		"--expr=" + box:                           "--expr is empty",
		"--func nonesuch":                         "nonesuch",
		"--func F06 --dim 0":                      "--dim is 0",
		"--func F06 --dim 2000000000":             "--dim is 2000000000",
		"--func F06 --mode fast":                  "unknown mode",
		"--func F06 --evals 0":                    "whole number",
		"--func F06 --workers 0":                  "--workers is 0",
		"--func F06 --time -1s":                   "negative",
		"--func F06 --target nan":                 "--target",
		"--func F06 --decay 0.5":                  "only with --mode paper",
		"--func F06 --mode paper --population 3":  "opulation",
		"--func F06 --mode paper --migrating x":   "unknown migrating group",
		"--func F06 --restarts 1":                 "only with --exec",
		"--func F06 --checkpoint-every 1s":        "only with --checkpoint",
		"--func F06 --equality-tolerance 0":       "above 0",
		"--expr x1":                               "--bounds",
		"--expr x1 --translate" + box:             "only with --func",
		"--expr x3" + box:                         "there is no x3",
		"--expr x1 --constraint y" + box:          "--constraint number 1: unknown name y",
		"--expr x[n]" + box:                       "out of range",
		"--expr x1 --start 0.5" + box:             "--start number 1 has length 1",
		"--expr x1 --start 0.5,7" + box:           "outside",
		"--expr x1 --start a,b" + box:             "not a number",
		"--expr x1 --integer 1 --bounds 0.2:0.8":  "no integer",
		"--exec cat --reply-constraints -1" + box: "--reply-constraints",
		"--run sim{x3}" + box:                     "{x3}, but the dimension is 2",
		"--run sim{x0}" + box:                     "there is no {x0}",
		"--run sim{x} --bounds 0:1 --dim 9999":    "use {file}",
		"--func F06 --on-failure retry":           "stop or skip",
		"--func F06 --known a.csv --mode paper":   "--start",
		"--func F06 --extend":                     "only with --checkpoint",
		"--func F06 --in-flight 0":                "--in-flight is 0",
		"--func F06 --in-flight 4 --mode paper":   "--min-batch",
		"--func F06 --history -":                  "needs a file's name",
		"--func F06 --report no/such/page.html":   "--report",
		"--func F06 --known no-such.csv":          "no-such.csv",
		"--func F06 --decimal comma":              "only with --known",
	} {
		t.Run(flags, func(t *testing.T) {
			if out := runAmpo(t, solveArgs(flags)...).expect(t, exitUsage, phrase).stdout; out != "" {
				t.Errorf("printed %s", out)
			}
		})
	}
}

func TestUnusableCheckpointIsLeftUntouched(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run")
	const common = " --bounds 0:1 --dim 2 --evals 300"
	solved(t, "--expr x1+x2 --constraint x1<=2"+common, "--checkpoint", path)
	good, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	flipped := slices.Clone(good)
	flipped[len(flipped)/2] ^= 1
	for _, c := range []struct {
		flags   string
		content []byte
	}{
		{"--expr x1-x2 --constraint x1<=2", good},
		{"--expr x1+x2 --constraint x1<=3", good},
		{"--expr x1+x2 --constraint x1<=2 --maximize", good},
		{"--func F06 --constraint x1<=2", good},
		{"--expr x1+x2 --constraint x1<=2", flipped},
		{"--expr x1+x2 --constraint x1<=2", good[:len(good)-1]},
		{"--expr x1+x2 --constraint x1<=2", []byte("my notes\n")},
	} {
		if err := os.WriteFile(path, c.content, 0o600); err != nil {
			t.Fatal(err)
		}
		runAmpo(t, solveArgs(c.flags+common, "--checkpoint", path)...).expect(t, exitFailed, "unusable checkpoint")
		if after, err := os.ReadFile(path); err != nil || !bytes.Equal(after, c.content) {
			t.Errorf("%s: the file changed (%v)", c.flags, err)
		}
	}
}

// sumSource is a remote source whose objective is the sum of two variables.
type sumSource struct{ closed bool }

func (*sumSource) register(cmd *cobra.Command) string {
	cmd.Flags().String("far", "", "")
	return "far"
}

func (s *sumSource) connect(_ *cobra.Command, box ampo.Problem, _ ampo.Options) (ampo.Problem, io.Closer, error) {
	box.Func = func(x []float64) float64 { return x[0] + x[1] }
	return box, s, nil
}

func (s *sumSource) Close() error {
	s.closed = true
	return errors.New("could not hang up")
}

func TestRemoteSourceGetsTheSameTreatment(t *testing.T) {
	const flags = " --bounds 0:3 --dim 2 --integer 1 --maximize --constraint x1+x2<=4.5 --evals 500"
	source := &sumSource{}
	root := newRootCommand(newSolveCommand(source))
	var stdout bytes.Buffer
	root.SetOut(&stdout)
	root.SetErr(io.Discard)
	status := execute(t.Context(), root, solveArgs("--far away"+flags))
	var got solveReport
	if err := json.Unmarshal(stdout.Bytes(), &got); err != nil || !source.closed || status != exitFailed {
		t.Fatalf("status %d, closed %v, %v", status, source.closed, err)
	}
	expectSameRun(t, got, solved(t, "--expr x1+x2"+flags))
}
