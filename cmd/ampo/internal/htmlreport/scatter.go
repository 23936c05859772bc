package htmlreport

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// mostDots bounds the marks of one series, and so the size of the page.
const mostDots = 4000

// scatter draws a mark for each point, smaller where there are many.
func scatter(points plotter.XYs, c color.RGBA, xScale, yScale scale) *plotter.Scatter {
	radius := vg.Length(2.5)
	switch n := len(points); {
	case n > 1000:
		radius = 1.2
	case n > 100:
		radius = 1.7
	}
	if len(points) > mostDots { // a dark cloud would drown the lines drawn over it
		c = color.RGBA{c.R/2 + tint(c).R/2, c.G/2 + tint(c).G/2, c.B/2 + tint(c).B/2, 0xff}
	}
	for cells := 512.0; len(points) > mostDots; cells *= 0.8 {
		points = onePerCell(points, int(cells), xScale, yScale)
		radius = vg.Length(max(1.2, 230/cells))
	}
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: draw.CircleGlyph{}}}
}

// onePerCell keeps the first point in each cell of a square grid, so that outliers survive.
func onePerCell(points plotter.XYs, cells int, xScale, yScale scale) plotter.XYs {
	cell := func(v float64, s scale) int {
		return min(max(int(math.Floor((v-s.min)/(s.max-s.min)*float64(cells))), 0), cells-1)
	}
	taken := make([]bool, cells*cells)
	var kept plotter.XYs
	for _, p := range points {
		if i := cell(p.X, xScale)*cells + cell(p.Y, yScale); !taken[i] {
			taken[i], kept = true, append(kept, p)
		}
	}
	return kept
}
