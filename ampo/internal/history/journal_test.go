package history

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

var line = Shape{Variables: 1}

const lineHeader = "number,x1,value,seconds,status\n"

func fileWith(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "history.csv")
	check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func resumption(resuming bool, evals int) *Resumption {
	if !resuming {
		return nil
	}
	return &Resumption{Evals: evals}
}

func open(t testing.TB, path string, shape Shape, resuming bool, evals int) *Journal {
	t.Helper()
	j, err := Open(path, shape, resumption(resuming, evals))
	check(t, err)
	t.Cleanup(func() { j.Close() })
	return j
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	check(t, err)
	return string(content)
}

func expectContent(t *testing.T, path, want string) {
	t.Helper()
	if got := contentOf(t, path); got != want {
		t.Errorf("got\n%.2000s\nwant\n%.2000s", got, want)
	}
}

// record adds the evaluation, counted from 0, whose row is rows(number+1).
func record(j *Journal, number int, took time.Duration) error {
	return j.Record(number, []float64{float64(number + 1)}, 0.5, nil, took, nil)
}

func rows(seconds int, numbers ...int) string {
	var text strings.Builder
	for _, number := range numbers {
		fmt.Fprintf(&text, "%d,%d,0.5,%d,ok\n", number, number, seconds)
	}
	return text.String()
}

func TestWritesTheBytesOfVersion1(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new.csv")
	j := open(t, path, Shape{Variables: 2, Inequalities: 2, Equalities: 1}, false, 0)
	nan := math.NaN()
	check(t, errors.Join(
		j.Record(1, []float64{5e-324, math.Copysign(0, -1)}, math.Inf(1), []float64{math.Inf(-1), nan, 1e21}, 1500*time.Nanosecond, nil),
		j.Record(0, []float64{0.1, 3}, 1.0/3, []float64{-1, 2.5, 0}, 1250*time.Millisecond, nil),
		j.Record(3, []float64{-7, 1e-9}, nan, nil, time.Minute, fmt.Errorf("late: %w", context.DeadlineExceeded)),
		j.Record(2, []float64{math.MaxFloat64, 4}, nan, []float64{nan, nan, nan}, time.Second, errors.New("crashed")),
		j.Close(),
	))
	expectContent(t, path, contentOf(t, "../../testdata/history_v1.csv"))
}

func TestNumbersReadBackToTheSameBits(t *testing.T) {
	path, random := fileWith(t, ""), rand.New(rand.NewPCG(1, 2))
	x := make([]float64, 5000)
	for i := range x {
		x[i] = math.Float64frombits(random.Uint64())
	}
	j := open(t, path, Shape{Variables: len(x)}, false, 0)
	check(t, errors.Join(j.Record(0, x, 1, nil, 0, nil), j.Close()))
	if _, got, err := Read(path); err != nil || !slices.EqualFunc(got[0].X, x, sameBits) {
		t.Errorf("the point changed, or %v", err)
	}
}

func TestRowsFromManyWorkersEndInOrder(t *testing.T) {
	const workers, count = 7, 20_000
	path := fileWith(t, "")
	j := open(t, path, line, false, 0)
	var recording sync.WaitGroup
	for worker := range workers {
		recording.Go(func() {
			for number := worker; number < count; number += workers {
				if err := record(j, number, 0); err != nil {
					t.Error(err)
				}
			}
		})
	}
	recording.Wait()
	check(t, j.Close())
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = i + 1
	}
	expectContent(t, path, lineHeader+rows(0, numbers...))
	if left, _ := filepath.Glob(path + "?*"); len(left) > 0 || record(j, count, 0) == nil {
		t.Errorf("%v was left behind, or a closed journal took a row", left)
	}
}

func TestRowsReachTheFileDuringTheRun(t *testing.T) {
	path := fileWith(t, "")
	j := open(t, path, line, false, 0)
	check(t, record(j, 4, time.Second))
	expectContent(t, path, lineHeader+rows(1, 5))
	check(t, errors.Join(record(j, 0, 0), j.Sync()))
	expectContent(t, path, lineHeader+rows(1, 5)+rows(0, 1))
	check(t, record(j, 1, 0))
	for deadline := time.Now().Add(time.Minute); !strings.HasSuffix(contentOf(t, path), rows(0, 2)); time.Sleep(flushDelay / 4) {
		if time.Now().After(deadline) {
			t.Fatal("a quick evaluation's row was never written")
		}
	}
}

func TestResumingAfterATearAtAnyByte(t *testing.T) {
	before := lineHeader + rows(1, 2, 1)
	whole := before + rows(1, 4, 3)
	for length := len(before); length <= len(whole); length++ {
		path := fileWith(t, whole[:length])
		j := open(t, path, line, true, 2)
		for number := 2; number < 5; number++ {
			f, failed, ok := j.Recall(number, []float64{float64(number + 1)}, nil)
			if want := strings.Contains(whole[:length], strings.TrimSpace(rows(1, number+1))); ok != want || failed || ok && f != 0.5 {
				t.Errorf("%q: evaluation %d gave %v, %v, %v", whole[:length], number, f, failed, ok)
			}
			check(t, record(j, number, time.Second))
		}
		check(t, j.Close())
		expectContent(t, path, lineHeader+rows(1, 1, 2, 3, 4, 5))
	}
}

