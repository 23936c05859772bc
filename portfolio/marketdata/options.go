package marketdata

import (
	"cmp"
	"fmt"
	"math"

	tablefile "github.com/ampo-go/ampo/internal/table"
)

// Options settle what a file leaves open. The zero value detects everything,
// and an error about an ambiguous file names the flag of the field to set.
type Options struct {
	// Kind (--kind) is what the numbers are.
	Kind Kind
	// Unit (--unit) is the unit of returns that carry no percent sign.
	Unit Unit
	// Periods (--periods) is the number of periods in a year. It overrides the dates.
	Periods float64
	// Decimal (--decimal) is the decimal mark.
	Decimal Decimal
	// DateOrder (--date-order) is the order of the parts of a date such as 01/02/03.
	DateOrder DateOrder
	// RowOrder (--row-order) is the order of rows that have no dates.
	RowOrder RowOrder
	// Header (--header) says whether a row of names precedes the numbers.
	Header Answer
	// Index (--index) says whether the first column labels the rows rather than holds an asset.
	Index Answer
	// Encoding (--encoding) names the encoding of a text file, such as windows-1250 or shift_jis.
	Encoding string
	// Separator (--separator) is comma, semicolon, tab, pipe or space.
	Separator string
	// Sheet (--sheet) is the name of a workbook's sheet, or its number from 1.
	Sheet string
	// Table (--table) picks one of several stacked tables, from 1.
	Table int
	// TickerColumn (--ticker-column) is the name, or the number from 1, of the column
	// that names each row's asset, in a table with a row for each asset and date.
	TickerColumn string
	// Assets (--assets) names the only columns to read. In a table with a row for each
	// asset and date, it names tickers, or the column of their prices or returns, or both.
	Assets []string
	// Exclude (--exclude) names columns to leave out.
	Exclude []string
}

// Kind is what the numbers in a file are.
type Kind string

// The kinds of data. Moments is only ever detected.
const (
	Prices       Kind = "prices"
	Returns      Kind = "returns" // simple returns: 0.01 is a gain of 1%
	GrossReturns Kind = "gross"   // 1.01 is a gain of 1%
	LogReturns   Kind = "log"     // ln(1.01) is a gain of 1%
	Moments      Kind = "moments" // means, deviations and correlations
)

// Unit is the unit of returns.
type Unit string

// The units of returns.
const (
	Fraction Unit = "fraction"
	Percent  Unit = "percent"
)

// Decimal is a decimal mark.
type Decimal string

// The decimal marks.
const (
	DecimalPoint Decimal = "point"
	DecimalComma Decimal = "comma"
)

// DateOrder is the order of day, month and year in a date.
type DateOrder string

// The date orders.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

// RowOrder is the direction of time in a file.
type RowOrder string

// The row orders.
const (
	OldestFirst RowOrder = "oldest-first"
	NewestFirst RowOrder = "newest-first"
)

// Answer is Yes, No, or empty to let the file decide.
type Answer string

// The answers.
const (
	Yes Answer = "yes"
	No  Answer = "no"
)

// Validate reports the first option with a value that is not allowed. Read
// calls it too; a command calls it first to tell bad usage from a bad file.
func (o Options) Validate() error {
	form := tablefile.Options{Encoding: o.Encoding, Separator: o.Separator, Decimal: string(o.Decimal), Header: string(o.Header), Table: o.Table}
	err := cmp.Or(
		tablefile.OneOf("--kind", o.Kind, Prices, Returns, GrossReturns, LogReturns),
		tablefile.OneOf("--unit", o.Unit, Fraction, Percent),
		tablefile.OneOf("--date-order", o.DateOrder, DayFirst, MonthFirst, YearFirst),
		tablefile.OneOf("--row-order", o.RowOrder, OldestFirst, NewestFirst),
		tablefile.OneOf("--index", o.Index, Yes, No),
		form.Validate())
	if err == nil && (!(o.Periods >= 0) || math.IsInf(o.Periods, 0)) {
		err = fmt.Errorf("--periods must be a positive number, not %v", o.Periods)
	}
	return err
}
