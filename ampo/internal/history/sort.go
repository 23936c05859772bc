package history

import (
	"bufio"
	"container/heap"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// order follows the numbers of a file's rows as they come.
type order struct {
	highest int
	// reach is the most by which a row's number has lagged behind an earlier row's, plus one.
	// It is 0 while the file is in order.
	reach int
}

func (o *order) see(number int) {
	o.reach, o.highest = max(o.reach, o.highest-number+1), max(o.highest, number)
}

// sortFile replaces the file at path, in one step, by its whole rows up to number last, in order.
func sortFile(path string, reach, last int) error {
	old, err := os.Open(path)
	if err != nil {
		return err
	}
	defer old.Close()
	info, err := old.Stat()
	if err != nil {
		return err
	}
	sorted, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.tmp")
	if err != nil {
		return err
	}
	_ = sorted.Chmod(info.Mode().Perm()) // Not every file system has permissions.
	err = errors.Join(copySorted(sorted, old, reach, last), sorted.Sync(), sorted.Close(), old.Close())
	if err == nil {
		err = os.Rename(sorted.Name(), path)
	}
	if err != nil {
		_ = os.Remove(sorted.Name())
	}
	return err
}

// copySorted holds back only the rows within reach of the highest, so its memory does not grow with the file.
// Of two rows with one number, the later stands.
func copySorted(dst io.Writer, src io.Reader, reach, last int) error {
	r, err := newReader(src)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(dst, bufferBytes)
	_, _ = out.WriteString(r.shape.header()) // Flush reports a failed write.
	var numbers numberHeap
	held := map[int]string{}
	release := func(upTo int) {
		for len(numbers) > 0 && numbers[0] <= upTo {
			number := heap.Pop(&numbers).(int)
			_, _ = out.WriteString(held[number])
			_ = out.WriteByte('\n')
			delete(held, number)
		}
	}
	for r.nextLine() {
		line := r.lines.Text()
		if r.unended {
			if _, err := r.shape.parseRow(splitCells(line)); err != nil {
				break
			}
		}
		first, _, _ := strings.Cut(line, ",")
		number, err := strconv.Atoi(splitCells(first)[0])
		if err != nil {
			return errors.New("something else has written to it during the run")
		}
		if number > last {
			continue
		}
		if _, twice := held[number]; !twice {
			heap.Push(&numbers, number)
		}
		held[number] = line
		release(number - reach)
	}
	release(last)
	return errors.Join(r.err(), out.Flush())
}

type numberHeap []int

func (h numberHeap) Len() int           { return len(h) }
func (h numberHeap) Less(i, j int) bool { return h[i] < h[j] }
func (h numberHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *numberHeap) Push(number any)   { *h = append(*h, number.(int)) }

func (h *numberHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