func TestRecallGivesConstraintsFailuresAndTheSolversSign(t *testing.T) {
	const content = "number,x1,value,constraint1,equality1,seconds,status\n1,0,7,2,3,1,ok\n2,1,NaN,NaN,NaN,60,timeout\n"
	path := fileWith(t, content)
	j := open(t, path, Shape{Variables: 1, Inequalities: 1, Equalities: 1, Negated: true}, true, 0)
	constraints := make([]float64, 2)
	if f, failed, ok := j.Recall(0, []float64{0}, constraints); f != -7 || failed || !ok || !slices.Equal(constraints, []float64{2, 3}) {
		t.Error(f, failed, ok, constraints)
	}
	if _, _, ok := j.Recall(0, []float64{math.Copysign(0, -1)}, constraints); ok {
		t.Error("−0 passed for 0")
	}
	if f, failed, ok := j.Recall(1, []float64{1}, constraints); !math.IsNaN(f) || !failed || !ok {
		t.Error(f, failed, ok)
	}
	check(t, errors.Join(
		j.Record(1, []float64{1}, math.NaN(), nil, 0, errors.New("as before")),
		j.Record(2, []float64{2}, -9, []float64{0, 0}, 0, nil), j.Close()))
	expectContent(t, path, content+"3,2,9,0,0,0,ok\n")
}

func TestARunThatTakesAnotherPathReplacesOnlyThoseRows(t *testing.T) {
	path := fileWith(t, lineHeader+rows(1, 1)+"2,99,0,1,ok\n"+rows(1, 3)+"4,4,NaN,1,failed\n")
	j := open(t, path, line, true, 1)
	check(t, errors.Join(record(j, 3, time.Second), record(j, 1, time.Second)))
	expectContent(t, path, lineHeader+rows(1, 1, 2, 3, 4))
}

func TestRowsTooFarAheadToRecallAreMadeAgain(t *testing.T) {
	path := fileWith(t, lineHeader+rows(1, 1, recallCells))
	check(t, open(t, path, line, true, 1).Close())
	expectContent(t, path, lineHeader+rows(1, 1))
}

func TestHistoryFirstAskedForOnAResume(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new.csv")
	j := open(t, path, line, true, 500)
	check(t, errors.Join(record(j, 501, 0), record(j, 500, 0), j.Close()))
	expectContent(t, path, lineHeader+rows(0, 501, 502))
}

func TestSortingKeepsALink(t *testing.T) {
	path := fileWith(t, "")
	if err := os.Symlink(path, path+".link"); err != nil {
		t.Skip(err)
	}
	j := open(t, path+".link", line, false, 0)
	check(t, errors.Join(record(j, 1, 0), record(j, 0, 0), j.Close()))
	expectContent(t, path, lineHeader+rows(0, 1, 2))
}

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	for _, c := range []struct {
		content, phrase string
		resuming        bool
	}{
		{lineHeader + rows(1, 1), "earlier run", false},
		{"my notes", "not a history's header", false},
		{"number;x1;value;seconds;status\n1;1;0,5;1;ok\n", "not a history's header", true},
		{"number,x1,x2,value,seconds,status\n1,1,1,1,1,ok\n", "another problem", true},
		{lineHeader + "1,one,0,1,ok\n" + rows(1, 2), `line 2: column x1: "one" is not a number`, true},
		{lineHeader + "1,1,0,ok\n", "line 2: it has 4 cells", true},
		{lineHeader + "0,1,0,1,ok\n", "not an evaluation's number", true},
		{lineHeader + "1,1,0,1,fine\n", `the status is "fine"`, true},
	} {
		path := fileWith(t, c.content)
		if _, err := Open(path, line, resumption(c.resuming, 0)); err == nil || !strings.Contains(err.Error(), c.phrase) || !strings.Contains(err.Error(), path) {
			t.Errorf("%q: got %v", c.content, err)
		}
		expectContent(t, path, c.content)
	}
	if _, err := Open(t.TempDir(), line, nil); err == nil {
		t.Error("a folder was accepted")
	}
}

func TestANewRunMayTakeAHistoryWithoutRows(t *testing.T) {
	path := fileWith(t, "number,x1,x2,value,seconds,status\n")
	check(t, open(t, path, line, false, 0).Close())
	expectContent(t, path, lineHeader)
}

// The streaming sort must agree with the sort in memory.
func FuzzSort(f *testing.F) {
	f.Add([]byte(lineHeader + rows(1, 3, 1, 9, 2) + rows(2, 3, 9) + "4,1"))
	f.Add([]byte("\uFEFF\"number\",x1,value,seconds,status\r\n\"2\",1,NaN,0,failed\r\n,,,,\r\n1,1,1,1,ok"))
	f.Fuzz(func(t *testing.T, content []byte) {
		_, want, err := readAll(bytes.NewReader(content))
		if err != nil {
			return
		}
		var seen order
		r, _ := newReader(bytes.NewReader(content))
		check(t, r.eachRow(func(row Row) { seen.see(row.Number) }))
		var sorted bytes.Buffer
		check(t, copySorted(&sorted, bytes.NewReader(content), seen.reach, math.MaxInt))
		var got []Row
		r, err = newReader(&sorted)
		check(t, err)
		check(t, r.eachRow(func(row Row) { got = append(got, row) }))
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func BenchmarkRecord(b *testing.B) {
	x := []float64{math.Pi, math.E, math.Phi, math.Sqrt2, math.Ln2}
	j := open(b, fileWith(b, ""), Shape{Variables: len(x)}, false, 0)
	for number := 0; b.Loop(); number++ {
		check(b, j.Record(number, x, math.Ln10, nil, 50, nil))
	}
}
