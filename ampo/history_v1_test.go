package ampo_test

import (
	"fmt"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

func TestReadsAHistoryOfVersion1(t *testing.T) {
	evaluations, err := ampo.ReadHistory("testdata/history_v1.csv")
	const want = "[{1 [0.1 3] 0.3333333333333333 [-1 2.5] [0] 1.25 ok}" +
		" {2 [5e-324 -0] +Inf [-Inf NaN] [1e+21] 1.5e-06 ok}" +
		" {3 [1.7976931348623157e+308 4] NaN [NaN NaN] [NaN] 1 failed}" +
		" {4 [-7 1e-09] NaN [NaN NaN] [NaN] 60 timeout}]"
	if got := fmt.Sprint(evaluations); got != want || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
}
