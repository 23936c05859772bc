// Package snapshot reads and writes the state of a run.
package snapshot

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/ampo-go/ampo/soa"
)

// Codec either writes the values that it is shown or overwrites them with stored
// ones, so one Visit method describes a type's state in both directions.
// Writing changes no value, because calls in flight may be reading it.
// Everything is little-endian. After an error, reading changes nothing more.
type Codec struct {
	reading bool
	data    []byte
	err     error

	// flat is set for format version 1, which has the sections' contents in order and nothing around them.
	flat bool
	// version is that of the section being visited, and unread holds the sections in it that are still to come.
	version int
	unread  []section
}

// Payload is a stored state, with the version of the format that it is in.
type Payload struct {
	Format int
	Data   []byte
}

// Encode returns the state that visit shows.
func Encode(visit func(*Codec)) (Payload, error) {
	c := &Codec{}
	visit(c)
	return Payload{format, c.data}, c.err
}

// Decode restores the state that visit shows, which must use up the payload.
func Decode(p Payload, visit func(*Codec)) error {
	c := &Codec{reading: true, data: p.Data, flat: p.Format == 1}
	visit(c)
	c.checkUsedUp()
	return c.err
}

// Reading reports whether values are being restored.
func (c *Codec) Reading() bool { return c.reading }

// Fail records the first error.
func (c *Codec) Fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

// Failed reports whether there has been an error.
func (c *Codec) Failed() bool { return c.err != nil }

func (c *Codec) take(n uint64) []byte {
	if n > uint64(len(c.data)) {
		c.Fail(errors.New("it ends early"))
	}
	if c.err != nil {
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

// Word visits a 64-bit word.
func (c *Codec) Word(v *uint64) {
	if !c.reading {
		c.data = binary.LittleEndian.AppendUint64(c.data, *v)
	} else if stored := c.take(8); stored != nil {
		*v = binary.LittleEndian.Uint64(stored)
	}
}

// Int visits an integer from least to most.
func (c *Codec) Int(v *int, least, most int) {
	word := uint64(*v)
	c.Word(&word)
	if stored := int64(word); stored < int64(least) || stored > int64(most) {
		c.Fail(fmt.Errorf("it holds %d where %d to %d belongs", stored, least, most))
	} else if c.reading {
		*v = int(stored)
	}
}

// Count visits integers that are not negative.
func (c *Codec) Count(values ...*int) {
	for _, v := range values {
		c.Int(v, 0, math.MaxInt)
	}
}

// Length visits the number of items that follow, each of at least that many values.
// A stored length that the data cannot hold is refused, so it is safe to allocate for.
func (c *Codec) Length(n *int, values int) {
	stored := *n
	if c.Int(&stored, 0, math.MaxInt32); c.Holds(stored, max(values, 1)) && c.reading {
		*n = stored
	}
}

// Holds reports whether what is left to read has room for a matrix, and fails if not.
func (c *Codec) Holds(rows, cols int) bool {
	if c.reading && int64(rows)*int64(cols) > int64(len(c.data)/8) {
		c.Fail(errors.New("it ends early"))
	}
	return c.err == nil
}

// Tuned is [Codec.Length] for a number that a tuning constant sets, so that the
// constant may change. Format version 1 left it out, and had the value then.
func (c *Codec) Tuned(now, then int) int {
	if c.flat {
		return then
	}
	c.Length(&now, 1)
	return now
}

// Bool visits truth values.
func (c *Codec) Bool(values ...*bool) {
	for _, v := range values {
		n := 0
		if *v {
			n = 1
		}
		if c.Int(&n, 0, 1); c.reading {
			*v = n == 1
		}
	}
}

// Float visits numbers, bit for bit.
func (c *Codec) Float(values ...*float64) {
	for _, v := range values {
		word := math.Float64bits(*v)
		if c.Word(&word); c.reading {
			*v = math.Float64frombits(word)
		}
	}
}

// Floats visits slices whose lengths both sides know.
func (c *Codec) Floats(slices ...[]float64) {
	for _, values := range slices {
		for i := range values {
			c.Float(&values[i])
		}
	}
}

// Matrix visits matrices without their padding.
func (c *Codec) Matrix(matrices ...soa.Matrix) {
	for _, m := range matrices {
		for i := range m.Rows {
			c.Floats(m.Row(i))
		}
	}
}

// Indices visits indices below limit.
func (c *Codec) Indices(values []int32, limit int) {
	for i := range values {
		v := int(values[i])
		if c.Int(&v, 0, limit-1); c.reading {
			values[i] = int32(v)
		}
	}
}

// Bytes visits a slice of any length. A restored one aliases the stored data.
func (c *Codec) Bytes(v *[]byte) {
	length := uint64(len(*v))
	c.Word(&length)
	if c.reading {
		*v = c.take(length)
	} else {
		c.data = append(c.data, *v...)
	}
}

// Text visits a string.
func (c *Codec) Text(v *string) {
	text := []byte(*v)
	if c.Bytes(&text); c.reading {
		*v = string(text)
	}
}

// Rows visits a matrix with its number of rows. A restored one takes the first
// rows of room, which is replaced if it is too small.
func (c *Codec) Rows(m, room *soa.Matrix) {
	rows := m.Rows
	c.Length(&rows, room.Cols)
	if c.reading {
		if rows > room.Rows {
			*room = soa.NewMatrix(rows, room.Cols)
		}
		*m = room.Slice(0, rows)
	}
	c.Matrix(*m)
}
