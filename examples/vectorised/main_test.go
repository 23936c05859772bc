package main

import (
	"strings"
	"testing"
)

func TestEachWayFindsTheMinimum(t *testing.T) {
	var out strings.Builder
	if err := run(&out); err != nil || strings.Count(out.String(), "f = 0.000000") != 3 {
		t.Errorf("%s%v", &out, err)
	}
}
