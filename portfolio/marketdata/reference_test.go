package marketdata

import (
	"fmt"
	"testing"

	"github.com/ampo-go/ampo/internal/refdata"
)

func readReference(tb testing.TB, name string) (*Data, error) {
	return Read([]string{refdata.Path(tb, "portfolio/"+name)}, Options{})
}

func TestReferenceFilesNeedNoOptions(t *testing.T) {
	for _, c := range []struct {
		name         string
		rows, assets int
		perYear      float64
		first        float64
	}{
		{"bruni/DowJones.csv", 1363, 28, 0, 0.007383441181350513},
		{"bruni/DowJones.xlsx", 1363, 28, 0, 0.007383441181350513},
		{"bruni/FF49Industries.csv", 2325, 49, 0, 0.014966739220649838},
		{"bruni/FTSE100.csv", 717, 83, 0, -0.005762543467461531},
		{"bruni/NASDAQ100.csv", 596, 82, 0, 0.01580722395283575},
		{"bruni/SP500.csv", 595, 442, 0, 0.01580722395283575},
		{"as-saved/stock_prices.csv", 895, 20, 252, 584.157959/592.820374 - 1},
		{"as-saved/yahoofinance-AAPL-20040819-20180120.csv", 3378, 1, 252, 1.972154/1.966391 - 1},
	} {
		d, err := readReference(t, c.name)
		must(t, err)
		if len(d.Returns) != c.rows || len(d.Assets) != c.assets || d.PeriodsPerYear != c.perYear ||
			!sameReturns([][]float64{d.Returns[0][:1]}, [][]float64{{c.first}}) {
			t.Errorf("%s: first return %v\n%s", c.name, d.Returns[0][0], d.Summary)
		}
	}
}

func TestReferenceWorkbookMatchesItsCSV(t *testing.T) {
	text, err := readReference(t, "bruni/DowJones.csv")
	must(t, err)
	book, err := readReference(t, "bruni/DowJones.xlsx")
	must(t, err)
	if !sameReturns(book.Returns, text.Returns) {
		t.Error("the returns differ")
	}
}

func TestReferenceORLibrary(t *testing.T) {
	for i, assets := range []int{31, 85, 89, 98, 225} {
		d, err := readReference(t, fmt.Sprintf("orlib/port%d.txt", i+1))
		must(t, err)
		if len(d.Mean) != assets || len(d.Covariance) != assets {
			t.Errorf("port%d: %s", i+1, d.Summary)
		}
		d, err = readReference(t, fmt.Sprintf("orlib/portef%d.txt", i+1))
		checkError(t, d, err, "frontier")
	}
}

func BenchmarkReadSP500(b *testing.B) {
	for b.Loop() {
		_, err := readReference(b, "bruni/SP500.csv")
		must(b, err)
	}
}
