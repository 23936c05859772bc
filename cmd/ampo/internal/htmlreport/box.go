package htmlreport

import (
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// BoxChart draws a horizontal box plot for each sample: quartiles, whiskers
// within 1.5 box lengths as drawn, and outliers. Log is as in [LineChart].
type BoxChart struct {
	Title, Label string
	Log          bool
	Boxes        []Box
}

// Box is a sample.
type Box struct {
	Name   string
	Values []float64
}

func (c BoxChart) draw(size vg.Point) (figure, error) {
	f := figure{Title: c.Title}
	var all []float64
	var names []string
	for _, b := range c.Boxes {
		all, names = append(all, b.Values...), append(names, b.Name)
	}
	scale := newScale(all, c.Log)

	p := newPlot(c.Label, "")
	p.Add(grid(false))
	for i, b := range c.Boxes {
		var positions plotter.Values
		for _, v := range b.Values {
			if drawable(v) {
				positions = append(positions, scale.position(v))
			}
		}
		if len(positions) == 0 {
			continue
		}
		box, err := plotter.NewBoxPlot(14, float64(-i), positions)
		if err != nil {
			return f, err
		}
		color := seriesColor(i)
		box.Horizontal = true
		box.FillColor = tint(color)
		box.BoxStyle.Color, box.WhiskerStyle.Color, box.GlyphStyle.Color, box.MedianStyle.Color = color, color, color, color
		box.WhiskerStyle.Dashes, box.WhiskerStyle.Width = nil, 0.8
		box.MedianStyle.Width = 2.2
		box.GlyphStyle.Radius = 2
		p.Add(box)
	}
	scale.apply(&p.X)
	labelRows(p, names)

	var err error
	f.SVG, err = toSVG(p, vg.Point{X: size.X, Y: rowsHeight(len(names), 22)})
	return f, err
}
