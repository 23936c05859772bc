package main

import (
	"context"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/funcs"
)

func runEval(t *testing.T, input, flags string) outcome {
	return runAmpoWith(t.Context(), input, strings.Fields("eval "+flags)...)
}

func TestEvalPrintsEveryBit(t *testing.T) {
	function, err := funcs.New("cec7", funcs.Options{Dim: 2})
	if err != nil {
		t.Fatal(err)
	}
	var got []float64
	o := runEval(t, "0.1 -7\r\n\n1e-3,33", "--func CEC7 --dim 2").expect(t, exitOK, "generated")
	for _, line := range strings.Fields(o.stdout) {
		v, _ := strconv.ParseFloat(line, 64)
		got = append(got, v)
	}
	if want := []float64{function.Eval([]float64{0.1, -7}), function.Eval([]float64{1e-3, 33})}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEvalListsConstraintsAfterTheValue(t *testing.T) {
	o := runEval(t, "1 2\n-4 0\n", "--expr sqrt(x1) --constraint x2==5 --constraint x1>=3").expect(t, exitOK)
	if want := "1 2 -3\nNaN 7 -5\n"; o.stdout != want {
		t.Errorf("got %q, want %q", o.stdout, want)
	}
}

func TestEvalDrawsFreshNoiseForEachLine(t *testing.T) {
	values := strings.Fields(runEval(t, "0 0\n0 0\n", "--func F15").stdout + runEval(t, "0 0\n", "--func F15 --seed 1").stdout)
	if len(values) != 3 || values[0] == values[1] || values[0] == values[2] {
		t.Error(values)
	}
}

func TestEvalNamesTheBadLineAndKeepsTheEarlierValues(t *testing.T) {
	for line, phrase := range map[string]string{"1 x": "not a number", "1 2 3": "3 numbers", "5 0": "out of range"} {
		if o := runEval(t, "1 9\n"+line+"\n", "--expr x[int(x1)]").expect(t, exitUsage, "line 2", phrase); o.stdout != "9\n" {
			t.Errorf("printed %q", o.stdout)
		}
	}
	runEval(t, "", "--func nonesuch --dim 2").expect(t, exitUsage, "nonesuch")
	runEval(t, "", "--func nonesuch").expect(t, exitUsage, "nonesuch")
}

func TestEvalReadsFilesAsTheyAreSaved(t *testing.T) {
	for _, text := range []string{
		"0.5 2\r-3 4\r",
		"0,5\t2\r\n-3\t4\r\n",
		"a;b\n0,5;2\n# a note\n−3;4\n",
		"\xff\xfe0\x00.\x005\x00,\x002\x00\n\x00-\x003\x00,\x004\x00",
		",a,b\n0,0.5,2\n1,-3,4\n",
	} {
		if o := runEval(t, text, "--expr x1*x2").expect(t, exitOK); o.stdout != "1\n-12\n" {
			t.Errorf("%q gives %q", text, o.stdout)
		}
	}
	runEval(t, "0,5 2,5\n", "--expr x1").expect(t, exitUsage, "line 1", "--decimal comma", "--dim 4")
	for flag, want := range map[string]string{"--decimal comma": "0.5\n", "--dim 4": "0\n"} {
		if o := runEval(t, "0,5 2,5\n", "--expr x1 "+flag).expect(t, exitOK); o.stdout != want {
			t.Errorf("%s gives %q", flag, o.stdout)
		}
	}
	runEval(t, "one two\n", "--expr x1").expect(t, exitUsage, "line 1", "not a number")
}

func TestEvalCanBeInterruptedWhileItWaitsForInput(t *testing.T) {
	silent, writer := io.Pipe()
	defer writer.Close()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = io.WriteString(writer, "1\n")
		cancel()
	}()
	if status := run(ctx, []string{"eval", "--expr", "x1"}, silent, io.Discard, io.Discard); status != exitFailed {
		t.Errorf("exit status %d", status)
	}
}
