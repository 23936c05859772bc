//go:build !unix

package kerneltest

// guardedBytes has no guard pages to offer on this system.
func guardedBytes(size int, _ bool) (memory []byte, release func(), err error) {
	return make([]byte, size, size+8), func() {}, nil
}
