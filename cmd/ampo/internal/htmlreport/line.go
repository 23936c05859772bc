package htmlreport

import (
	"fmt"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// LineChart draws lines and points. On a logarithmic axis, zero has a place
// below the smallest power of ten; values within a factor of ten get a linear axis.
type LineChart struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	Series                []Series
}

// Series is a line through the points (X[i], Y[i]), broken where one is not finite.
type Series struct {
	// Name goes in the legend, unless it is empty.
	Name string
	X, Y []float64
	// Dots marks each point, and NoLine draws the marks alone, as a scatter plot.
	// Of very many marks, those that others would cover are left out.
	Dots, NoLine bool
}

func (c LineChart) draw(size vg.Point) (figure, error) {
	f := figure{Title: c.Title}
	var xs, ys []float64
	for _, s := range c.Series {
		if len(s.X) != len(s.Y) {
			return f, fmt.Errorf("series %q has %d x and %d y values", s.Name, len(s.X), len(s.Y))
		}
		xs, ys = append(xs, s.X...), append(ys, s.Y...)
	}
	xScale, yScale := newScale(xs, c.LogX), newScale(ys, c.LogY)

	p := newPlot(c.XLabel, c.YLabel)
	p.Add(grid(true))
	for i, s := range c.Series {
		color, dashed := seriesColor(i), i >= len(palette)
		line := draw.LineStyle{Color: color, Width: 1.3}
		if dashed {
			line.Dashes = []vg.Length{4, 2}
		}
		var marked plotter.XYs
		for _, points := range s.unbrokenParts(xScale, yScale) {
			if !s.NoLine {
				p.Add(&plotter.Line{XYs: points, LineStyle: line})
			}
			if s.Dots || s.NoLine || len(points) == 1 {
				marked = append(marked, points...)
			}
		}
		if len(marked) > 0 {
			dots := scatter(marked, color, xScale, yScale)
			if s.NoLine && len(s.X) == 1 {
				dots.Radius = 4.5
			}
			p.Add(dots)
		}
		if s.Name != "" {
			f.Legend = append(f.Legend, legendEntry{Name: s.Name, Color: hex(color), Dashed: dashed, Dot: s.NoLine})
		}
	}
	xScale.apply(&p.X)
	yScale.apply(&p.Y)

	var err error
	f.SVG, err = toSVG(p, size)
	return f, err
}

func (s Series) unbrokenParts(xScale, yScale scale) []plotter.XYs {
	var parts []plotter.XYs
	broken := true
	for i, x := range s.X {
		if !drawable(x) || !drawable(s.Y[i]) {
			broken = true
			continue
		}
		if broken {
			parts, broken = append(parts, nil), false
		}
		last := &parts[len(parts)-1]
		*last = append(*last, plotter.XY{X: xScale.position(x), Y: yScale.position(s.Y[i])})
	}
	return parts
}

func grid(horizontalLines bool) *plotter.Grid {
	g := plotter.NewGrid()
	g.Vertical.Color, g.Horizontal.Color = gridColor, nil
	g.Vertical.Width, g.Horizontal.Width = 0.6, 0.6
	if horizontalLines {
		g.Horizontal.Color = gridColor
	}
	return g
}
