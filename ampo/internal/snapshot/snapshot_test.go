package snapshot

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/soa"
)

func encode(t *testing.T, visit func(*Codec)) Payload {
	t.Helper()
	p, err := Encode(visit)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func count(n *int) func(*Codec) { return func(c *Codec) { c.Count(n) } }

func TestSectionsAreFoundByNameInAnyOrder(t *testing.T) {
	p := encode(t, func(c *Codec) {
		c.Count(new(1))
		c.Section("a", 1, func(c *Codec) { c.Count(new(2)); c.Section("b", 1, count(new(3))) })
		c.Section("b", 1, count(new(4)))
	})
	var got [5]int
	err := Decode(p, func(c *Codec) {
		c.Count(&got[0])
		if c.Optional("added since", 1, true, count(&got[4])) {
			t.Error("a section that is not there was visited")
		}
		c.Section("b", 1, count(&got[3]))
		c.Section("a", 1, func(c *Codec) { c.Count(&got[1]); c.Section("b", 1, count(&got[2])) })
	})
	if err != nil || got != [5]int{1, 2, 3, 4, 0} {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAnOlderLayoutIsReadByItsVersion(t *testing.T) {
	for want, p := range map[int]Payload{
		0: {Format: 1, Data: encode(t, count(new(7))).Data},
		1: encode(t, func(c *Codec) { c.Section("a", 1, count(new(7))) }),
	} {
		version, n := -1, 0
		err := Decode(p, func(c *Codec) { c.Section("a", 2, func(c *Codec) { version = c.Version(); c.Count(&n) }) })
		if err != nil || version != want || n != 7 {
			t.Errorf("version %d: got %d with %d, %v", want, version, n, err)
		}
	}
}

func TestWhatWouldBeLostIsRefused(t *testing.T) {
	for want, write := range map[string]func(*Codec){
		`section "a" has version 3`: func(c *Codec) { c.Section("a", 3, count(new(1))) },
		`not know its section "z"`:  func(c *Codec) { c.Section("a", 1, count(new(1))); c.Section("z", 1, count(new(1))) },
		`no section "a"`:            func(*Codec) {},
		"holds more":                func(c *Codec) { c.Section("a", 1, func(c *Codec) { c.Count(new(1), new(2)) }) },
		"ends early":                func(c *Codec) { c.Section("a", 1, func(*Codec) {}) },
	} {
		err := Decode(encode(t, write), func(c *Codec) { c.Section("a", 2, count(new(0))) })
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSizesComeFromTheFileAndAreBoundedByIt(t *testing.T) {
	stored := soa.NewMatrix(5, 3)
	stored.Row(4)[2] = 9
	p := encode(t, func(c *Codec) { c.Tuned(2, 99); c.Rows(&stored, &stored) })
	var m soa.Matrix
	room, tuned := soa.NewMatrix(1, 3), 0
	if err := Decode(p, func(c *Codec) { tuned = c.Tuned(4, 99); c.Rows(&m, &room) }); err != nil || tuned != 2 || !slices.Equal(m.Data, stored.Data) {
		t.Errorf("got %d and %v, %v", tuned, m, err)
	}
	m, room = soa.Matrix{}, soa.NewMatrix(1, 3)
	if err := Decode(encode(t, count(new(1<<30))), func(c *Codec) { c.Rows(&m, &room) }); err == nil || room.Rows != 1 {
		t.Errorf("a length without data gives %v, and room for %d rows", err, room.Rows)
	}
}

func TestAFileKeepsItsFormatAndShowsAnyDamage(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run")
	store := NewStore(path)
	defer store.Release()
	for _, want := range []Payload{{1, []byte("old")}, {format, []byte("new")}} {
		if err := store.Save(want); err != nil {
			t.Fatal(err)
		}
		if got, err := store.Load(); err != nil || got.Format != want.Format || !slices.Equal(got.Data, want.Data) {
			t.Errorf("got %v, %v", got, err)
		}
	}
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for i := range file {
		damaged := slices.Clone(file)
		damaged[i] ^= 1
		if _, err := Open(damaged); err == nil {
			t.Errorf("a change to byte %d went unseen", i)
		}
		if _, err := Open(file[:i]); err == nil {
			t.Errorf("the first %d bytes passed for a file", i)
		}
	}
}
