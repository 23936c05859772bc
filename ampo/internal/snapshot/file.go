package snapshot

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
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

// Load returns the payload of the file at path. It reads no further than the
// header of a file of another kind, however large.
func Load(path string) (Payload, error) {
	if info, err := os.Stat(path); err != nil {
		return Payload{}, err
	} else if !info.Mode().IsRegular() {
		return Payload{}, errors.New("it is not a regular file")
	}
	f, err := os.Open(path)
	if err != nil {
		return Payload{}, err
	}
	defer f.Close()
	var file bytes.Buffer
	if _, err := io.CopyN(&file, f, int64(headerSize)); err != nil && !errors.Is(err, io.EOF) {
		return Payload{}, err
	}
	if err := checkHeader(file.Bytes()); err != nil {
		return Payload{}, err
	}
	if _, err := file.ReadFrom(f); err != nil {
		return Payload{}, err
	}
	return Open(file.Bytes())
}

// Save replaces the file at path in one step, so a crash leaves the old or the new one.
func Save(path string, payload Payload) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	f, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.tmp")
	if err != nil {
		return err
	}
	_, err = f.Write(Seal(payload))
	if err = errors.Join(err, f.Sync(), f.Close()); err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		_ = os.Remove(f.Name())
		return err
	}
	// Syncing the folder makes the rename outlast a power cut. Not every system can.
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
	return nil
}
