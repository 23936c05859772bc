package main

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/internal/refdata"
	"github.com/ampo-go/ampo/portfolio/marketdata"
)

const examplePrices = "../../examples/portfolio/prices.csv"

func portfolioJSON(t *testing.T, args ...string) portfolioReport {
	t.Helper()
	return decodeJSON[portfolioReport](t, runAmpo(t, append([]string{"portfolio", "--json"}, args...)...).expect(t, exitOK))
}

func writeMarketFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "market.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestPortfolioText(t *testing.T) {
	for args, phrases := range map[string][]string{
		"--rf 3%":                                {"prices", "260 weekly returns", "3% a year", "long only", "the exact optimum", "%  Oil\n"},
		"--short":                                {"gross exposure 100%", "net exposure"},
		"--max-assets 2 --min-weight 10%":        {"the exact optimum", "convex bound", "branch and bound", "2 of 16 assets held"},
		"--no-exact --evals 2000":                {"the best found", "optimum", "a gap of", "no exact step; 2000 evaluations"},
		"--mode paper --evals 2000":              {"paper search", "a gap of"},
		"--short --max-assets 6 --evals 10":      {"not proved optimal", "then swaps"},
		"--short --rf=-1% --no-exact --evals 50": {"the convex relaxation is unbounded"},
	} {
		o := runAmpo(t, append([]string{"portfolio", examplePrices}, strings.Fields(args)...)...).expect(t, exitOK)
		for _, phrase := range phrases {
			if !strings.Contains(o.stdout, phrase) {
				t.Errorf("%s: the output lacks %q:\n%s", args, phrase, o.stdout)
			}
		}
	}
}

func TestPortfolioJSONKeepsVersion1(t *testing.T) {
	fixture, err := os.ReadFile("testdata/portfolio_v1.json")
	if err != nil {
		t.Fatal(err)
	}
	var want map[string]any
	if err := json.Unmarshal(fixture, &want); err != nil {
		t.Fatal(err)
	}
	got := decodeJSON[map[string]any](t, runAmpo(t, "portfolio", examplePrices, "--json",
		"--rf", "3%", "--max-assets", "3", "--min-weight", "0.05", "--max-weight", "45%").expect(t, exitOK))
	for _, varying := range []string{"seconds", "backend", "evals"} {
		if reflect.TypeOf(got[varying]) != reflect.TypeOf(want[varying]) {
			t.Errorf("%s is %v", varying, got[varying])
		}
		delete(want, varying)
	}
	expectJSONSubset(t, "result", got, want)
}

// expectJSONSubset allows added fields, and rounding errors in numbers.
func expectJSONSubset(t *testing.T, path string, got, want any) {
	t.Helper()
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key, value := range want {
			expectJSONSubset(t, path+"."+key, object[key], value)
		}
	case []any:
		list, _ := got.([]any)
		if len(list) != len(want) {
			t.Fatalf("%s has %d items, want %d", path, len(list), len(want))
		}
		for i, value := range want {
			expectJSONSubset(t, fmt.Sprintf("%s[%d]", path, i), list[i], value)
		}
	case float64:
		if number, ok := got.(float64); !ok || math.Abs(number-want) > 1e-9 {
			t.Errorf("%s is %v, want %v", path, got, want)
		}
	default:
		if got != want {
			t.Errorf("%s is %v, want %v", path, got, want)
		}
	}
}

func TestPortfolioOnAReferenceWorkbook(t *testing.T) {
	r := portfolioJSON(t, refdata.Path(t, "portfolio/bruni/DowJones.xlsx"), "--rf", "4.2%", "--periods", "52")
	if math.Abs(float64(r.Sharpe)-0.92751280) > 1e-8 || len(r.Weights) != 28 {
		t.Errorf("Sharpe %v with %d weights", r.Sharpe, len(r.Weights))
	}
}

