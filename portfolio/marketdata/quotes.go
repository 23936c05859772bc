package marketdata

import (
	"regexp"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
	"github.com/ampo-go/ampo/internal/table/grid"
)

// field is one of the columns that a download has for each asset. The better price has the higher value.
type field int

const (
	noField field = iota
	otherField
	lastPrice
	closePrice
	adjustedClose
)

var fieldWords = func() map[string]field {
	fields := map[string]field{}
	for f, words := range map[field]string{
		otherField: `open high low volume vol adjopen adjhigh adjlow adjvolume dividends stocksplits capitalgains openint
			pxopen pxhigh pxlow pxvolume eröffnung erster hoch tief volumen apertura máximo mínimo ouverture
			开盘 最高 最低 成交量 开盘价 最高价 最低价 始値 高値 安値 出来高`,
		lastPrice:     `price last lastprice pxlast nav zuletzt último dernier`,
		closePrice:    `close closelast closeprice closingprice schluss schlusskurs cierre clôture 收盘 收盘价 終値`,
		adjustedClose: `adjclose adjustedclose adjusted closeadj adjcloseprice`,
	} {
		for word := range wordSet(words) {
			fields[word] = f
		}
	}
	return fields
}()

func isFieldRow(row grid.Row) bool {
	known, best := 0, noField
	for _, text := range row.Cells[1:] {
		if f := fieldWords[key(text)]; f != noField {
			known, best = known+1, max(best, f)
		}
	}
	return best > otherField && 2*known > countFilled(row.Cells[1:])
}

const fieldPattern = `(adj(?:usted)?[ ._]?close|adjusted|close|open|high|low|volume)`

var (
	fieldLast  = regexp.MustCompile(`(?i)^(.+?)[ ._:,-]+` + fieldPattern + `$`)
	fieldFirst = regexp.MustCompile(`(?i)^` + fieldPattern + `[ ._:,-]+(.+)$`)
)

// splitField separates names such as AAPL.Close, Close_AAPL and ('Close', 'AAPL').
func splitField(name string) (ticker string, f field) {
	if f := fieldWords[key(name)]; f != noField {
		return "", f
	}
	if strings.HasPrefix(name, "('") {
		name = strings.ReplaceAll(strings.Trim(name, "()"), "'", "")
	}
	if m := fieldLast.FindStringSubmatch(name); m != nil {
		return m[1], fieldWords[key(m[2])]
	}
	if m := fieldFirst.FindStringSubmatch(name); m != nil {
		return m[2], fieldWords[key(m[1])]
	}
	return name, noField
}

// pickCloses keeps one closing price for each asset of a download, and leaves any other table as it is.
func (s *source) pickCloses(t *table, candidates []asset) ([]asset, error) {
	var picked []asset
	var best []field
	position := map[string]int{}
	known, repeated := 0, ""
	for _, c := range candidates {
		ticker, f := splitField(c.name)
		if t.fields != nil {
			ticker, f = c.name, fieldWords[key(grid.Row{Cells: t.fields}.At(c.column))]
		}
		if f != noField {
			known++
		}
		if f <= otherField {
			continue
		}
		if i, seen := position[ticker]; !seen {
			position[ticker] = len(picked)
			picked, best = append(picked, asset{ticker, c.column}), append(best, f)
		} else if f > best[i] {
			picked[i].column, best[i] = c.column, f
		} else if f == best[i] {
			repeated = c.name
		}
	}
	// LOW and OPEN are tickers too, so a field or two among many names is not a download.
	_, bare := position[""]
	isDownload := t.fields != nil || known == len(candidates) || bare && known >= 3 && len(candidates) <= 20
	if len(picked) == 0 || !isDownload || slices.ContainsFunc(candidates, s.isFieldAskedFor) {
		return candidates, nil
	}
	if repeated != "" && known == len(candidates) && len(picked) == 1 && t.fields == nil && !slices.ContainsFunc(candidates, func(c asset) bool { return c.name != repeated }) {
		return candidates, nil
	}
	if repeated != "" {
		return nil, s.errorf("several columns hold the %s prices of no named asset; put a row of tickers above them", cell.Quote(repeated))
	}
	t.quotes = true
	if len(candidates) > len(picked) {
		column := picked[0].column
		used := t.name(column)
		if t.fields != nil {
			used = t.fields[column]
		}
		s.summary.note("a download has several columns for each asset; its prices are those under " + cell.Quote(used))
	}
	return picked, nil
}

func (s *source) isFieldAskedFor(c asset) bool {
	return fieldWords[key(c.name)] != noField && s.choice.asksFor(c.name)
}
