package cell

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Numeral is a number as it was written: 1.2% has the Value 1.2.
type Numeral struct {
	Value    float64
	Percent  bool
	Currency bool
}

// ParseNumber reads a finite number whose decimal mark is '.' or ','. It takes
// thousands separators in their proper places, percent and currency signs, and
// negatives written as -1, (1) or 1-.
func ParseNumber(s string, mark byte) (Numeral, bool) {
	if mark == '.' && isPlain(s) {
		v, err := strconv.ParseFloat(s, 64)
		return Numeral{Value: v}, err == nil
	}
	digits, n, negative := undress(s)
	digits, ok := ungroup(fromFortran(digits), mark)
	if !ok || !isPlain(digits) || digits[0] == '-' {
		return Numeral{}, false
	}
	v, err := strconv.ParseFloat(digits, 64)
	if negative {
		v = -v
	}
	n.Value = v
	return n, err == nil
}

// Infinity returns the infinity that s spells, or else 0.
func Infinity(s string) float64 {
	if v, err := strconv.ParseFloat(strings.Replace(fold(s), "∞", "inf", 1), 64); err == nil && math.IsInf(v, 0) {
		return v
	}
	return 0
}

// isPlain reports whether s has the form -1.5e-3, which leaves out the
// infinities and hexadecimal numbers that strconv also takes.
func isPlain(s string) bool {
	i, digits := 0, 0
	if s != "" && s[0] == '-' {
		i++
	}
	for point := false; i < len(s); i++ {
		if isDigit(s[i]) {
			digits++
		} else if s[i] == '.' && !point {
			point = true
		} else {
			break
		}
	}
	if digits == 0 || i == len(s) {
		return digits > 0
	}
	if s[i] != 'e' && s[i] != 'E' {
		return false
	}
	if i++; i < len(s) && (s[i] == '-' || s[i] == '+') {
		i++
	}
	return IsDigits(s[i:])
}

// undress strips at most one sign and one unit from around the digits.
func undress(s string) (digits string, n Numeral, negative bool) {
	s = fold(s)
	signed := false
	for s != "" {
		first, last, hasUnit := s[0], s[len(s)-1], n.Percent || n.Currency
		switch {
		case isDigit(first) && isDigit(last):
			return s, n, negative
		case first == ' ' || last == ' ':
			s = strings.Trim(s, " ")
		case !signed && first == '(' && last == ')':
			s, signed, negative = s[1:len(s)-1], true, true
		case !signed && (first == '-' || first == '+'):
			s, signed, negative = s[1:], true, first == '-'
		case !signed && last == '-':
			s, signed, negative = s[:len(s)-1], true, true
		case !hasUnit && last == '%':
			s, n.Percent = s[:len(s)-1], true
		default:
			bare := cutCurrency(s)
			if hasUnit || bare == s {
				return s, n, negative
			}
			s, n.Currency = bare, true
		}
	}
	return s, n, negative
}

var currencyNames = strings.Fields("US$ HK$ NZ$ CA$ AU$ R$ C$ A$ S$ USD EUR GBP JPY CHF CAD AUD CNY HKD INR SEK NOK DKK PLN BRL kr zł Kč 円 元")

func cutCurrency(s string) string {
	for _, name := range currencyNames {
		if rest, ok := strings.CutPrefix(s, name); ok {
			return rest
		}
		if rest, ok := strings.CutSuffix(s, name); ok {
			return rest
		}
	}
	if r, size := utf8.DecodeRuneInString(s); unicode.Is(unicode.Sc, r) {
		return s[size:]
	}
	if r, size := utf8.DecodeLastRuneInString(s); unicode.Is(unicode.Sc, r) {
		return s[:len(s)-size]
	}
	return s
}

// IsCurrency reports whether s is only a currency's sign or code.
func IsCurrency(s string) bool { return s != "" && cutCurrency(s) == "" }

// fromFortran respells the exponent of 1.5D+02. Without its sign, a D is more likely part of a code.
func fromFortran(s string) string {
	if i := strings.IndexAny(s, "Dd"); i > 0 && i+1 < len(s) && (s[i+1] == '+' || s[i+1] == '-') {
		return s[:i] + "e" + s[i+1:]
	}
	return s
}

// ungroup removes thousands separators and makes the decimal mark a point.
func ungroup(s string, mark byte) (string, bool) {
	whole, fraction, hasMark := strings.Cut(s, string(rune(mark)))
	if i := strings.IndexAny(whole, ".,' "); i >= 0 {
		groups := strings.Split(whole, whole[i:i+1])
		for g, digits := range groups {
			var fits bool
			switch g {
			case 0:
				fits = len(digits) <= 3 && !strings.HasPrefix(digits, "0")
			case len(groups) - 1:
				fits = len(digits) == 3
			default: // India groups by twos above the first thousand.
				fits = len(digits) == 3 || len(digits) == 2 && whole[i] == ','
			}
			if !fits || !IsDigits(digits) {
				return "", false
			}
		}
		whole = strings.Join(groups, "")
	}
	if hasMark {
		return whole + "." + fraction, true
	}
	return whole, true
}
