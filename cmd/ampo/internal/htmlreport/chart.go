package htmlreport

import (
	"errors"
	"fmt"
	"html/template"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Chart is a [LineChart], a [BoxChart] or a [BarChart]. Values that are NaN or
// beyond ±1e300 are left out of all of them.
type Chart interface {
	draw(size vg.Point) (figure, error)
}

// figure is a drawn chart. Its title and legend are HTML, which wraps and never covers data.
type figure struct {
	Title  string
	SVG    template.HTML
	Legend []legendEntry
}

type legendEntry struct {
	Name, Color string
	Dashed, Dot bool
}

func chartSize(chartsInGrid int) vg.Point {
	if chartsInGrid == 1 {
		return vg.Point{X: 600, Y: 320}
	}
	return vg.Point{X: 280, Y: 180}
}

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

var (
	gridColor = color.Gray{Y: 0xe4}
	axisColor = color.Gray{Y: 0x80}
)

func seriesColor(i int) color.RGBA { return palette[i%len(palette)] }

func tint(c color.RGBA) color.RGBA {
	lighten := func(v uint8) uint8 { return v + (0xff-v)/3*2 }
	return color.RGBA{lighten(c.R), lighten(c.G), lighten(c.B), 0xff}
}

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// drawable leaves room for an axis's length, which must not overflow.
func drawable(v float64) bool { return math.Abs(v) <= 1e300 }

var labelFont = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 9}

func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Label.TextStyle.Font, a.Tick.Label.Font = labelFont, labelFont
		a.Color, a.Tick.Color = axisColor, axisColor
		a.Tick.Length = 3
		a.Label.Padding = 3
	}
	return p
}

// labelRows names the rows of a horizontal chart, whose row i lies at y = -i.
func labelRows(p *plot.Plot, names []string) {
	const longest = 32
	ticks := make(plot.ConstantTicks, len(names))
	for i, name := range names {
		label := []rune(strings.Join(strings.Fields(name), " "))
		if len(label) > longest {
			label = append(label[:longest-1], '…')
		}
		ticks[i] = plot.Tick{Value: float64(-i), Label: string(label) + " "}
	}
	p.Y.Tick.Marker = ticks
	p.Y.Min, p.Y.Max = 0.4-float64(len(names)), 0.6
	p.Y.Color, p.Y.Tick.Color = color.Transparent, color.Transparent
	p.Y.Tick.Length = 0
}

// rowsHeight is the height of a horizontal chart.
func rowsHeight(rows int, each vg.Length) vg.Length { return 44 + vg.Length(rows)*each }

func toSVG(p *plot.Plot, size vg.Point) (template.HTML, error) {
	canvas := vgsvg.New(size.X, size.Y)
	p.Draw(draw.Crop(draw.New(canvas), 1, -6, 2, -4))
	var document strings.Builder
	if _, err := canvas.WriteTo(&document); err != nil {
		return "", err
	}
	_, element, found := strings.Cut(document.String(), "<svg ")
	if !found {
		return "", errors.New("the drawing has no svg element")
	}
	// vgsvg has escaped the labels.
	return template.HTML(`<svg role="img" ` + element), nil
}
