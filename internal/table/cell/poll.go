package cell

import "strings"

// Poll finds a file's decimal mark by letting the cells that can be read in only one way vote.
type Poll struct {
	points, commas, wholes int
	// Doubt is a cell that reads differently with each mark, as 1,234 does, at Row and Column.
	Doubt       string
	Row, Column int
}

// Add counts a cell, which need not be a number.
func (p *Poll) Add(text string, row, column int) {
	if IsDigits(text) {
		p.wholes++
		return
	}
	withPoint, point := ParseNumber(text, '.')
	withComma, comma := ParseNumber(text, ',')
	switch {
	case point && comma && withPoint.Value == withComma.Value:
		p.wholes++
	case point && comma:
		if p.Doubt == "" || strings.Contains(text, ",") && !strings.Contains(p.Doubt, ",") {
			p.Doubt, p.Row, p.Column = text, row, column
		}
	case point:
		p.points++
	case comma:
		p.commas++
	}
}

// Enough reports whether more cells are unlikely to change the outcome.
func (p *Poll) Enough() bool { return p.points+p.commas >= 200 }

// Mark returns '.' or ',', or 0 if Doubt leaves it open. pointsAreDecimal says that
// the kind of file rules out a point between thousands.
func (p *Poll) Mark(pointsAreDecimal bool) byte {
	switch {
	case p.commas > p.points:
		return ','
	case p.points > 0 || p.Doubt == "":
		return '.'
	// If every number has a point, the other reading only rescales them all.
	case !strings.Contains(p.Doubt, ",") && (p.wholes == 0 || pointsAreDecimal):
		return '.'
	}
	return 0
}

// Question is the message for a poll without an outcome.
func (p *Poll) Question() string {
	return "the mark in " + Quote(p.Doubt) + " could separate decimals or thousands; give --decimal point or --decimal comma"
}
