package published

import (
	"math"
	"reflect"
	"testing"
)

func TestEveryTableIsWhole(t *testing.T) {
	rows := map[int]int{2: 28, 3: 28, 4: 28, 5: 28, 6: 12, 7: 12, 8: 12, 9: 15, 10: 15, 11: 15, 12: 15, 13: 15, 14: 15, 15: 10}
	var missing []string
	for number, want := range rows {
		table := Get(number)
		if len(table.Rows) != want {
			t.Errorf("table %d has %d rows, want %d", number, len(table.Rows), want)
		}
		for _, row := range table.Rows {
			if len(row.Values) != len(table.Columns) || number <= 4 && len(row.Std) != len(table.Columns) {
				t.Fatalf("table %d, row %s is uneven", number, row.Name)
			}
			for _, column := range table.Columns {
				if _, ok := table.Figure(row.Name, column); !ok {
					missing = append(missing, row.Name+" "+column)
				}
			}
		}
	}
	if want := []string{"F07 SFO", "F07 SSA", "F07 WOA", "F21 SFO", "F21 SSA", "F21 WOA"}; !reflect.DeepEqual(missing, want) {
		t.Errorf("missing %q, want %q", missing, want)
	}
}

// The remaining tests check the transcription against what the paper says twice.

func TestAMPOColumnRepeats(t *testing.T) {
	for _, row := range Get(2).Rows {
		want, _ := Get(2).Figure(row.Name, "AMPO")
		for _, table := range Errors(Dim)[1:] {
			if got, _ := table.Figure(row.Name, "AMPO"); got != want {
				t.Errorf("%s is %v in table %d and %v in table 2", row.Name, got, table.Number, want)
			}
		}
	}
}

func TestRanksQuotedInTheText(t *testing.T) {
	for _, quoted := range []struct {
		table  int
		column string
		rank   float64
	}{{3, "AMPO", 1.43}, {3, "SHADE-ILS", 2.89}, {4, "AMPO", 1.07}, {4, "MOFOA", 1.96}, {4, "HFPSO", 3.68}} {
		table := Get(quoted.table)
		sum := 0.0
		for _, row := range table.Rows {
			own, _ := table.Figure(row.Name, quoted.column)
			sum++ // the paper gives a tie its best rank
			for _, other := range row.Values {
				if *other < own.Value {
					sum++
				}
			}
		}
		if got := sum / float64(len(table.Rows)); math.Abs(got-quoted.rank) > 0.005 {
			t.Errorf("%+v: got %.3f", quoted, got)
		}
	}
}

func TestBehaviourAddsUp(t *testing.T) {
	table := Get(BehaviourTable)
	for _, function := range table.Columns {
		sum := func(rows ...string) (total float64) {
			for _, row := range rows {
				f, _ := table.Figure(row, function)
				total += f.Value
			}
			return total
		}
		if got := sum("local contribution", "global contribution", "migrating contribution", "random contribution"); math.Abs(got-1) > 2e-4 {
			t.Errorf("%s: the contributions add up to %v", function, got)
		}
		// All but the leader of 30. As published, F15's add up to 29.98.
		if got := sum("local size", "global size", "random size"); function != "F15" && math.Abs(got-29) > 2e-3 {
			t.Errorf("%s: the groups add up to %v", function, got)
		}
	}
}
