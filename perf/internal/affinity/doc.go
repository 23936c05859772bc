// Package affinity pins the whole process to some CPUs. Pinning one thread would
// not do, since a solve runs on a goroutine of its own.
package affinity
