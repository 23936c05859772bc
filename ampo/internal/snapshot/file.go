package snapshot

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// A file is the magic, the version as a uint32, the payload, and the SHA-256 of all that.
const (
	magic = "AMPOCKPT"
	// format changes only with the framing. What is in a section has the section's version.
	format     = 2
	headerSize = len(magic) + 4
)

// Seal wraps a payload for storage.
func Seal(p Payload) []byte {
	file := slices.Concat(binary.LittleEndian.AppendUint32([]byte(magic), uint32(p.Format)), p.Data)
	sum := sha256.Sum256(file)
	return append(file, sum[:]...)
}

// Open checks what [Seal] made and returns its payload.
func Open(file []byte) (Payload, error) {
	if err := checkHeader(file); err != nil {
		return Payload{}, err
	}
	end := len(file) - sha256.Size
	if end < headerSize || sha256.Sum256(file[:end]) != [sha256.Size]byte(file[end:]) {
		return Payload{}, errors.New("it is damaged: its checksum does not match")
	}
	return Payload{int(binary.LittleEndian.Uint32(file[len(magic):])), file[headerSize:end]}, nil
}

// Sealed reports whether data begins like what [Seal] makes.
func Sealed(data []byte) bool { return len(data) >= headerSize && bytes.HasPrefix(data, []byte(magic)) }

func checkHeader(file []byte) error {
	if !Sealed(file) {
		return errors.New("it is not an ampo checkpoint")
	}
	if stored := binary.LittleEndian.Uint32(file[len(magic):]); stored < 1 || stored > format {
		return fmt.Errorf("it has format version %d, and this release reads versions 1 to %d", stored, format)
	}
	return nil
}

// read reads no further than the header of a file of another kind, however large.
func read(r io.Reader) ([]byte, error) {
	var file bytes.Buffer
	if _, err := io.CopyN(&file, r, int64(headerSize)); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if err := checkHeader(file.Bytes()); err != nil {
		return nil, err
	}
	_, err := file.ReadFrom(r)
	return file.Bytes(), err
}
