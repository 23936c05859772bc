//go:build long

package study

import (
	"math"
	"testing"

	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/internal/refdata"
)

func officialData(t *testing.T) funcs.Options {
	data, err := funcs.OpenCECData(refdata.Path(t, "cec2014/input_data"))
	if err != nil {
		t.Fatal(err)
	}
	return funcs.Options{CEC: data}
}

func TestPaperModeMatchesThePublishedCECErrors(t *testing.T) {
	options := officialData(t)
	for _, function := range []string{"F18", "F19", "F20", "F21", "F22", "F23", "F24", "F25", "F26", "F27", "F28"} {
		t.Run(function, func(t *testing.T) {
			_, series := paperSeries(t, function, options, false)
			got := series.Summary()
			want, _ := published.Get(2).Figure(function, "AMPO")
			// Three standard errors, or the rounding of values near 1,000 where the runs all agree.
			tolerance := max(3*math.Hypot(got.Std, want.Std)/math.Sqrt(published.Runs), 1e-11)
			t.Logf("%.5g ± %.3g, published %.5g ± %.3g", got.Mean, got.Std, want.Value, want.Std)
			if math.Abs(got.Mean-want.Value) > tolerance {
				t.Errorf("the means are more than %.3g apart", tolerance)
			}
			// An outlier would widen the tolerance along with the gap. F20 is known
			// to spread more widely than published: see docs/paper.md.
			if function != "F20" && math.Abs(got.Median-want.Value) > max(want.Std, 1e-11) {
				t.Errorf("the median is %.5g", got.Median)
			}
		})
	}
}

func TestShiftedRastriginGroupsAsPublished(t *testing.T) {
	checkGroupsAsPublished(t, "F20", officialData(t))
}

func TestPaperModeDependsOnTheOrigin(t *testing.T) {
	for _, function := range []string{"F07", "F09", "F11", "F16", "F17"} {
		_, inPlace := paperSeries(t, function, funcs.Options{}, false)
		_, moved := paperSeries(t, function, funcs.Options{Translate: true}, false)
		if test := moved.Compare(inPlace, 1e-8); test.Verdict != Worse {
			t.Errorf("%s: moved, the mean error is %g: %+v", function, moved.Summary().Mean, test)
		}
	}
}
