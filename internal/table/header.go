package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

// maxHeaderRows is how far above the numbers their names may be.
const maxHeaderRows = 8

// heading is a row above the numbers that has a cell for each column.
type heading struct {
	number    int
	cells     []string
	commented bool
}

// findHeader returns the rows of names and of units among those above the numbers. Either may be empty.
func (l *layout) findHeader(above []grid.Row) (names, units heading) {
	var plain, comments []heading // nearest first
	for _, row := range slices.Backward(above) {
		if h, ok := l.asHeading(row); ok && h.commented {
			comments = append(comments, h)
		} else if ok {
			plain = append(plain, h)
		}
	}
	size := func(h heading) int { return len(strings.Join(h.cells, "")) }
	// A title or a remark can have as many words as there are columns, but names are shorter.
	if len(plain) == 0 || len(comments) > 0 && comments[0].number > plain[0].number && l.spaced && size(comments[0]) < size(plain[0]) {
		plain = comments
	}
	// A row of remarks may follow the units, as in Origin's exports.
	for i := 0; i < 2 && i+1 < len(plain); i++ {
		if near, far := plain[i], plain[i+1]; far.number+1 == near.number && plain[0].number == near.number+i && l.isUnits(near.cells) && l.namesMost(far.cells) {
			return far, near
		}
	}
	if len(plain) > 0 && l.namesMost(plain[0].cells) {
		names = plain[0]
	}
	return names, units
}

func (l *layout) asHeading(row grid.Row) (heading, bool) {
	h := heading{number: row.Number, cells: slices.Clone(row.Cells)}
	var rest string
	if rest, h.commented = cutCommentMark(h.cells, l.spaced); h.commented {
		h.cells[0] = rest
	}
	if l.spaced {
		h.cells = l.joinWords(slices.DeleteFunc(h.cells, func(word string) bool { return word == "" }))
	}
	hasName := slices.ContainsFunc(h.cells, func(text string) bool {
		return cell.Classify(text) == cell.Text && strings.Trim(text, "-=_+*") != ""
	})
	// R writes no name above its row labels.
	if len(h.cells) == l.width-1 && l.countsRows && !h.commented {
		h.cells = slices.Insert(h.cells, 0, "")
	}
	fits := len(h.cells) == l.width || !l.spaced && len(h.cells) > 1 && !h.commented
	return h, hasName && fits
}

// joinWords mends what blanks split: "Time (s)", and NIST's "Data: y x".
func (l *layout) joinWords(words []string) []string {
	if len(words) <= l.width {
		return words
	}
	if strings.HasSuffix(words[0], ":") {
		words = words[1:]
	}
	var cells []string
	open := false
	for _, word := range words {
		if last := len(cells) - 1; last >= 0 && (open || word[0] == '(' || word[0] == '[') {
			cells[last] += " " + word
		} else {
			cells = append(cells, word)
		}
		open = strings.ContainsAny(word, "([") && !strings.ContainsAny(word, ")]") || open && !strings.ContainsAny(word, ")]")
	}
	return cells
}

// namesMost tells names from a title with empty cells beside it.
func (l *layout) namesMost(cells []string) bool {
	named, numeric := 0, 0
	for j, isNumeric := range l.numeric {
		if isNumeric {
			numeric++
			if j < len(cells) && cells[j] != "" {
				named++
			}
		}
	}
	// pandas leaves its index without a name.
	return 2*named > numeric || named > 1 && 2*named == numeric || named > 0 && cells[0] == "" && named == numeric-1
}

const unitSymbol = `(?:[fpnuµμmcdhkKMGT]?(?:s|m|g|A|V|W|J|N|K|C|F|H|T|S|M|L|l|Hz|Pa|Ω|Ω|[Oo]hm|mol|eV|bar|rad|B|Bm|Bq|Gy|Wh|Ah)|` +
	`(?i:(?:milli|micro|nano|kilo)?(?:sec|second|min|minute|hour|hr|day|year|volt|amp|ampere|watt|kelvin|celsius|count|meter|metre|gram|degree|deg)s?|` +
	`h|d|a\.? ?u\.?|arb\.?(?: ?u\.?| units?)?|cps|rpm|pp[mb]|psi|atm|torr|od|rfu|in|ft|lb|units?|deg ?[cf])|°[CF]?|%|Å|1)(?:\^?-?\d|[²³]|⁻[¹²³])?`

var unitPattern = regexp.MustCompile(`^(?:[(\[].*[)\]]|` + unitSymbol + `(?:[ /*·.]` + unitSymbol + `)*)$`)

// isUnits wants most of the filled cells above numbers to be units or in brackets.
func (l *layout) isUnits(cells []string) bool {
	balance := 0
	for j, text := range cells[:min(len(cells), l.width)] {
		switch {
		case !l.numeric[j] || cell.IsMissing(text):
		case len(text) <= 40 && (unitPattern.MatchString(text) || cell.IsCurrency(text)):
			balance++
		default:
			balance--
		}
	}
	return balance > 0
}
