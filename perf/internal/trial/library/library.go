//go:build yardstick

// Library is the recorder as a C library, for the drivers of the peers. It reads a trial.Request from
// standard input for each run, and writes a trial.Outcome to file descriptor 3, both in JSON.
// Standard output would not do, since SciPy's Fortran prints there.
package main

// #include <stdlib.h>
// #include "task.h"
import "C"

import (
	"encoding/json"
	"errors"
	"io"
	"log"
	"os"
	"unsafe"

	"github.com/ampo-go/ampo/internal/testproblems"
	"github.com/ampo-go/ampo/perf/internal/trial"
)

var (
	requests = json.NewDecoder(os.Stdin)
	outcomes = json.NewEncoder(os.NewFile(3, "outcomes"))
	recorder *trial.Recorder
	task     = (*C.trial_task)(C.malloc(C.sizeof_trial_task))
)

// trial_next reports the run that has ended and starts the next. It returns null after the last.
//
//export trial_next
func trial_next() *C.trial_task {
	if recorder != nil {
		check(outcomes.Encode(recorder.Outcome()))
		for _, array := range []*C.double{task.lower, task.upper, task.integer, task.start} {
			C.free(unsafe.Pointer(array))
		}
		recorder = nil
	}
	var request trial.Request
	err := requests.Decode(&request)
	if errors.Is(err, io.EOF) {
		return nil
	}
	check(err)
	p, err := request.Problem()
	check(err)
	integer := make([]float64, p.Dim())
	for i, whole := range p.Integer {
		if whole {
			integer[i] = 1
		}
	}
	*task = C.trial_task{dim: C.int(p.Dim()), constraints: C.int(len(p.Constraints)), equalities: C.int(len(p.Equalities)),
		budget: C.int(trial.EvalsPerVariable * p.Dim()), seed: C.int(request.Seed), equality_tolerance: testproblems.EqualityTolerance,
		lower: toC(p.Lower), upper: toC(p.Upper), integer: toC(integer), start: toC(p.Start)}
	recorder = trial.NewRecorder(request, p)
	return task
}

// trial_evaluate stores the objective, the constraints and the equalities at x. It returns whether the run is over.
//
//export trial_evaluate
func trial_evaluate(out, x *float64) bool {
	values := unsafe.Slice(out, recorder.Width())
	recorder.Evaluate(values, unsafe.Slice(x, task.dim))
	for i, v := range values {
		if !(v < C.TRIAL_UNDEFINED) {
			v = C.TRIAL_UNDEFINED
		}
		values[i] = max(v, -C.TRIAL_UNDEFINED)
	}
	return recorder.Over()
}

func toC(values []float64) *C.double {
	if values == nil {
		return nil
	}
	array := C.malloc(C.size_t(len(values)) * C.sizeof_double)
	copy(unsafe.Slice((*float64)(array), len(values)), values)
	return (*C.double)(array)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {}
