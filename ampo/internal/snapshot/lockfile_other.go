//go:build (!unix && !windows) || aix || solaris

package snapshot

import "os"

// createLockFile locks nothing here. A Store still sees that another run has saved.
func createLockFile(string) (*os.File, error) { return nil, nil }