func TestPortfolioNamesStayText(t *testing.T) {
	prices, err := os.ReadFile(examplePrices)
	if err != nil {
		t.Fatal(err)
	}
	input := writeMarketFile(t, strings.NewReplacer("Airline", "=A1", "Oil", "<script>x</script>").Replace(string(prices)))
	dir := t.TempDir()
	csvPath, pagePath := filepath.Join(dir, "weights.csv"), filepath.Join(dir, "report.html")
	r := portfolioJSON(t, input, "--short", "--csv", csvPath, "--report", pagePath)

	toStdout := runAmpo(t, "portfolio", input, "--short", "--csv", "-").expect(t, exitOK, "Sharpe", "weekly returns").stdout
	if saved, err := os.ReadFile(csvPath); err != nil || string(saved) != toStdout {
		t.Errorf("the saved CSV differs from the printed one: %v", err)
	}
	rows, err := csv.NewReader(strings.NewReader(toStdout)).ReadAll()
	if err != nil || len(rows) != 17 || rows[1][0] != "'=A1" || r.Weights[0].Asset != "=A1" {
		t.Fatalf("CSV %q, %v; JSON %+v", rows, err, r.Weights)
	}
	for i, holding := range r.Weights {
		if rows[i+1][1] != fmt.Sprint(holding.Weight) {
			t.Errorf("CSV row %q, JSON %+v", rows[i+1], holding)
		}
	}
	page, err := os.ReadFile(pagePath)
	if html := string(page); err != nil || strings.Contains(html, "<script") || !strings.Contains(html, "&lt;script&gt;") ||
		strings.Count(html, "<svg") < 2 {
		t.Errorf("the page lacks a chart or the escaped name: %v", err)
	}
	if got := printableLines("a\x1b[2J\nb"); got != "\"a\\x1b[2J\"\nb" {
		t.Errorf("a control character reaches the terminal: %q", got)
	}
}

func TestPortfolioErrors(t *testing.T) {
	returns := writeMarketFile(t, "A,B,Cash\n0.01,-0.02,0.001\n-0.02,0.03,0.001\n0.04,0.01,0.001\n0.01,0.02,0.001\n")
	for _, c := range []struct {
		file, args string
		status     int
		phrase     string
	}{
		{examplePrices, "--rf 4.2", exitUsage, "percent sign"},
		{examplePrices, "--periods 0", exitUsage, "above 0"},
		{examplePrices, "--max-weight 25", exitUsage, "0% to 100%"},
		{examplePrices, "--max-weight 0", exitUsage, "weights at 0"},
		{examplePrices, "--max-assets 0", exitUsage, "max-assets"},
		{examplePrices, "--max-assets 3 --max-weight 20%", exitUsage, "need 5 assets, but only 3"},
		{examplePrices, "--mode fast", exitUsage, "adaptive or paper"},
		{examplePrices, "--kind yields", exitUsage, "--kind"},
		{examplePrices, "--json --csv -", exitUsage, "stdout"},
		{examplePrices, "--report no/such/folder.html", exitUsage, "--report"},
		{examplePrices, "--rf 900%", exitFailed, "no portfolio beats the risk-free rate"},
		{"missing.csv", "", exitFailed, "missing.csv"},
		{returns, "", exitUsage, "--periods"},
		{returns, "--periods 12", exitFailed, `"Cash" never moves`},
		{returns, "--periods 12 --exclude Cash", exitOK, ""},
	} {
		o := runAmpo(t, append([]string{"portfolio", c.file}, strings.Fields(c.args)...)...).expect(t, c.status, c.phrase)
		if c.status != exitOK && o.stdout != "" {
			t.Errorf("%s: output beside an error: %s", c.args, o.stdout)
		}
	}
	runAmpo(t, "portfolio", returns, "--csv", returns).expect(t, exitUsage, "overwrite the input")
	if o := runAmpo(t, "portfolio", examplePrices, "--csv", t.TempDir()).expect(t, exitFailed); !strings.Contains(o.stdout, "Sharpe") {
		t.Error("an unwritable CSV lost the result")
	}
}

