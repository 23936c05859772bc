//go:build libampo

// Libampo is the C library. Its interface is include/ampo.h, whose functions are in solver.c;
// they reach an [ampo.AskTell] through the one function that this file exports.
package main

/*
#cgo CFLAGS: -fexceptions
#cgo LDFLAGS: -lm
#include "link.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"runtime/cgo"
	"runtime/debug"

	"github.com/ampo-go/ampo/ampo"
)

func main() {}

var errInternal = errors.New("a fault in ampo")

//export ampo_internal_perform
func ampo_internal_perform(link *C.link_t, op C.operation) (status C.int) {
	defer func() {
		if value := recover(); value != nil {
			status = report(link, fmt.Errorf("%w: %v\n%s", errInternal, value, debug.Stack()))
		}
	}()
	if err := perform(link, op); err != nil {
		return report(link, err)
	}
	return C.AMPO_OK
}

func perform(link *C.link_t, op C.operation) error {
	if op == C.OPEN {
		return open(link)
	}
	s := cgo.Handle(link.session).Value().(*session)
	switch op {
	case C.CLOSE:
		return s.close()
	case C.RESTART:
		return s.restart()
	case C.ASK:
		return s.ask()
	case C.TELL:
		return s.tell()
	case C.TELL_AND_ASK:
		if err := s.tell(); err != nil || link.done {
			return err
		}
		return s.ask()
	case C.RUN_FORMULAS:
		return s.runFormulas()
	case C.ASK_ONE:
		return s.askOne()
	case C.TELL_ONE:
		return s.tellOne()
	case C.STOP:
		return s.stopAsAsked()
	case C.REPORT:
		return s.report()
	case C.FINISH:
		return errors.Join(s.report(), s.close())
	}
	return fmt.Errorf("%w: there is no operation %d", errInternal, op)
}

// report leaves the error's message for C, and returns its status.
func report(link *C.link_t, err error) C.int {
	link.message = C.CString(err.Error())
	_, panicked := errors.AsType[*ampo.PanicError](err)
	switch {
	case panicked, errors.Is(err, errInternal):
		return C.AMPO_ERROR_INTERNAL
	case errors.Is(err, ampo.ErrCheckpoint):
		return C.AMPO_ERROR_CHECKPOINT
	case errors.Is(err, ampo.ErrInvalid), errors.Is(err, ampo.ErrFinished):
		return C.AMPO_ERROR_INVALID
	case errors.Is(err, ampo.ErrNoValue):
		return C.AMPO_ERROR_NO_VALUE
	case errors.Is(err, errMemory):
		return C.AMPO_ERROR_MEMORY
	}
	return C.AMPO_ERROR_FAILED
}

func invalid(format string, arguments ...any) error {
	return fmt.Errorf("%w: %w", ampo.ErrInvalid, fmt.Errorf(format, arguments...))
}
