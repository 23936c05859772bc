package child

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ampo-go/ampo/internal/pointtext"
)

// Template is a command line with placeholders for a point. Nothing but numbers
// and the paths of our own scratch files ever takes their place.
type Template struct {
	parts []part
	// variables is the highest one that it names.
	variables int
	// usesFiles is set if it names the point's file or the scratch folder.
	usesFiles bool
}

// part is text, and then a placeholder.
type part struct {
	text string
	kind placeholder
	// variable counts from 0.
	variable int
	// quote is the quotation mark that is open at the placeholder, or 0.
	quote byte
}

type placeholder int

const (
	none placeholder = iota
	oneVariable
	allVariables
	pointFile
	scratchFolder
	evaluationNumber
)

var placeholderNames = map[string]placeholder{"x": allVariables, "file": pointFile, "dir": scratchFolder, "number": evaluationNumber}

// Other braces belong to the shell, to awk or to JSON, and so does ${x}. {{x}} stands for the text {x}.
var placeholderPattern = regexp.MustCompile(`\{\{(?:x\d*|file|dir|number)\}\}|\$?\{(?:x\d*|file|dir|number)\}`)

// ParseTemplate finds {x1}, {x}, {file}, {dir} and {number} in a command line.
func ParseTemplate(command string) (*Template, error) {
	t, from := &Template{}, 0
	for _, span := range placeholderPattern.FindAllStringIndex(command, -1) {
		p, match := part{text: command[from:span[0]]}, command[span[0]:span[1]]
		from = span[1]
		switch name := match[1 : len(match)-1]; {
		case match[0] == '$':
			p.text += match
		case name[0] == '{':
			p.text += name
		case placeholderNames[name] != none:
			p.kind = placeholderNames[name]
		default:
			number, err := strconv.Atoi(name[1:])
			if err != nil || number < 1 {
				return nil, fmt.Errorf("there is no %s: the variables are {x1}, {x2} and so on", match)
			}
			p.kind, p.variable, t.variables = oneVariable, number-1, max(t.variables, number)
		}
		if p.kind == pointFile || p.kind == scratchFolder {
			p.quote, t.usesFiles = openQuote(command[:span[0]]), true
		}
		t.parts = append(t.parts, p)
	}
	t.parts = append(t.parts, part{text: command[from:]})
	return t, nil
}

// LeastDim is the highest variable that the command names, or 0.
func (t *Template) LeastDim() int { return t.variables }

// ErrTooLong is wrapped by the error for a command that would be too long for the shell.
var ErrTooLong = fmt.Errorf("the command could exceed the %d bytes that the shell takes", maxCommandBytes)

// Fits reports why the command cannot take points of dim variables.
func (t *Template) Fits(dim int) error {
	if t.variables > dim {
		return fmt.Errorf("it names {x%d}, but the dimension is %d", t.variables, dim)
	}
	const longestNumber = len("-1.2345678901234567e-308 ")
	length := 0
	for _, p := range t.parts {
		length += len(p.text)
		if p.kind == allVariables {
			length += dim * longestNumber
		} else if p.kind != none {
			length += longestNumber
		}
		if length > maxCommandBytes {
			return fmt.Errorf("with %d variables %w; use {file}", dim, ErrTooLong)
		}
	}
	return nil
}

// Omitted returns the first variable, from 1, that the command leaves out although it names others, or 0.
func (t *Template) Omitted(dim int) int {
	named := make([]bool, max(dim, t.variables))
	for _, p := range t.parts {
		if p.kind == allVariables || p.kind == pointFile || t.variables == 0 {
			return 0
		} else if p.kind == oneVariable {
			named[p.variable] = true
		}
	}
	return slices.Index(named, false) + 1
}

// fill returns the command for evaluation number, counted from 0, at x.
func (t *Template) fill(number int, x []float64, files scratch) string {
	var command []byte
	for _, p := range t.parts {
		command = append(command, p.text...)
		switch p.kind {
		case oneVariable:
			command = pointtext.AppendNumber(command, x[p.variable])
		case allVariables:
			command = pointtext.AppendLine(command, x)
			command = command[:len(command)-1]
		case pointFile:
			command = append(command, spellPath(files.pointFile(), fileVariable, p.quote)...)
		case scratchFolder:
			command = append(command, spellPath(files.folder(), folderVariable, p.quote)...)
		case evaluationNumber:
			command = strconv.AppendInt(command, int64(number)+1, 10)
		case none:
		}
	}
	return string(command)
}

// spellPath gives a plain path as it is, which is right between any quotes. Any other
// stays in its environment variable, where the shell cannot take a part of it for a command.
func spellPath(path, variable string, quote byte) string {
	if strings.Trim(path, plainPathCharacters) == "" {
		return path
	}
	return quotedVariable(variable, quote)
}
