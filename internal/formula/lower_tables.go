package formula

import (
	"fmt"
	"math"

	"github.com/ampo-go/ampo/internal/lanes"
)

// maxChoices is the longest list of values that depend on the point from which
// the point may also choose. Every lane pays for every one of them.
const maxChoices = 64

// tableRow lets a second index reach a table's cell in one look-up.
type tableRow struct {
	cells []value
	start lanes.Node
}

func (l *lowering) element(list, index value) value {
	length := len(list.items)
	switch {
	case index.kind == fixedKind && -length <= index.fixed && index.fixed < length:
		return list.items[(index.fixed+length)%length]
	case index.kind != wholeKind || length == 0:
		return value{}
	}
	end := l.Constant(float64(length))
	place := l.Choose(l.isNegative(index.node), l.Binary(lanes.Add, index.node, end), index.node)
	l.require(l.Binary(lanes.LessEqual, l.Constant(0), place))
	l.require(l.Binary(lanes.Less, place, end))
	if list.row != nil {
		return l.lookUp(list.row.cells, l.Binary(lanes.Add, list.row.start, place))
	}
	return l.lookUp(list.items, place)
}

// lookUp gives each lane the item at its own place. A lane whose place is out of range gets any.
func (l *lowering) lookUp(items []value, place lanes.Node) value {
	if !l.afford(len(items)) {
		return value{}
	}
	if items[0].kind == listKind {
		return l.lookUpRow(items, place)
	}
	if v := l.lookUpConstant(items, place); v.kind != unknownKind || len(items) > maxChoices {
		return v
	}
	result := items[0]
	for i, item := range items[1:] {
		result = l.choose(l.Binary(lanes.Equal, place, l.Constant(float64(i+1))), item, result)
	}
	return result
}

func (l *lowering) lookUpRow(rows []value, place lanes.Node) value {
	width := len(rows[0].items)
	var cells []value
	for _, row := range rows {
		if row.kind != listKind || len(row.items) != width || !l.afford(width) {
			return value{}
		}
		cells = append(cells, row.items...)
	}
	items, column := make([]value, width), make([]value, len(rows))
	for j := range items {
		for i, row := range rows {
			column[i] = row.items[j]
		}
		items[j] = l.lookUp(column, place)
	}
	start := l.Binary(lanes.Mul, place, l.Constant(float64(width)))
	return value{kind: listKind, items: items, row: &tableRow{cells, start}}
}

func (l *lowering) lookUpConstant(items []value, place lanes.Node) value {
	table, integers, size := make([]float64, len(items)), true, 0.0
	for i, item := range items {
		if !item.isNumber() {
			return value{}
		}
		v, ok := l.Value(l.number(item))
		if !ok {
			return value{}
		}
		table[i], integers, size = v, integers && item.isInteger(), max(size, math.Abs(v))
	}
	n := l.Call(fmt.Sprintf("table %p", table), func(place, _ float64) float64 {
		if place >= 0 && place < float64(len(table)) {
			return table[int(place)]
		}
		return 0
	}, place, place)
	if integers {
		return l.whole(n, size)
	}
	return floatValue(n)
}
