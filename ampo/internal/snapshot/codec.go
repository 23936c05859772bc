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
// Everything is little-endian. After an error, reading changes nothing more.
type Codec struct {
	reading bool
	data    []byte
	err     error
}

// Encode returns the state that visit shows.
func Encode(visit func(*Codec)) ([]byte, error) {
	c := &Codec{}
	visit(c)
	return c.data, c.err
}

// Decode restores the state that visit shows, which must use up data.
func Decode(data []byte, visit func(*Codec)) error {
	c := &Codec{reading: true, data: data}
	visit(c)
	if len(c.data) > 0 {
		c.Fail(errors.New("it holds more than the state of this run"))
	}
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
	} else {
		*v = int(stored)
	}
}

// Count visits integers that are not negative.
func (c *Codec) Count(values ...*int) {
	for _, v := range values {
		c.Int(v, 0, math.MaxInt)
	}
}

// Bool visits truth values.
func (c *Codec) Bool(values ...*bool) {
	for _, v := range values {
		n := 0
		if *v {
			n = 1
		}
		c.Int(&n, 0, 1)
		*v = n == 1
	}
}

// Float visits numbers, bit for bit.
func (c *Codec) Float(values ...*float64) {
	for _, v := range values {
		word := math.Float64bits(*v)
		c.Word(&word)
		*v = math.Float64frombits(word)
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
		c.Int(&v, 0, limit-1)
		values[i] = int32(v)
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