func TestPortfolioWithFewPeriods(t *testing.T) {
	var text strings.Builder
	for period := range 6 {
		for asset := range 15 {
			fmt.Fprintf(&text, "%.3f ", float64((7*period*period+13*asset*period+5*asset*asset)%23-9)/400)
		}
		text.WriteString("\n")
	}
	args := []string{"portfolio", writeMarketFile(t, text.String()), "--periods", "12", "--short", "--max-weight", "30%"}
	if o := runAmpo(t, args...).expect(t, exitFailed, "too few", "give --shrink"); strings.Contains(o.stderr, "--max-weight") {
		t.Errorf("advises a flag that was given: %s", o.stderr)
	}
	args = append(args, "--shrink")
	if o := runAmpo(t, args...).expect(t, exitOK); !strings.Contains(o.stdout, "Ledoit–Wolf") || !strings.Contains(o.stdout, "6 periods are few for 15 assets") {
		t.Errorf("no account of the shrinkage, or no warning:\n%s", o.stdout)
	}
	if r := portfolioJSON(t, args[1:]...); r.Shrinkage == nil || *r.Shrinkage <= 0 || r.Warning == "" {
		t.Errorf("shrinkage %v, warning %q", r.Shrinkage, r.Warning)
	}
	if r := portfolioJSON(t, examplePrices); r.Shrinkage != nil || r.Warning != "" {
		t.Errorf("with 16 periods for each asset: shrinkage %v, warning %q", r.Shrinkage, r.Warning)
	}
	runAmpo(t, "portfolio", writeMarketFile(t, "1\n.1 .2\n1 1 1\n"), "--periods", "52", "--shrink").expect(t, exitUsage, "moments")
}

func TestPortfolioHasAFlagForEveryReaderOption(t *testing.T) {
	var flags portfolioFlags
	cmd := &cobra.Command{}
	flags.register(cmd)
	if err := cmd.ParseFlags(strings.Fields("--kind log --unit percent --periods 12 --decimal comma --date-order dmy --row-order newest-first " +
		"--header yes --index no --encoding latin1 --separator tab --sheet S --table 2 --assets A,B --exclude B --ticker-column C")); err != nil {
		t.Fatal(err)
	}
	for field, value := range reflect.ValueOf(flags.input).Fields() {
		if value.IsZero() {
			t.Errorf("no flag sets %s", field.Name)
		}
	}
}

// stopAfterChecks is a context that ends once it has been asked often enough.
type stopAfterChecks struct {
	context.Context
	left int
}

func (c *stopAfterChecks) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestStoppedPortfolioRunStillReports(t *testing.T) {
	data, err := marketdata.Read([]string{examplePrices}, marketdata.Options{})
	if err != nil {
		t.Fatal(err)
	}
	report, err := solvePortfolio(&stopAfterChecks{t.Context(), 4}, &portfolioFlags{short: true}, data, nil)
	if !errors.Is(err, context.Canceled) || report == nil || !report.Interrupted || report.Optimal || !(report.Sharpe > 0) {
		t.Fatalf("%v with %+v", err, report)
	}
	var text strings.Builder
	if err := report.writeText(&text); err != nil || !strings.Contains(text.String(), "before the run was stopped") {
		t.Errorf("%v\n%s", err, &text)
	}
}

func FuzzParseWeight(f *testing.F) {
	for text, want := range map[string]float64{"7%": 0.07, " 2,5 %": 0.025, "0.25": 0.25, "100%": 1} {
		if got, err := parseWeight(text); err != nil || got != want {
			f.Errorf("%q gave %v, %v", text, got, err)
		}
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if weight, err := parseWeight(text); err == nil && !(weight >= 0 && weight <= 1) {
			t.Errorf("%q gave %v", text, weight)
		}
	})
}
