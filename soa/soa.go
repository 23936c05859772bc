// Package soa provides the aligned, contiguous float64 storage that populations
// and batches of points live in.
package soa

import "unsafe"

// Lanes is the number of float64 values in 64 bytes: one cache line, and one
// vector of the widest back end.
const Lanes = 8

const alignment = 8 * Lanes

// Pad rounds n up to a multiple of [Lanes].
func Pad(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }

// NewVector returns n zeros that start on a 64-byte boundary. The capacity is Pad(n).
func NewVector(n int) []float64 {
	raw := make([]float64, Pad(n)+Lanes)
	address := uintptr(unsafe.Pointer(unsafe.SliceData(raw)))
	skip := int(-address % alignment / 8)
	return raw[skip : skip+n : skip+Pad(n)]
}

// NewWords is [NewVector] for random words.
func NewWords(n int) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(NewVector(n)))), n)
}

// Matrix holds one point in each row. Rows are padded to a multiple of [Lanes]
// values, so that kernels need no tail loop: row i starts at Data[i*Pad(Cols)].
//
// A Matrix is a view. Copies of it share their data.
type Matrix struct {
	Data       []float64
	Rows, Cols int
}

// NewMatrix returns a matrix of zeros whose rows all start on a 64-byte boundary.
func NewMatrix(rows, cols int) Matrix {
	return Matrix{Data: NewVector(rows * Pad(cols)), Rows: rows, Cols: cols}
}

// Stride is the distance in Data from one row to the next.
func (m Matrix) Stride() int { return Pad(m.Cols) }

// Row returns the Cols values of row i.
func (m Matrix) Row(i int) []float64 {
	start := i * Pad(m.Cols)
	return m.Data[start : start+m.Cols : start+m.Cols]
}

// PaddedRow returns row i with its padding.
func (m Matrix) PaddedRow(i int) []float64 {
	stride := Pad(m.Cols)
	return m.Data[i*stride : (i+1)*stride : (i+1)*stride]
}

// Slice returns a view of rows from to to-1. Like a slice expression, it may
// reach past Rows into the capacity of Data.
func (m Matrix) Slice(from, to int) Matrix {
	stride := Pad(m.Cols)
	return Matrix{Data: m.Data[from*stride : to*stride], Rows: to - from, Cols: m.Cols}
}
