package soa

import (
	"testing"
	"unsafe"
)

func TestRowsAreAlignedAndDisjoint(t *testing.T) {
	for cols := 1; cols <= 70; cols++ {
		m := NewMatrix(5, cols)
		for i := range m.Rows {
			row := m.Row(i)
			if uintptr(unsafe.Pointer(&row[0]))%64 != 0 {
				t.Fatalf("%d columns: row %d is not aligned", cols, i)
			}
			if len(row) != cols || cap(row) != cols || len(m.PaddedRow(i)) != m.Stride() {
				t.Fatalf("%d columns: row %d has length %d and capacity %d", cols, i, len(row), cap(row))
			}
			for j := range row {
				row[j] = float64(i)
			}
		}
		view := m.Slice(2, 4)
		if view.Rows != 2 || view.Row(0)[0] != 2 || view.Row(1)[cols-1] != 3 {
			t.Fatalf("%d columns: the view of rows 2 and 3 holds %v", cols, view.Data)
		}
	}
}

func TestEmptyStorage(t *testing.T) {
	if n := len(NewVector(0)) + len(NewMatrix(0, 3).Data) + len(NewMatrix(3, 0).Row(2)); n != 0 {
		t.Fatalf("empty storage holds %d values", n)
	}
}
