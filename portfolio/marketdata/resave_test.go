package marketdata

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// saving is a random market written down in a random combination of styles.
type saving struct {
	text    string
	returns [][]float64
	perYear float64
}

func oneFrom[T string | float64](rng *rand.Rand, choices ...T) T {
	return choices[rng.IntN(len(choices))]
}

func randomSaving(rng *rand.Rand) saving {
	assets, rows := 2+rng.IntN(6), 15+rng.IntN(100)
	perYear := oneFrom(rng, 252.0, 52, 12)
	kind := oneFrom(rng, "prices", "prices", "fractions", "percent", "signs")
	separator := oneFrom(rng, ",", ";", "\t")
	label := oneFrom(rng, "", "counter", "serial", "2006-01-02", "20060102", "02/01/2006", "1/2/2006", "02.01.06", "2-Jan-06", "Jan 2, 2006", "2006-01-02 15:04:05-07:00")
	header := oneFrom(rng, "", "names", "names", "codes")
	comma, grouped := rng.IntN(3) == 0, rng.IntN(3) == 0
	isDated := label != "" && label != "counter"
	if !isDated && header == "codes" && kind == "prices" {
		header = "names" // codes near the prices are the same file as one with no header
	}

	levels, deviations := make([]float64, assets), make([]float64, assets)
	for j := range levels {
		levels[j], deviations[j] = math.Exp(1.5+7*rng.Float64()), (0.08+0.5*rng.Float64())/math.Sqrt(perYear)
	}
	var s saving
	var table [][]string
	var previous []float64
	days := weekdays(rows)
	for i, day := range days {
		switch perYear {
		case 52:
			day = days[0].AddDate(0, 0, 7*i)
		case 12:
			day = time.Date(1995, time.Month(i+2), 0, 0, 0, 0, 0, time.UTC)
		}
		var row []string
		switch label {
		case "":
		case "counter":
			row = append(row, strconv.Itoa(i+1))
		case "serial":
			row = append(row, strconv.FormatInt(day.Unix()/secondsPerDay+25569, 10))
		default:
			row = append(row, day.Format(label))
		}
		values, returns := make([]float64, assets), make([]float64, assets)
		for j := range values {
			r := math.Expm1(deviations[j] * rng.NormFloat64())
			levels[j] *= 1 + r
			text, scale := fmt.Sprintf("%.2f", 100*r), 100.0
			switch kind {
			case "prices":
				text = fmt.Sprintf("%.2f", levels[j])
			case "fractions":
				text, scale = fmt.Sprintf("%.4f", r), 1
			}
			values[j], _ = strconv.ParseFloat(text, 64)
			if returns[j] = values[j] / scale; kind == "prices" && i > 0 {
				returns[j] = values[j]/previous[j] - 1
			}
			if grouped && values[j] >= 1000 {
				text = text[:len(text)-6] + "," + text[len(text)-6:]
			}
			if comma {
				text = strings.NewReplacer(".", ",", ",", ".").Replace(text)
			}
			if kind == "signs" {
				text += "%"
			}
			row = append(row, text)
		}
		if previous = values; kind != "prices" || i > 0 {
			s.returns = append(s.returns, returns)
		}
		table = append(table, row)
	}
	if isDated {
		if s.perYear = perYear; rng.IntN(2) == 0 {
			slices.Reverse(table)
		}
	}
	if header != "" {
		var names []string
		if label != "" {
			names = append(names, map[bool]string{true: oneFrom(rng, "Date", ""), false: oneFrom(rng, "Week", "")}[isDated])
		}
		for j := range assets {
			names = append(names, map[string]string{"names": "Fund " + string(rune('A'+j)), "codes": strconv.Itoa(7203 + 311*j)}[header])
		}
		table = slices.Insert(table, 0, names)
	}
	s.text = oneFrom(rng, "", "\ufeff", "Portfolio 2024\n\n")
	end := oneFrom(rng, "\n", "\r\n", separator+"\n", "\n\n")
	for _, row := range table {
		for j, text := range row {
			if strings.Contains(text, separator) {
				row[j] = `"` + text + `"`
			}
		}
		s.text += strings.Join(row, separator) + end
	}
	s.text += oneFrom(rng, "", "Source: a broker\n")
	return s
}

// However a market is saved, it is read rightly or refused with a flag, and seldom refused.
func TestResavings(t *testing.T) {
	const runs = 800
	refused := 0
	for seed := range uint64(runs) {
		s := randomSaving(rand.New(rand.NewPCG(seed, 0)))
		d, err := readFiles(Options{}, "in.csv", s.text)
		switch {
		case err != nil && strings.Contains(err.Error(), " --"):
			refused++
			t.Logf("seed %d: %v", seed, err)
		case err != nil:
			t.Errorf("seed %d: %v\n%.300s", seed, err, s.text)
		case !sameReturns(d.Returns, s.returns) || d.PeriodsPerYear != s.perYear:
			t.Errorf("seed %d misread:\n%s\n%.300s", seed, d.Summary, s.text)
		}
	}
	if refused > runs/50 {
		t.Errorf("%d of %d refused", refused, runs)
	}
}
