package funcs

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ampo-go/ampo/funcs/internal/folds"
)

// CECData is the official data of CEC 2014. It reads each file once, when a
// function first needs it, and is safe for concurrent use.
type CECData struct {
	files fs.FS
	where string // for messages

	mutex  sync.Mutex
	tables map[string]table
}

// table is the numbers of a file, by line. Blank lines are left out.
type table [][]float64

// OpenCECData finds the data in a folder or a zip file, where it may be in a
// subfolder or in a further zip file. A zip file stays open until the CECData
// is garbage collected.
func OpenCECData(path string) (*CECData, error) {
	files, inner, err := locateCECData(path)
	if err != nil {
		return nil, fmt.Errorf("CEC 2014 data: %w", err)
	}
	return &CECData{files: files, where: filepath.Join(path, filepath.FromSlash(inner)), tables: map[string]table{}}, nil
}

func (d *CECData) placements(number, dim int) ([]placement, error) {
	ingredients := cecDefinitions[number].ingredients
	placements := make([]placement, len(ingredients))
	// The matrices come first, since their file's name shows a dimension that has no data.
	err := d.read(fmt.Sprintf("M_%d_D%d.txt", number, dim), placements, dim, takeMatrices)
	if err == nil {
		err = d.read(fmt.Sprintf("shift_data_%d.txt", number), placements, dim, takeShifts)
	}
	if err == nil && ingredients[0].isHybrid() {
		err = d.read(fmt.Sprintf("shuffle_data_%d_D%d.txt", number, dim), placements, dim, takeShuffles)
	}
	return placements, err
}

func (d *CECData) read(name string, placements []placement, dim int, take func(table, []placement, int) error) error {
	t, err := d.table(name)
	if err == nil {
		err = take(t, placements, dim)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", filepath.Join(d.where, name), err)
	}
	return nil
}

func (d *CECData) table(name string) (table, error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if t, ok := d.tables[name]; ok {
		return t, nil
	}
	if d.files == nil {
		return nil, errors.New("the CECData does not come from OpenCECData")
	}
	text, err := readLimited(d.files, name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w (the official dimensions are 2, 10, 20, 30, 50 and 100)", fs.ErrNotExist)
	}
	if err != nil {
		return nil, err
	}
	t, err := parseTable(string(text))
	if err != nil {
		return nil, err
	}
	d.tables[name] = t
	return t, nil
}

func parseTable(text string) (table, error) {
	var t table
	lineNumber := 0
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		lineNumber++
		var numbers []float64
		for field := range strings.FieldsSeq(line) {
			number, err := strconv.ParseFloat(field, 64)
			if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
				return nil, fmt.Errorf("line %d: %.40q is not a finite number", lineNumber, field)
			}
			numbers = append(numbers, number)
		}
		if numbers != nil {
			t = append(t, numbers)
		}
	}
	return t, nil
}

// flat returns the first count numbers, whatever their lines.
func (t table) flat(count int) ([]float64, error) {
	numbers := slices.Concat(t...)
	if len(numbers) < count {
		return nil, fmt.Errorf("too short: it has %d of the %d numbers needed", len(numbers), count)
	}
	return numbers[:count], nil
}

func takeShifts(t table, placements []placement, dim int) error {
	if len(t) < len(placements) {
		return fmt.Errorf("too short: it has %d of the %d lines needed", len(t), len(placements))
	}
	for i := range placements {
		if len(t[i]) < dim {
			return fmt.Errorf("too short: shift %d has %d of the %d numbers needed", i+1, len(t[i]), dim)
		}
		placements[i].shift = t[i][:dim]
	}
	return nil
}

func takeMatrices(t table, placements []placement, dim int) error {
	numbers, err := t.flat(len(placements) * dim * dim)
	if err != nil {
		return err
	}
	for i := range placements {
		for output := range dim {
			row := folds.SparseRow{Output: output}
			for input, factor := range numbers[(i*dim+output)*dim:][:dim] {
				if factor != 0 {
					row.Inputs, row.Factors = append(row.Inputs, input), append(row.Factors, factor)
				}
			}
			placements[i].matrix = append(placements[i].matrix, row)
		}
	}
	return nil
}

func takeShuffles(t table, placements []placement, dim int) error {
	numbers, err := t.flat(len(placements) * dim)
	if err != nil {
		return err
	}
	for i := range placements {
		order := numbers[i*dim:][:dim]
		for j, number := range slices.Sorted(slices.Values(order)) {
			if number != float64(j+1) {
				return fmt.Errorf("shuffle %d is not a permutation of 1 to %d", i+1, dim)
			}
			placements[i].shuffle = append(placements[i].shuffle, int(order[j])-1)
		}
	}
	return nil
}
