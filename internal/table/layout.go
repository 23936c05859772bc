package table

import (
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

// shape has the [cell.Class] of each cell of a row, and is empty for a comment.
type shape string

func (s shape) at(column int) cell.Class {
	if column < len(s) {
		return cell.Class(s[column])
	}
	return cell.Missing
}

func (s shape) count(class cell.Class) int { return strings.Count(string(s), string(rune(class))) }

// width leaves out the gaps at the end.
func (s shape) width() int { return len(strings.TrimRight(string(s), string(rune(cell.Missing)))) }

// layout is all that is needed to find the tables in a file, in four bytes a row.
type layout struct {
	shapes []shape
	rows   []int32 // indexes into shapes
	// spaced is set when blanks separate the cells, so that none can be empty.
	spaced bool
	// width and numeric describe the rows of data.
	width   int
	numeric []bool
	// countsRows is set when the first column may be row labels.
	countsRows bool
}

// scanner visits a file's rows until it is told to stop.
type scanner func(visit func(grid.Row) bool) error

func scanLayout(each scanner, spaced, infinities bool) (*layout, error) {
	l := &layout{spaced: spaced}
	known := map[shape]int32{}
	var classes []byte
	err := each(func(row grid.Row) bool {
		classes = classes[:0]
		for _, text := range withoutComment(row.Cells, spaced) {
			class := cell.Classify(text)
			if class == cell.Text && infinities && cell.Infinity(text) != 0 {
				class = cell.Number
			}
			classes = append(classes, byte(class))
		}
		id, ok := known[shape(classes)]
		if !ok {
			s := shape(classes)
			id = int32(len(l.shapes))
			known[s], l.shapes = id, append(l.shapes, s)
		}
		l.rows = append(l.rows, id)
		return true
	})
	l.findColumns()
	return l, err
}

// findColumns takes the width whose rows hold the most numbers, and those of its columns
// that hold more numbers than text.
func (l *layout) findColumns() {
	uses := make([]int, len(l.shapes))
	for _, id := range l.rows {
		uses[id]++
	}
	weights := make([]float64, len(l.shapes))
	byWidth := map[int]float64{}
	for id, s := range l.shapes {
		numbers := s.count(cell.Number)
		weights[id] = float64(uses[id])
		// A name and a number are more often a setting than data.
		if numbers == 1 && s.at(0) == cell.Text {
			weights[id] /= 1024
		}
		if byWidth[len(s)] += float64(weights[id] * float64(numbers)); byWidth[len(s)] >= byWidth[l.width] && numbers > 0 {
			l.width = len(s)
		}
	}
	balance := make([]float64, l.width)
	for id, s := range l.shapes {
		if len(s) != l.width || s.count(cell.Number) == 0 {
			continue
		}
		for j := range balance {
			if class := s.at(j); class == cell.Number {
				balance[j] += weights[id]
			} else if class != cell.Missing {
				balance[j] -= weights[id]
			}
		}
	}
	for _, b := range balance {
		l.numeric = append(l.numeric, b > 0)
	}
}

// role is what a row can be to a table.
type role uint8

const (
	comment  role = iota
	prose         // a title, names or units
	labelled      // numbers after a word where a number belongs: a setting, a total, or names that are numbers
	uneven        // numbers, but too few or too many, or none but gaps
	flawed        // data with a bad cell
	sound
)

func (l *layout) roleOf(s shape) role {
	if s == "" {
		return comment
	}
	numbers, texts, lead := 0, 0, cell.Missing
	for j, numeric := range l.numeric {
		class := s.at(j)
		if !numeric || class == cell.Missing {
			continue
		}
		if lead == cell.Missing {
			lead = class
		}
		if class == cell.Number {
			numbers++
		} else {
			texts++
		}
	}
	switch {
	case texts > 0 && (numbers == 0 || len(s) != l.width && l.spaced):
		return prose
	case texts > 0 && lead != cell.Number:
		return labelled
	case texts > 0:
		return flawed
	case numbers == 0 && s.count(cell.Text) > 0 && s.count(cell.Text) == len(s):
		return prose
	case numbers == 0 || len(s) != l.width && l.spaced || len(s) == 1 && l.width > 1:
		return uneven
	}
	return sound
}

// span is the rows of one table, as positions among the file's rows.
type span struct{ first, last int }

// tables returns the runs of data that rows of prose divide. Each begins and ends with a
// sound or a flawed row, so that a bad cell is reported and a total is not.
func (l *layout) tables() (spans []span) {
	roles := make([]role, len(l.shapes))
	for id, s := range l.shapes {
		roles[id] = l.roleOf(s)
	}
	var hasSound []bool
	open := false
	for i, id := range l.rows {
		switch role := roles[id]; role {
		case prose:
			open = false
		case flawed, sound:
			if !open {
				spans, hasSound, open = append(spans, span{first: i}), append(hasSound, false), true
			}
			last := len(spans) - 1
			spans[last].last, hasSound[last] = i, hasSound[last] || role == sound
		}
	}
	kept := spans[:0]
	for i, s := range spans {
		if hasSound[i] {
			kept = append(kept, s)
		}
	}
	return kept
}

func (l *layout) shapeOf(row int) shape { return l.shapes[l.rows[row]] }

// withoutComment returns no cells for a comment, and cuts one that follows the numbers.
func withoutComment(cells []string, spaced bool) []string {
	if _, ok := cutCommentMark(cells, spaced); ok {
		return nil
	}
	for j, text := range cells {
		if !strings.Contains(text, "#") || cell.IsMissing(text) {
			continue
		}
		if spaced && j > 0 && text[0] == '#' && !isFailedFormula(text) && cell.Classify(cells[j-1]) == cell.Number {
			return cells[:j]
		}
		if before, _, ok := strings.Cut(text, " #"); ok && cell.Classify(cell.Trim(before)) == cell.Number {
			return append(slices.Clone(cells[:j]), cell.Trim(before))
		}
	}
	if spaced {
		return cells[:grid.Row{Cells: cells}.Width()]
	}
	return cells
}

// cutCommentMark returns what is left of a comment's first cell.
func cutCommentMark(cells []string, spaced bool) (rest string, isComment bool) {
	lead := cells[0]
	if lead == "" || !strings.ContainsRune("#%!/", rune(lead[0])) || lead[0] == '/' && !strings.HasPrefix(lead, "//") {
		return "", false
	}
	// A lone # or % may be the name or the unit of a column.
	if len(lead) == 1 && !spaced && len(cells) > 1 || cell.IsMissing(lead) || isFailedFormula(lead) {
		return "", false
	}
	return cell.Trim(strings.TrimLeft(lead, lead[:1])), true
}

func isFailedFormula(text string) bool {
	return text[0] == '#' && len(text) > 4 && strings.ContainsAny(text[len(text)-1:], "!?") && text == strings.ToUpper(text) && !strings.Contains(text, " ")
}
