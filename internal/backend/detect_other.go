//go:build !amd64 || purego

package backend

func widest() Kind { return Go }
