package main

import (
	"errors"
	"fmt"

	"github.com/ampo-go/ampo/ampo"
)

const (
	exitOK     = 0
	exitFailed = 1
	exitUsage  = 2
)

// usageError is a fault in what the user typed, as opposed to a failed run.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// usage marks err, unless it is nil, as bad usage.
func usage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func exitStatus(err error) int {
	if errors.As(err, new(usageError)) || errors.Is(err, ampo.ErrInvalid) {
		return exitUsage
	}
	return exitFailed
}
