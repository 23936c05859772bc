package htmlreport

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"
)

func render(t *testing.T, p *Page) string {
	t.Helper()
	var out strings.Builder
	if err := p.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTextStaysText(t *testing.T) {
	const markup = `<b x="1">&`
	p := New(markup)
	for range 3 {
		p.Heading(markup)
	}
	p.Subheading(markup)
	p.Paragraph(markup)
	p.Note(markup)
	p.Facts(Fact{markup, markup})
	row := []Cell{{Text: markup, Detail: markup, Style: markup}}
	p.Table(Table{Caption: markup, Header: []string{markup}, Rows: [][]Cell{row}, Footer: [][]Cell{row}})
	one := []float64{1}
	p.Charts(
		LineChart{Title: markup, XLabel: markup, YLabel: markup, Series: []Series{{Name: markup, X: one, Y: one}}},
		BoxChart{Title: markup, Label: markup, Boxes: []Box{{markup, one}}},
		BarChart{Title: markup, Label: markup, Bars: []Bar{{Name: markup, Text: markup}}},
	)
	page := render(t, p)
	if strings.Contains(page, "<b ") {
		t.Error("markup reached the page")
	}
	if got, want := strings.Count(page, "&lt;b "), 32; got != want {
		t.Errorf("the text appears %d times, want %d", got, want)
	}
	for _, outside := range []string{"<script", "<link", "src=", "url(", "<?xml"} {
		if strings.Contains(page, outside) {
			t.Errorf("the page holds %s", outside)
		}
	}
}

func TestAwkwardValuesAreDrawn(t *testing.T) {
	for _, values := range [][]float64{
		nil, {0}, {0, 0, 0}, {200, 200}, {200, 200 + 1e-13}, {1e5, 1e-300, 5e-324, 0}, {1, 0}, {5e-324, 1e-323},
		{-1e-14, 3}, {-2, -1}, {math.NaN(), math.Inf(1)}, {1, math.Inf(1), 2}, {-1e308, 1e308}, {0, math.MaxFloat64},
	} {
		for _, log := range []bool{false, true} {
			bars := make([]Bar, len(values))
			for i, v := range values {
				bars[i] = Bar{Value: v, Text: "v"}
			}
			p := New("")
			p.Charts(
				LineChart{LogX: log, LogY: log, Series: []Series{{X: values, Y: values, Dots: true}}},
				BoxChart{Log: log, Boxes: []Box{{"a", values}}},
				BarChart{Bars: bars},
			)
			if page := render(t, p); strings.Contains(page, "NaN") || strings.Contains(page, "Inf") {
				t.Errorf("%v, log %v: a coordinate is not finite", values, log)
			}
		}
	}
}

func TestLogScaleKeepsZeroBelowEverything(t *testing.T) {
	values := []float64{0, 5e-324, 1e-310, 1e-8, 1, 3e4}
	s := newScale(values, true)
	for i, v := range values {
		at := s.position(v)
		if at < s.min || at > s.max || i > 0 && at <= s.position(values[i-1]) {
			t.Errorf("%g lies at %g on an axis from %g to %g", v, at, s.min, s.max)
		}
	}
	if tick := s.ticks[0]; tick.Label != "0" || tick.Value != s.position(0) {
		t.Errorf("the lowest tick is %+v", tick)
	}
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		values []float64
		log    bool
		want   []string
	}{
		{[]float64{0, 300000}, false, []string{"0", "100k", "200k", "300k"}},
		{[]float64{0.01, 100}, true, []string{"0.01", "0.1", "1", "10", "100"}},
		{[]float64{20.01, 20.55}, true, []string{"20", "20.2", "20.4", "20.6"}},
		{[]float64{1.7e9, 1.7e9 + 60}, false, []string{"1700000000", "1700000020", "1700000040", "1700000060"}},
		{[]float64{0, 0}, true, []string{"0"}},
	} {
		var got []string
		for _, tick := range newScale(c.values, c.log).ticks {
			got = append(got, tick.Label)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%v: got %q, want %q", c.values, got, c.want)
		}
	}
}

func TestBadChartLeavesTheFileAlone(t *testing.T) {
	p := New("")
	p.Charts(LineChart{Title: "uneven", Series: []Series{{X: []float64{1}}}})
	path := filepath.Join(t.TempDir(), "page.html")
	if err := p.WriteFile(path); err == nil || !strings.Contains(err.Error(), "uneven") {
		t.Errorf("got %v, want an error that names the chart", err)
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the file was written")
	}
}

func TestALargeScatterIsThinnedButKeepsItsOutlier(t *testing.T) {
	points := make(plotter.XYs, 200_000)
	for i := range points {
		points[i] = plotter.XY{X: float64(i), Y: math.Sin(float64(i))}
	}
	points[123_456].Y = 3
	kept := scatter(points, seriesColor(0), linearScale(0, 200_000), linearScale(-1, 3)).XYs
	if len(kept) > mostDots || len(kept) < mostDots/2 || !slices.Contains(kept, points[123_456]) {
		t.Errorf("kept %d points; the outlier: %v", len(kept), slices.Contains(kept, points[123_456]))
	}
}
