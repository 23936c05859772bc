package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/table/grid"
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	// Encoding (--encoding) names the encoding of text, such as windows-1250.
	Encoding string
	// Separator (--separator) is comma, semicolon, tab, pipe or space.
	Separator string
	// Decimal (--decimal) is point or comma.
	Decimal string
	// Header (--header) is yes if a row of names precedes the numbers, or no.
	Header string
	// Sheet (--sheet) is the name of a workbook's sheet, or its number from 1.
	Sheet string
	// Table (--table) picks one of several stacked tables, from 1.
	Table int
	// Infinities lets a column hold Inf, which is otherwise text.
	Infinities bool
}

// Validate reports the first option with a value that is not allowed.
func (o Options) Validate() error {
	err := cmp.Or(
		OneOf("--decimal", o.Decimal, "point", "comma"),
		OneOf("--header", o.Header, "yes", "no"),
		OneOf("--separator", o.Separator, grid.Separators...))
	if err == nil && o.Table < 0 {
		err = fmt.Errorf("--table counts from 1, so %d is not a table", o.Table)
	}
	if err == nil && o.Encoding != "" {
		_, err = grid.LookupEncoding(o.Encoding)
	}
	return err
}

// mark returns the decimal mark that was given, or 0.
func (o Options) mark() byte { return map[string]byte{"point": '.', "comma": ','}[o.Decimal] }

// OneOf refuses a flag's value that is neither empty nor allowed.
func OneOf[T ~string](flag string, value T, allowed ...T) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	names := make([]string, len(allowed))
	for i, a := range allowed {
		names[i] = string(a)
	}
	return fmt.Errorf("%s must be one of %s, not %q", flag, strings.Join(names, ", "), value)
}
