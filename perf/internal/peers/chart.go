package peers

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/perf/internal/host"
	"github.com/ampo-go/ampo/perf/internal/sheet"
)

// The chart's layout, in pixels.
const (
	namesWidth, panelWidth, longestBar = 240, 280, 185
	rowsTop, rowHeight, barHeight      = 64, 20, 13
)

// speedChart draws a panel of bars for each function. It is written by hand to stay a few kilobytes.
func speedChart(speeds []speed) string {
	shown := slices.DeleteFunc(slices.Clone(speeds), func(s speed) bool { return s.uncharted })
	width, height := namesWidth+len(speedFunctions)*panelWidth, rowsTop+len(shown)*rowHeight+32
	var svg strings.Builder
	text := func(x, y int, attributes, content string) {
		fmt.Fprintf(&svg, `<text x="%d" y="%d"%s>%s</text>`+"\n", x, y, attributes, html.EscapeString(content))
	}
	const bold = ` font-weight="bold"`
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1f2328">`+"\n"+
		`<rect width="100%%" height="100%%" rx="6" fill="#fff"/>`+"\n", width, height)
	text(16, 26, bold+` font-size="15"`, "Million evaluations a second in a whole solve")
	for i, s := range shown {
		text(namesWidth-8, rowsTop+i*rowHeight+barHeight-2, ` text-anchor="end"`, s.name)
	}
	for k, f := range speedFunctions {
		left, least := namesWidth+k*panelWidth, shown[0].nanos[k]
		for _, s := range shown {
			least = min(least, s.nanos[k])
		}
		text(left, rowsTop-10, bold, f.id+", "+f.name)
		for i, s := range shown {
			top, length := rowsTop+i*rowHeight, max(longestBar*least/s.nanos[k], 1)
			colour, label := "#9aa4af", sheet.Ratio(1e3/s.nanos[k])
			if s.ours {
				colour, label = "#0072b2", label+" ("+sheet.Ratio(fastestPeer(speeds, k)/s.nanos[k])+"×)"
			}
			fmt.Fprintf(&svg, `<rect x="%d" y="%d" width="%.1f" height="%d" fill="%s"/>`+"\n", left, top, length, barHeight, colour)
			text(left+int(length)+5, top+barHeight-2, "", label)
		}
	}
	text(16, height-12, ` font-size="11" fill="#59636e"`, fmt.Sprintf(
		"%d variables, one thread, %s. In brackets: against the fastest peer. Closure: a plain Go function, a point at a time.", dim, host.Describe().CPU))
	return svg.String() + "</svg>\n"
}
