package remote

import (
	"flag"
	"os"
	"testing"
)

func TestMain(m *testing.M) {
	// These tests wait far more than they compute.
	_ = flag.Set("test.parallel", "16")
	os.Exit(m.Run())
}
