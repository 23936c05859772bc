package marketdata

import (
	"strings"
	"unicode"
)

// The words that give a row or a column its part, in the form that key returns.
var (
	dateWords = wordSet(`date dates datum fecha data datetime timestamp caldt yyyymm yyyymmdd yearmonth
		tradedate tradingdate 日期 日付 дата`)
	// Some of these are also tickers, so they count only above whole numbers.
	indexWords = wordSet(`time day week month quarter year yr period t n no nr id index idx obs row
		observation unnamed0 jahr monat woche tag periode`)
	tickerWords  = wordSet(`ticker tickers symbol sym asset assets stock security name code permno fund`)
	summaryWords = wordSet(`total totals subtotal grand sum mean average avg median min minimum max maximum std stdev
		stddev sd st standard var variance vol volatility sharpe count skew skewness kurtosis cumulative annualized
		annualised weight weights summe gesamt mittelwert moyenne somme totale promedio 合计 合計 平均`)
	riskFreeWords = wordSet(`riskfree riskfreerate riskfreereturn rfrate rfree`)
	unitWords     = wordSet(`percent pct unit units`)
	genericWords  = wordSet(`return returns ret value values price prices close nav`)
)

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// key reduces a name to its lower-case letters and digits.
func key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func firstWord(text string) string {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) }) {
		return strings.ToLower(word)
	}
	return ""
}
