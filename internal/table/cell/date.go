package cell

import (
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Stamp is a date as it was written, which may not yet say which part is the day.
type Stamp struct {
	// parts are year, month and day, or the written order if Open.
	parts [3]int
	clock time.Duration
	// Open is set for dates such as 01/02/2003.
	Open bool
	// ShortYear is set when the year has two digits.
	ShortYear bool
}

// Fields returns the year, month and day; order is dmy, mdy or ymd and matters
// only to an Open stamp.
func (s Stamp) Fields(order string) (year, month, day int) {
	a, b, c := s.parts[0], s.parts[1], s.parts[2]
	switch {
	case s.Open && order == "dmy":
		return c, b, a
	case s.Open && order == "mdy":
		return c, a, b
	}
	return a, b, c
}

// Clock returns the time of day.
func (s Stamp) Clock() time.Duration { return s.clock }

// Day returns midnight of a date, and whether the calendar has that date.
func Day(year, month, day int) (time.Time, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return t, t.Day() == day && int(t.Month()) == month
}

var (
	clockPattern   = regexp.MustCompile(`(?:t|,? +|_)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? *([ap]m)? *(?:z|[a-z]{3,4})? *(?:[+-]\d\d?:?(?:\d\d)?)?$`)
	quarterPattern = regexp.MustCompile(`^(?:(\d{4})[ :/-]?q([1-4])|q([1-4])[ /-]?(\d{4}))$`)
	weekPattern    = regexp.MustCompile(`^(\d{4})-?w(\d\d)$`)
	tokenPattern   = regexp.MustCompile(`\d+|\pL+`)
)

// ParseDate reads a date with separators or a month's name, a month, a quarter
// or an ISO week. It checks the shape only: 2021-02-30 passes. A time zone is
// ignored, because a price belongs to the day on its exchange's own calendar.
func ParseDate(text string) (s Stamp, ok bool) {
	if len(text) < 5 || len(text) > 64 {
		return s, false
	}
	text = strings.ToLower(fold(text))
	text, s.clock = cutClock(text)
	if m := quarterPattern.FindStringSubmatch(text); m != nil {
		s.parts = [3]int{atoi(m[1] + m[4]), 3*atoi(m[2]+m[3]) - 2, 1}
		return s, true
	}
	if m := weekPattern.FindStringSubmatch(text); m != nil {
		jan4, _ := Day(atoi(m[1]), 1, 4)
		monday := jan4.AddDate(0, 0, 7*(atoi(m[2])-1)-(int(jan4.Weekday())+6)%7)
		s.parts = [3]int{monday.Year(), int(monday.Month()), monday.Day()}
		return s, true
	}
	if len(text) == 8 && IsDigits(text) {
		s.parts = [3]int{atoi(text[:4]), atoi(text[4:6]), atoi(text[6:])}
		return s, true
	}
	if strings.HasPrefix(text, "-") || strings.ContainsFunc(text, isForeignToDates) {
		return s, false
	}
	var numbers []string
	month := 0
	for _, token := range tokenPattern.FindAllString(text, -1) {
		switch {
		case IsDigits(token):
			numbers = append(numbers, token)
		case months[token] > 0 && month == 0:
			month = months[token]
		case !fillers[token]:
			return s, false
		}
	}
	if month > 0 {
		return s.withMonth(month, numbers)
	}
	return s.withNumbers(numbers)
}

func isForeignToDates(r rune) bool {
	return !unicode.IsLetter(r) && !strings.ContainsRune("0123456789-/., '", r)
}

func cutClock(text string) (string, time.Duration) {
	if !strings.Contains(text, ":") {
		return text, 0
	}
	m := clockPattern.FindStringSubmatch(text)
	if m == nil {
		return text, 0
	}
	hour := atoi(m[1])
	switch m[4] {
	case "am":
		hour %= 12
	case "pm":
		hour = hour%12 + 12
	}
	return text[:len(text)-len(m[0])], time.Duration(hour*3600+atoi(m[2])*60+atoi(m[3])) * time.Second
}

func (s Stamp) withMonth(month int, numbers []string) (Stamp, bool) {
	year, day := "", "1"
	switch {
	case len(numbers) == 1:
		year = numbers[0]
	case len(numbers) == 2 && len(numbers[0]) == 4:
		year, day = numbers[0], numbers[1]
	case len(numbers) == 2:
		day, year = numbers[0], numbers[1]
	}
	s.parts, s.ShortYear = [3]int{atoi(year), month, atoi(day)}, len(year) == 2
	return s, (len(year) == 2 || isYear(year)) && len(day) <= 2
}

func (s Stamp) withNumbers(n []string) (Stamp, bool) {
	if len(n) == 2 {
		if isYear(n[1]) {
			n[0], n[1] = n[1], n[0]
		}
		s.parts = [3]int{atoi(n[0]), atoi(n[1]), 1}
		return s, isYear(n[0]) && len(n[1]) <= 2
	}
	if len(n) != 3 || len(n[1]) > 2 {
		return s, false
	}
	s.parts = [3]int{atoi(n[0]), atoi(n[1]), atoi(n[2])}
	if isYear(n[0]) {
		return s, len(n[2]) <= 2
	}
	s.Open, s.ShortYear = true, len(n[2]) == 2
	return s, len(n[0]) <= 2 && (s.ShortYear || isYear(n[2]))
}

func isYear(s string) bool { return len(s) == 4 && s >= "1600" && s < "2600" }

// atoi is for digits whose length the caller checks; anything else gives 0.
func atoi(s string) int {
	if len(s) > 4 {
		return 0
	}
	n, _ := strconv.Atoi(s)
	return n
}

// months has the names in English, German, French, Spanish, Italian, Portuguese
// and Dutch, each also cut to three and four letters where that is unambiguous.
var months = func() map[string]int {
	byName := map[string]int{}
	for i, names := range []string{
		"january januar jänner janvier enero gennaio janeiro januari",
		"february februar février febrero febbraio fevereiro februari",
		"march märz mrz mars marzo março maart mrt",
		"april avril abril aprile",
		"may mai mayo maggio maio mei",
		"june juni juin junio giugno junho",
		"july juli juillet julio luglio julho",
		"august août agosto augustus",
		"september septembre septiembre settembre setembro",
		"october oktober octobre octubre ottobre outubro",
		"november novembre noviembre novembro",
		"december dezember décembre diciembre dicembre dezembro",
	} {
		for name := range strings.FieldsSeq(names) {
			letters := []rune(name)
			for _, n := range []int{3, 4, len(letters)} {
				byName[string(letters[:min(n, len(letters))])] = i + 1
			}
		}
	}
	delete(byName, "jui")
	return byName
}()

var fillers = func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(`mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday
		thursday friday saturday sunday st nd rd th of de m 年 月 日 년 월 일`) {
		set[word] = true
	}
	return set
}()
