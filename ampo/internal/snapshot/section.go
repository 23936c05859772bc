package snapshot

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

// section is stored as its name, its version and its contents: first plain values, then other sections.
type section struct {
	name    string
	version int
	data    []byte
}

// Section visits a part of the state under a name, by which it is found again in any order.
//
// version is the layout that visit writes. When that changes, raise it, and have
// visit read the older ones by [Codec.Version]. Versions count from 1.
func (c *Codec) Section(name string, version int, visit func(*Codec)) {
	switch {
	case !c.reading:
		c.writeSection(name, version, visit)
	case c.flat:
		visit(c)
	default:
		c.readSection(name, version, visit)
	}
}

// Version is the layout of the section that is being visited. It is 0 in format version 1, which had no sections.
func (c *Codec) Version() int { return c.version }

// Optional is [Codec.Section] for a part that is written only if present, and
// that older files lack. It reports whether the part was visited.
func (c *Codec) Optional(name string, version int, present bool, visit func(*Codec)) bool {
	if c.reading {
		present = !c.flat && c.find(name) >= 0
	}
	if present {
		c.Section(name, version, visit)
	}
	return present
}

func (c *Codec) writeSection(name string, version int, visit func(*Codec)) {
	c.Text(&name)
	c.Count(&version, new(0))
	begin, outer := len(c.data), c.version
	c.version = version
	visit(c)
	c.version = outer
	binary.LittleEndian.PutUint64(c.data[begin-8:], uint64(len(c.data)-begin))
}

func (c *Codec) readSection(name string, newest int, visit func(*Codec)) {
	i := c.find(name)
	if i < 0 {
		c.Fail(fmt.Errorf("it has no section %q", name))
		return
	}
	s := c.unread[i]
	if s.version > newest {
		c.Fail(fmt.Errorf("a later release wrote it: its section %q has version %d, and this release reads up to %d", name, s.version, newest))
	}
	if c.err != nil {
		return
	}
	inner := &Codec{reading: true, data: s.data, version: s.version}
	visit(inner)
	inner.checkUsedUp()
	c.err, c.unread = inner.err, slices.Delete(c.unread, i, i+1)
}

// find takes the rest of the data as sections, and returns the place of one of them, or -1.
func (c *Codec) find(name string) int {
	for len(c.data) > 0 && c.err == nil {
		var s section
		c.Text(&s.name)
		c.Int(&s.version, 1, math.MaxInt32)
		c.Bytes(&s.data)
		c.unread = append(c.unread, s)
	}
	return slices.IndexFunc(c.unread, func(s section) bool { return s.name == name })
}

// checkUsedUp refuses what would otherwise be lost without a word.
func (c *Codec) checkUsedUp() {
	if len(c.unread) > 0 {
		c.Fail(fmt.Errorf("a later release wrote it: this one does not know its section %.40q", c.unread[0].name))
	}
	if len(c.data) > 0 {
		c.Fail(errors.New("it holds more than the state of this run"))
	}
}
