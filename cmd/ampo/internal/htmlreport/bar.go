package htmlreport

import (
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// BarChart draws horizontal bars from zero, the first at the top, each with its value.
type BarChart struct {
	Title, Label string
	Bars         []Bar
}

// Bar is one value, which may be negative.
type Bar struct {
	Name  string
	Value float64
	// Text is written beside the bar; the default is Value to four digits.
	Text string
	// Highlight gives the bar a second colour.
	Highlight bool
}

func (c BarChart) draw(size vg.Point) (figure, error) {
	values := []float64{0}
	var names []string
	for _, b := range c.Bars {
		values, names = append(values, b.Value), append(names, b.Name)
	}
	p := newPlot(c.Label, "")
	p.Add(grid(false), barRows(c.Bars))
	newScale(values, false).apply(&p.X)
	labelRows(p, names)

	svg, err := toSVG(p, vg.Point{X: size.X, Y: rowsHeight(len(names), 16)})
	return figure{Title: c.Title, SVG: svg}, err
}

// barRows is a plotter: plotter.BarChart has one colour and no labels.
type barRows []Bar

const (
	barHalfWidth = 5.5
	barTextGap   = 3
)

func (b Bar) text() string {
	if b.Text != "" {
		return b.Text
	}
	return strconv.FormatFloat(b.Value, 'g', 4, 64)
}

func barTextStyle(p *plot.Plot) draw.TextStyle {
	style := p.X.Tick.Label
	style.XAlign, style.YAlign = draw.XLeft, draw.YCenter
	return style
}

func (rows barRows) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for i, b := range rows {
		if !drawable(b.Value) {
			continue
		}
		color := seriesColor(0)
		if b.Highlight {
			color = seriesColor(1)
		}
		start, end, y := toX(0), toX(b.Value), toY(float64(-i))
		c.FillPolygon(color, []vg.Point{
			{X: start, Y: y - barHalfWidth}, {X: end, Y: y - barHalfWidth},
			{X: end, Y: y + barHalfWidth}, {X: start, Y: y + barHalfWidth},
		})
		c.FillText(barTextStyle(p), vg.Point{X: max(start, end) + barTextGap, Y: y}, b.text())
	}
}

// GlyphBoxes makes room for the text beside the bars.
func (rows barRows) GlyphBoxes(p *plot.Plot) []plot.GlyphBox {
	var boxes []plot.GlyphBox
	for i, b := range rows {
		if drawable(b.Value) {
			boxes = append(boxes, plot.GlyphBox{
				X: p.X.Norm(max(0, b.Value)), Y: p.Y.Norm(float64(-i)),
				Rectangle: vg.Rectangle{Max: vg.Point{X: barTextGap + barTextStyle(p).Width(b.text())}},
			})
		}
	}
	return boxes
}
