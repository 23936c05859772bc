package marketdata

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// bar is one day of a made-up asset. Its prices are in whole cents.
type bar struct {
	date                                           string
	open, high, low, close, adjusted, volume, gain float64
}

func madeUpBars(seed uint64, n int) (bars []bar) {
	rng := rand.New(rand.NewPCG(seed, 3))
	cents := func(v float64) float64 { return math.Round(100*v) / 100 }
	last := cents(40 + 100*rng.Float64())
	for i, day := range weekdays(n) {
		b := bar{date: day.Format("2006-01-02"), open: cents(last * (1 + 0.004*rng.NormFloat64())), volume: math.Round(2e6 * math.Exp(0.4*rng.NormFloat64()))}
		b.close = cents(b.open * (1 + 0.015*rng.NormFloat64()))
		b.high, b.low = cents(max(b.open, b.close)*(1+0.008*rng.Float64())), cents(min(b.open, b.close)*(1-0.008*rng.Float64()))
		if b.adjusted = b.close; i < n/2 {
			b.adjusted *= 0.98
		}
		b.gain, last = b.close/last-1, b.close
		bars = append(bars, b)
	}
	return bars
}

// download writes the columns that the letters stand for.
func download(layout string, bars []bar) (rows []string) {
	for _, b := range bars {
		cells := []string{b.date}
		for _, letter := range layout {
			cells = append(cells, map[rune]string{
				'O': fmt.Sprint(b.open), 'H': fmt.Sprint(b.high), 'L': fmt.Sprint(b.low), 'C': fmt.Sprint(b.close), 'A': fmt.Sprint(b.adjusted),
				'V': fmt.Sprint(int(b.volume)), 'K': fmt.Sprintf("%.1fK", b.volume/1000), 'M': fmt.Sprintf("%.0f", 3.7e7*b.close+b.volume),
				'%': fmt.Sprintf("%.2f%%", 100*b.gain), 'R': fmt.Sprintf("%.6f", b.gain),
			}[letter])
		}
		rows = append(rows, strings.Join(cells, ","))
	}
	return rows
}

// foreignHeader has no word that the reader knows.
func foreignHeader(layout string) string {
	return "Päivä,sarake" + strings.Join(strings.Split(layout, ""), "x,sarake") + "x"
}

func returnsOf(price func(bar) float64, assets ...[]bar) [][]float64 {
	returns := make([][]float64, len(assets[0])-1)
	for _, bars := range assets {
		for i := range returns {
			returns[i] = append(returns[i], price(bars[i+1])/price(bars[i])-1)
		}
	}
	return returns
}

func closeOf(b bar) float64 { return b.close }

func TestOneAssetIsKnownByItsNumbers(t *testing.T) {
	for _, layout := range []string{"OHLCV", "OHLC", "OHLCAV", "CHLOV", "CVOHL", "OCHLV", "LHOCVM", "COHLK%", "HLCV", "CMV", "CM", "VC", "C%"} {
		for seed := range uint64(8) {
			bars := madeUpBars(seed, []int{40, 250}[seed%2])
			rows, want := download(layout, bars), returnsOf(closeOf, bars)
			if strings.Contains(layout, "A") {
				want = returnsOf(func(b bar) float64 { return b.adjusted }, bars)
			}
			if seed%3 == 0 {
				slices.Reverse(rows)
			}
			opts := Options{Kind: []Kind{"", "", "", Prices}[seed%4]}
			d, err := readFiles(opts, "dir/X.csv", foreignHeader(layout)+"\n"+strings.Join(rows, "\n"))
			if err != nil || !slices.Equal(d.Assets, []string{"X"}) || !sameReturns(d.Returns, want) {
				t.Errorf("%s, seed %d: %v", layout, seed, err)
			}
		}
	}
}

func TestUnclearCloseIsAskedFor(t *testing.T) {
	bars := madeUpBars(1, 40)
	for i := range bars {
		bars[i].open = bars[i].close + 0.01*float64(i%3-1)
		bars[i].high, bars[i].low = bars[i].high+0.01, bars[i].low-0.01
	}
	text := foreignHeader("OCHLV") + "\n" + strings.Join(download("OCHLV", bars), "\n")
	d, err := readFiles(Options{}, "X.csv", text)
	checkError(t, d, err, `"sarakeOx" or "sarakeCx"|--assets`)
	checkData(t, mustRead(t, Options{Assets: []string{"sarakeCx"}}, "X.csv", text), "sarakeCx", returnsOf(closeOf, bars), 252)
}

