package funcs

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
)

const (
	// maxSearchedFolders ends the search of a wrong folder quickly.
	maxSearchedFolders = 2000
	// maxFileBytes is far above the size of any official file or inner zip file.
	maxFileBytes = 128 << 20
)

var cecFileName = regexp.MustCompile(`^(shift_data_\d+|M_\d+_D\d+)\.txt$`)

// locateCECData returns the folder with the data files, and its path below root.
func locateCECData(root string) (files fs.FS, inner string, err error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, "", err
	}
	files, release := os.DirFS(root), func() {}
	if !info.IsDir() {
		if !info.Mode().IsRegular() {
			return nil, "", fmt.Errorf("%s is neither a folder nor a zip file", root)
		}
		archive, err := zip.OpenReader(root)
		if err != nil {
			return nil, "", fmt.Errorf("%s is neither a folder nor a readable zip file: %w", root, err)
		}
		files, release = archive, func() { _ = archive.Close() }
	}

	folder, archives := searchFolders(files)
	if folder != "" {
		files, err = fs.Sub(files, folder)
		return files, folder, err
	}
	defer release()
	for _, name := range archives {
		if files, folder := searchArchive(files, name); files != nil {
			return files, path.Join(name, folder), nil
		}
	}
	return nil, "", fmt.Errorf("%s has no files such as shift_data_1.txt and M_1_D30.txt", root)
}

// searchFolders returns the shallowest folder with a data file. Failing that,
// it returns the zip files that are named after the competition.
func searchFolders(files fs.FS) (folder string, archives []string) {
	queue := []string{"."}
	for i := 0; i < min(len(queue), maxSearchedFolders); i++ {
		entries, _ := fs.ReadDir(files, queue[i]) // an unreadable folder has nothing for us
		for _, entry := range entries {
			name, lower := path.Join(queue[i], entry.Name()), strings.ToLower(entry.Name())
			switch {
			case strings.Contains(lower, "expensive"):
				// The competition's part B is another suite, published beside this one.
			case entry.IsDir():
				queue = append(queue, name)
			case cecFileName.MatchString(entry.Name()):
				return queue[i], nil
			case strings.HasPrefix(lower, "cec") && strings.HasSuffix(lower, ".zip"):
				archives = append(archives, name)
			}
		}
	}
	return "", archives
}

// searchArchive returns nil unless the named zip file holds the data.
func searchArchive(outer fs.FS, name string) (files fs.FS, folder string) {
	content, err := readLimited(outer, name)
	if err != nil {
		return nil, ""
	}
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, ""
	}
	folder, _ = searchFolders(archive)
	if files, err = fs.Sub(archive, folder); err != nil { // as it is for the empty name
		return nil, ""
	}
	return files, folder
}

func readLimited(files fs.FS, name string) ([]byte, error) {
	info, err := fs.Stat(files, name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("not a regular file")
	}
	if info.Size() > maxFileBytes {
		return nil, fmt.Errorf("larger than %d MiB", maxFileBytes>>20)
	}
	return fs.ReadFile(files, name)
}
