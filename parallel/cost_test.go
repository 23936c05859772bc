package parallel

import (
	"testing"
	"time"
)

func TestAFewQuickItemsAmongSlowOnesDoNotEndTheSharing(t *testing.T) {
	var c costModel
	c.record(time.Second, 1)
	for quick := 1; quick <= doubted+1; quick++ {
		if c.record(time.Microsecond, 1); c.worthSharing(16) != (quick <= doubted) {
			t.Errorf("after %d quick samples, sharing is %v", quick, c.worthSharing(16))
		}
	}
}