// Assets that start level, move together or differ greatly in price must not pass for one.
func TestSeparateAssetsStaySeparate(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 4))
		n, rows, own := 2+rng.IntN(7), []int{8, 15, 40, 120}[rng.IntN(4)], []float64{0.1, 0.5, 1}[rng.IntN(3)]
		prices, spread := make([]float64, n), []float64{0, 0.02, 4}[rng.IntN(3)]
		for j := range prices {
			prices[j] = 5000 * math.Exp(spread*(2*rng.Float64()-1))
		}
		format := []string{",%.0f", ",%.2f"}[rng.IntN(2)]
		text := "Date,A,B,C,D,E,F,G,H"[:4+2*n]
		for _, day := range weekdays(rows) {
			text += day.Format("\n2006-01-02")
			market := rng.NormFloat64()
			for j := range prices {
				text += fmt.Sprintf(format, prices[j])
				prices[j] *= 1 + 0.02*((1-own)*market+own*rng.NormFloat64())
			}
		}
		if d, err := readFiles(Options{Kind: Prices}, "in.csv", text); err != nil || len(d.Assets) != n {
			t.Errorf("seed %d, %d assets in %d rows: %v", seed, n, rows, err)
		}
	}
}

// longTable has the rows of two assets, with the cells that label each at the start.
func longTable(header, layout, labelA, labelB string) (text string, a, b []bar) {
	a, b = madeUpBars(1, 30), madeUpBars(2, 30)
	text = header
	for i := range a {
		text += "\n" + labelA + "," + download(layout, a)[i] + "\n" + labelB + "," + download(layout, b)[i]
	}
	return text, a, b
}

func TestTickersAreKnownByTheRepeatingDates(t *testing.T) {
	for _, c := range []struct {
		header, layout, a, b, want string
		opts                       Options
	}{
		{"Yhtiö,Päivä,Kurssi", "C", "AA", "BB", "AA,BB", Options{}},
		{"Pörssi,Yhtiö," + foreignHeader("OHLCV"), "OHLCV", "Nord,AA", "Nord,BB", "AA,BB", Options{}},
		{"Asset,Yhtiö,Päivä,Kurssi", "C", "Equity,AA", "Equity,BB", "AA,BB", Options{}},
		{"Tunnus,Päivä,Kurssi", "C", "7283", "6758", "7283,6758", Options{}},
		{"Tunnus,Päivä,Kurssi", "C", "0700.HK", "3M", "0700.HK,3M", Options{}},
		{"Tunnus,Päivä,Kurssi", "C", "1", "2", "1,2", Options{TickerColumn: "tunnus"}},
		{"Symbol,Yhtiö,Päivä,Kurssi", "C", "A,Alfa", "B,Beta", "Alfa,Beta", Options{TickerColumn: "2"}},
		{"Yhtiö,Päivä,Osto,Kurssi", "OC", "AA", "BB", "AA,BB", Options{Assets: []string{"Kurssi"}}},
	} {
		text, a, b := longTable(c.header, c.layout, c.a, c.b)
		checkData(t, mustRead(t, c.opts, "in.csv", text), c.want, returnsOf(closeOf, a, b), 252)
		checkData(t, mustRead(t, c.opts, "in.csv", strings.ReplaceAll(text, "-", "")), c.want, returnsOf(closeOf, a, b), 252)
	}
	for labels, want := range map[[2]string]string{{"9", "10"}: "--ticker-column 1", {"0930", "1600"}: "--ticker-column 1", {"9:30", "16:00"}: "also in row"} {
		text, _, _ := longTable("Kello,Päivä,Kurssi", "C", labels[0], labels[1])
		d, err := readFiles(Options{}, "in.csv", text)
		checkError(t, d, err, want)
	}
	d, err := readFiles(Options{TickerColumn: "Z"}, "in.csv", lines(cleanPrices))
	checkError(t, d, err, `--ticker-column "Z"`)
}

func TestReturnsBesidePricesAreUsed(t *testing.T) {
	text, a, b := longTable("PERMNO,date,PRC,VOL,RET", "CVR", "10107", "14593")
	for code, gain := range map[string]float64{"B": a[0].gain, "-66.0": b[0].gain} {
		text = strings.Replace(text, fmt.Sprintf("%.6f", gain), code, 1)
	}
	want := returnsOf(closeOf, a, b)
	checkData(t, mustRead(t, Options{Kind: Prices}, "in.csv", text), "10107,14593", want, 252)
	for _, row := range want {
		row[0], row[1] = math.Round(1e6*row[0])/1e6, math.Round(1e6*row[1])/1e6
	}
	checkData(t, mustRead(t, Options{}, "in.csv", text), "10107,14593", want, 252)
}
