package remote

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"time"
)

var awkwardValues = []float64{
	math.Float64frombits(0x7ff8_0000_dead_beef), math.Float64frombits(0xfff8_0000_0000_0001),
	math.Inf(1), math.Inf(-1), math.Copysign(0, -1), 5e-324, math.MaxFloat64, 0.1,
}

// fixtureMessages are the lines of testdata/messages-v1.hex, one of each kind.
func fixtureMessages() []message {
	const run, attempt = 0x0123_4567_89ab_cdef, 0xfedc_ba98_7654_3211
	report := func(m message) message {
		m.run, m.ticket, m.attempt, m.worker, m.lease = run, 7, attempt, "node/42", 8*time.Second
		return m
	}
	return []message{
		{kind: 1, run: run, seed: 9, shape: shape{dim: 8}},
		{kind: 2, run: run, ticket: 7, eval: 1 << 33, seed: 9, shape: shape{8, 4, 3}, values: awkwardValues},
		{kind: 3, run: run, ticket: 7},
		{kind: 4, run: run, ticket: 7},
		{kind: 5, run: run, ticket: 7},
		{kind: 6, run: run},
		{kind: 7, objective: 0xabcd, shape: shape{8, 4, 3}, worker: "node/42"},
		report(message{kind: 8}),
		report(message{kind: 9}),
		report(message{kind: 10, objective: 0xabcd, shape: shape{8, 4, 3}, values: awkwardValues}),
		report(message{kind: 11, cause: "mesh ≠ closed"}),
		report(message{kind: 12}),
		report(message{kind: 13, cause: "wrong dimension"}),
	}
}

func bitsOf(values []float64) string {
	var text strings.Builder
	for _, v := range values {
		fmt.Fprintf(&text, "%016x ", math.Float64bits(v))
	}
	return text.String()
}

func TestVersion1Fixture(t *testing.T) {
	text, err := os.ReadFile("testdata/messages-v1.hex")
	if err != nil {
		t.Fatal(err)
	}
	lines, messages := strings.Fields(string(text)), fixtureMessages()
	if len(lines) != len(messages) {
		t.Fatalf("%d lines for %d messages", len(lines), len(messages))
	}
	for i, want := range messages {
		if got := hex.EncodeToString(want.encode()); got != lines[i] {
			t.Errorf("kind %d is written as %s", want.kind, got)
		}
		data, _ := hex.DecodeString(lines[i])
		got, err := decode(data)
		if err != nil || bitsOf(got.values) != bitsOf(want.values) {
			t.Errorf("kind %d: values %s, error %v", want.kind, bitsOf(got.values), err)
		}
		got.values, want.values = nil, nil
		if fmt.Sprintf("%#v", got) != fmt.Sprintf("%#v", want) {
			t.Errorf("read %#v, want %#v", got, want)
		}
	}
}

// The lines of the fixture are a value and a timeout, each with its time.
func TestTimesFitInVersion1(t *testing.T) {
	text, err := os.ReadFile("testdata/messages-v1-timed.hex")
	must(t, err)
	value, timeout := fixtureMessages()[kindValue-1], fixtureMessages()[kindFailed-1]
	value.setTook(1500 * time.Millisecond)
	timeout.setTook(time.Hour)
	timeout.setTimedOut()
	if got := fmt.Sprintf("%x\n%x\n", value.encode(), timeout.encode()); got != string(text) {
		t.Errorf("they are written as\n%s", got)
	}
	for i, line := range strings.Fields(string(text)) {
		data, _ := hex.DecodeString(line)
		m, err := decode(data)
		if err != nil || m.took() != []time.Duration{1500 * time.Millisecond, time.Hour}[i] || m.timedOut() != (i == 1) {
			t.Errorf("read %#v, %v", m, err)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	for _, m := range fixtureMessages() {
		data := m.encode()
		for n := range data {
			if _, err := decode(data[:n]); err == nil {
				t.Fatalf("kind %d cut to %d bytes was read", m.kind, n)
			}
		}
		if _, err := decode(append(data, 0)); err == nil {
			t.Errorf("kind %d with a byte too many was read", m.kind)
		}
		data[len(magic)]++
		if _, err := decode(data); !errors.Is(err, versionError(version+1)) {
			t.Errorf("a later version gave %v", err)
		}
	}
	for _, m := range []message{{kind: 0}, {kind: 14}, {kind: kindTask, shape: shape{dim: 1}}, {kind: kindValue}} {
		if _, err := decode(m.encode()); err == nil {
			t.Errorf("%#v was read", m)
		}
	}
}

func TestLongCauseKeepsBothEnds(t *testing.T) {
	m, err := decode((&message{kind: kindFailed, cause: "first" + strings.Repeat(".", 1<<20) + "last"}).encode())
	if err != nil || !strings.HasPrefix(m.cause, "first") || !strings.HasSuffix(m.cause, "last") {
		t.Errorf("%d bytes, %v", len(m.cause), err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, m := range fixtureMessages() {
		f.Add(m.encode())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := decode(data); err == nil && !bytes.Equal(m.encode(), data) {
			t.Errorf("%x is written back as %x", data, m.encode())
		}
	})
}
