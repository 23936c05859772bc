//go:build libampo

package main

// #include "link.h"
import "C"

import (
	"errors"
	"unsafe"
)

var errMemory = errors.New("there is not enough memory")

// floats is a view of C's array, and nil for NULL.
func floats(p *C.double, n int) []float64 {
	if p == nil {
		return nil
	}
	return unsafe.Slice((*float64)(p), n)
}

func flags(p *C.bool, n int) []bool {
	if p == nil {
		return nil
	}
	return unsafe.Slice((*bool)(p), n)
}

// texts copies an array that ends with NULL.
func texts(p **C.char) (all []string) {
	for ; p != nil && *p != nil; p = (**C.char)(unsafe.Add(unsafe.Pointer(p), unsafe.Sizeof(*p))) {
		all = append(all, C.GoString(*p))
	}
	return all
}

// resize makes a block of C's memory that large. A failure leaves it as it was.
func resize(block *unsafe.Pointer, bytes int) error {
	moved := C.realloc(*block, C.size_t(bytes))
	if moved == nil {
		return errMemory
	}
	*block = moved
	return nil
}

// carver divides a block of C's memory into arrays, those of numbers first.
type carver struct {
	block unsafe.Pointer
	used  int
}

func (c *carver) take(bytes int) unsafe.Pointer {
	c.used += bytes
	return unsafe.Add(c.block, c.used-bytes)
}

func (c *carver) floats(n int) *C.double { return (*C.double)(c.take(8 * n)) }

func (c *carver) text(s string) *C.char {
	room := unsafe.Slice((*byte)(c.take(len(s)+1)), len(s)+1)
	room[copy(room, s)] = 0
	return (*C.char)(unsafe.Pointer(&room[0]))
}
