package main

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
)

// The chart's layout, in pixels.
const (
	chartWidth, chartHeight = 840, 420
	plotWidth, plotHeight   = 345, 270
	plotTop                 = 76
)

// panel is one data profile. Its axis has a label for each power of ten, starting at 10^first.
type panel struct {
	left   int
	title  string
	cost   cost
	first  int
	labels []string
}

var panels = []panel{
	{56, "evaluations for each variable", evalsPerVariable, 0, []string{"1", "10", "100", "1,000", "10,000"}},
	{465, "time, with objectives that cost microseconds", seconds, -5, []string{"10 µs", "0.1 ms", "1 ms", "10 ms", "0.1 s", "1 s", "10 s"}},
}

type canvas struct{ strings.Builder }

func (c *canvas) text(x, y int, attributes, content string) {
	fmt.Fprintf(c, `<text x="%d" y="%d"%s>%s</text>`+"\n", x, y, attributes, html.EscapeString(content))
}

func (c *canvas) rule(x1, y1, x2, y2 int) {
	fmt.Fprintf(c, `<path d="M%d %dL%d %d" stroke="#e1e4e8"/>`+"\n", x1, y1, x2, y2)
}

func (c *canvas) line(s solver, points string) {
	width := 1.7
	if s.driver == "" {
		width = 3.2
	}
	fmt.Fprintf(c, `<polyline points="%s" fill="none" stroke="%s" stroke-width="%g" stroke-dasharray="%s" stroke-linejoin="round"/>`+"\n",
		points, s.colour, width, s.dashes)
}

// chart draws Moré and Wild's data profiles as an SVG. The white ground keeps it legible on a dark page.
func chart(results []result, caption string) string {
	var c canvas
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1f2328">`+"\n"+
		`<rect width="100%%" height="100%%" rx="6" fill="#fff"/>`+"\n", chartWidth, chartHeight)
	c.text(16, 26, ` font-weight="bold" font-size="15"`, "Share of runs that have solved their problem")
	x := 16
	for _, r := range results {
		c.line(r.solver, fmt.Sprintf("%d,48 %d,48", x, x+24))
		c.text(x+29, 52, "", r.name)
		x += 48 + 7*len(r.name)
	}
	for _, p := range panels {
		p.axes(&c)
		for _, r := range slices.Backward(results) {
			c.line(r.solver, p.profile(r))
		}
	}
	c.text(16, chartHeight-12, ` font-size="11" fill="#59636e"`, caption)
	return c.String() + "</svg>\n"
}

func (p panel) axes(c *canvas) {
	const bottom = plotTop + plotHeight
	for percent := 0; percent <= 100; percent += 20 {
		y := bottom - plotHeight*percent/100
		c.rule(p.left, y, p.left+plotWidth, y)
		c.text(p.left-6, y+4, ` text-anchor="end"`, fmt.Sprintf("%d%%", percent))
	}
	for i, label := range p.labels {
		x := p.left + plotWidth*i/(len(p.labels)-1)
		c.rule(x, plotTop, x, bottom)
		c.text(x, bottom+17, ` text-anchor="middle"`, label)
	}
	c.text(p.left+plotWidth/2, bottom+37, ` text-anchor="middle" font-weight="bold"`, p.title)
}

// profile samples the share every few pixels, so the file does not grow with the runs.
func (p panel) profile(r result) string {
	const samples = 120
	var points []string
	for i := range samples + 1 {
		limit := math.Pow(10, float64(p.first)+float64(i*(len(p.labels)-1))/samples)
		points = append(points, fmt.Sprintf("%.1f,%.1f",
			float64(p.left)+float64(plotWidth*i)/samples, plotTop+plotHeight*(1-r.share(p.cost, limit))))
	}
	return strings.Join(points, " ")
}
