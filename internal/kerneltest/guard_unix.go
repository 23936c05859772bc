//go:build unix

package kerneltest

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// guardedBytes maps size bytes that touch an inaccessible page at one end.
func guardedBytes(size int, atEnd bool) (memory []byte, release func(), err error) {
	page := os.Getpagesize()
	inner := (size/page + 1) * page
	all, err := unix.Mmap(-1, 0, inner+2*page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return nil, nil, err
	}
	err = errors.Join(unix.Mprotect(all[:page], unix.PROT_NONE), unix.Mprotect(all[page+inner:], unix.PROT_NONE))
	start := page
	if atEnd {
		start += inner - size
	}
	return all[start : start+size], func() { _ = unix.Munmap(all) }, err
}
